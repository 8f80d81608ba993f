package sms

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// MaxParts is the most parts into which Split cuts a text.
	MaxParts = 10

	userDataOctets  = 140
	concatenation8  = 0x00
	concatenation16 = 0x08
)

// SplitOptions are the choices in sending a text. The zero value suits most handsets.
type SplitOptions struct {
	// Encoding is ASCII, Latin1, GSM7 or Unicode. With 0 it is ASCII if that will do, and otherwise Unicode.
	Encoding Encoding
	// Reference ties the parts of one long message together.
	Reference uint8
	// NoHeaders cuts a long text into plain messages, for handsets that know no headers.
	NoHeaders bool
}

// Split returns a text as one message, or as the parts of a long one. Only
// UserData and HasHeader are set. No character is cut in two.
func Split(text string, options SplitOptions) ([]Bearer, error) {
	// Four octets is the most that a character takes, so this refuses nothing that would fit.
	if len(text) > MaxParts*160*utf8.UTFMax || !utf8.ValidString(text) {
		return nil, fmt.Errorf("the text is not UTF-8, or is too long for %d parts", MaxParts)
	}
	u := UserData{Encoding: options.Encoding}
	if u.Encoding == 0 {
		u.Encoding = ASCII
		if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
			u.Encoding = Unicode
		}
	}
	var characters [][]byte
	total := 0
	for _, r := range text {
		units := encodeRune(r, u.Encoding)
		if units == nil {
			return nil, fmt.Errorf("encoding %d has no %q: use Unicode", u.Encoding, r)
		}
		characters, total = append(characters, units), total+len(units)
	}

	// Room is counted in septets or in octets, as characters are held.
	room, headerRoom := userDataOctets, 6
	if u.characterBits() == 7 {
		room, headerRoom = 160, 7
	}
	if total <= room || options.NoHeaders {
		headerRoom = 0
	}
	pieces := [][]byte{make([]byte, headerRoom)}
	for _, units := range characters {
		if len(pieces[len(pieces)-1])+len(units) > room {
			pieces = append(pieces, make([]byte, headerRoom))
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], units...)
	}
	if len(pieces) > MaxParts {
		return nil, fmt.Errorf("the text needs %d parts, and the limit is %d", len(pieces), MaxParts)
	}
	parts := make([]Bearer, len(pieces))
	for i, piece := range pieces {
		parts[i] = Bearer{UserData: pack(u, piece), HasHeader: headerRoom > 0}
		if headerRoom > 0 {
			copy(parts[i].UserData.Chars, []byte{5, concatenation8, 3, options.Reference, byte(len(pieces)), byte(i + 1)})
		}
	}
	return parts, nil
}

func encodeRune(r rune, encoding Encoding) []byte {
	switch {
	case encoding == Unicode:
		units, _ := utf16.NewEncoder().String(string(r)) // UTF-16 has every character
		return []byte(units)
	case encoding == GSM7:
		return toGSM(r)
	case encoding == ASCII && r < 0x80, encoding == Latin1 && r < 0x100:
		return []byte{byte(r)}
	default:
		return nil
	}
}

func pack(u UserData, units []byte) *UserData {
	u.NumFields, u.Chars = uint8(len(units)), units
	switch u.Encoding {
	case ASCII:
		u.Chars = packSeptets(units, highBitFirst)
	case GSM7:
		u.Chars = packSeptets(units, lowBitFirst)
	case Unicode:
		u.NumFields /= 2
	default:
	}
	return &u
}

// Part places a message among those of a long one.
type Part struct {
	Reference     uint16
	Number, Total int // Number counts from 1
}

// Part reports false for a message that stands alone.
func (b Bearer) Part() (Part, bool) {
	for header := b.Header(); len(header) >= 2 && 2+int(header[1]) <= len(header); header = header[2+int(header[1]):] {
		var part Part
		switch value := header[2 : 2+int(header[1])]; {
		case header[0] == concatenation8 && len(value) == 3:
			part = Part{uint16(value[0]), int(value[2]), int(value[1])}
		case header[0] == concatenation16 && len(value) == 4:
			part = Part{uint16(value[0])<<8 | uint16(value[1]), int(value[3]), int(value[2])}
		}
		if part.Number >= 1 && part.Number <= part.Total {
			return part, true
		}
	}
	return Part{}, false
}

// maxUnfinished is how many long messages a Joiner holds. Beyond it the oldest is dropped.
const maxUnfinished = 16

// Joiner puts long messages together, from parts in any order. The zero value is ready.
type Joiner struct{ unfinished []*longText }

type longText struct {
	sender    string
	reference uint16
	total     int
	parts     map[int]string
}

// Add takes a message, and returns the text that it completes, if any.
func (j *Joiner) Add(sender string, b Bearer) (text string, complete bool) {
	text, ok := b.Text()
	part, isPart := b.Part()
	if !ok || !isPart {
		return text, ok
	}
	i := slices.IndexFunc(j.unfinished, func(l *longText) bool {
		return l.sender == sender && l.reference == part.Reference && l.total == part.Total
	})
	if i < 0 {
		j.unfinished = append(j.unfinished[max(0, len(j.unfinished)+1-maxUnfinished):], &longText{sender, part.Reference, part.Total, map[int]string{}})
		i = len(j.unfinished) - 1
	}
	long := j.unfinished[i]
	if long.parts[part.Number] = text; len(long.parts) < long.total {
		return "", false
	}
	j.unfinished = slices.Delete(j.unfinished, i, i+1)
	var whole strings.Builder
	for number := 1; number <= long.total; number++ {
		whole.WriteString(long.parts[number])
	}
	return whole.String(), true
}
