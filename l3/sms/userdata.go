package sms

import (
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/unicode"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// Encoding is MSG_ENCODING.
type Encoding uint8

// The encodings.
const (
	Octets      Encoding = 0
	IS91        Encoding = 1
	ASCII       Encoding = 2
	IA5         Encoding = 3
	Unicode     Encoding = 4
	ShiftJIS    Encoding = 5
	Korean      Encoding = 6
	LatinHebrew Encoding = 7
	Latin1      Encoding = 8
	GSM7        Encoding = 9
	GSMScheme   Encoding = 10 // whose Scheme is a GSM data coding scheme
)

// UserData is a message's content as it is sent, header included.
type UserData struct {
	Encoding  Encoding
	Scheme    uint8 // MESSAGE_TYPE, with IS91 and GSMScheme
	NumFields uint8
	// Chars holds the CHAR fields back to back, zero-filled to an octet.
	Chars []byte
}

// alphabet returns the encoding that the characters are really in.
func (u *UserData) alphabet() Encoding {
	switch {
	case u.Encoding != GSMScheme:
		return u.Encoding
	case u.Scheme&0xF4 == 0xF4, u.Scheme < 0x80 && u.Scheme&0x0C == 0x04:
		return Octets
	case u.Scheme&0xF0 == 0xE0, u.Scheme < 0x80 && u.Scheme&0x0C == 0x08:
		return Unicode
	default:
		return GSM7
	}
}

// characterBits returns the size of what NUM_FIELDS counts, or 0 if that is not known.
func (u *UserData) characterBits() int {
	switch alphabet := u.alphabet(); {
	case alphabet == ASCII || alphabet == IA5 || alphabet == GSM7:
		return 7
	case alphabet == Unicode && u.Encoding != GSMScheme:
		return 16
	case alphabet == IS91 || alphabet > GSMScheme:
		return 0
	default:
		return 8
	}
}

func userDataFields(c *layout.Coder, u *UserData) {
	c.U8("MSG_ENCODING", 5, (*uint8)(&u.Encoding))
	if u.Encoding == IS91 || u.Encoding == GSMScheme {
		c.U8("MESSAGE_TYPE", 8, &u.Scheme)
	}
	c.U8("NUM_FIELDS", 8, &u.NumFields)
	bits := int(u.NumFields) * u.characterBits()
	switch {
	case u.alphabet() == GSM7: // packed into whole octets
		bits = (bits + 7) / 8 * 8
	case u.characterBits() == 0 && c.Decoding():
		bits = c.Remaining()
	case u.characterBits() == 0:
		bits = max(8*len(u.Chars)-5, 0) // all that fits after the fields above
	}
	if c.Decoding() {
		u.Chars = make([]byte, (bits+7)/8)
	} else if len(u.Chars) != (bits+7)/8 {
		c.Fail("%d octets do not hold %d characters", len(u.Chars), u.NumFields)
		return
	}
	for i := range u.Chars {
		width := min(8, bits-8*i)
		layout.Set(c, &u.Chars[i], byte(c.Uint("CHAR", width, uint64(u.Chars[i]>>(8-width)))<<(8-width)))
	}
}

// split returns the header, without its length, and the character at which the text starts.
func (b Bearer) split() (header []byte, first int, err error) {
	u := b.UserData
	if u == nil || !b.HasHeader || u.characterBits() == 0 {
		return nil, 0, nil
	}
	if len(u.Chars) == 0 || 1+int(u.Chars[0]) > len(u.Chars) {
		return nil, 0, errors.New("the user data header runs past the user data")
	}
	octets := 1 + int(u.Chars[0])
	return u.Chars[1:octets], (8*octets + u.characterBits() - 1) / u.characterBits(), nil
}

// Header returns the user data header without its length octet, or nil.
func (b Bearer) Header() []byte {
	header, _, _ := b.split()
	return header
}

// Text returns the message without its header. It reports false if there is no
// user data, or the encoding is one that has no text here.
func (b Bearer) Text() (string, bool) {
	_, first, err := b.split()
	u := b.UserData
	if u == nil || err != nil || u.characterBits() == 0 || 8*len(u.Chars) < int(u.NumFields)*u.characterBits() {
		return "", false
	}
	count := int(u.NumFields)
	first = min(first, count)
	switch u.alphabet() {
	case ASCII, IA5:
		return string(unpackSeptets(u.Chars, count, highBitFirst)[first:]), true
	case GSM7:
		return fromGSM(unpackSeptets(u.Chars, count, lowBitFirst)[first:]), true
	default:
		octets := u.Chars[first*u.characterBits()/8 : count*u.characterBits()/8]
		text, err := characterSet(u.alphabet(), octets).NewDecoder().Bytes(octets)
		return string(text), err == nil
	}
}

var utf16 = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

func characterSet(alphabet Encoding, octets []byte) encoding.Encoding {
	switch {
	case alphabet == Unicode:
		return utf16
	case alphabet == ShiftJIS:
		return japanese.ShiftJIS
	case alphabet == Korean:
		return korean.EUCKR
	case alphabet == LatinHebrew:
		return charmap.ISO8859_8
	case alphabet == Octets && utf8.Valid(octets):
		return unicode.UTF8
	default:
		return charmap.ISO8859_1
	}
}
