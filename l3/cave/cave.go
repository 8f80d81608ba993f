// Package cave is the subscriber authentication of cdma2000 1x (S.S0053).
//
// The ESN is the 32 bits that a handset sends as its ESN: a pESN or a card's
// UIM_ID, perhaps. The MEID is never an input. CAVE is weak by modern measures,
// and is here because handsets speak it.
package cave

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/cdma1x/cdma1x/l3/ident"
)

// AKey is the secret that a handset shares with its home network.
type AKey uint64

// SSD is the shared secret data that both derive from it. A is what signs. A
// handset that has had no SSD update holds the zero value.
type SSD struct{ A, B uint64 }

// Format keeps the key out of anything printed.
func (AKey) Format(f fmt.State, _ rune) { _, _ = f.Write([]byte("(secret)")) }

// Format keeps the data out of anything printed.
func (SSD) Format(f fmt.State, _ rune) { _, _ = f.Write([]byte("(secret)")) }

// Checksum returns the 18 bits that are typed after the key as six digits.
func (k AKey) Checksum(esn ident.ESN) uint32 {
	return run(uint64(k), uint32(k), esn.Uint32(), uint32(k>>32), esn.Uint32()).signature()
}

// ParseKeypad reads a key as it is typed on a handset: 6 to 26 digits, which may
// be grouped, of which the last six are its checksum. No error repeats the text.
func ParseKeypad(text string, esn ident.ESN) (AKey, error) {
	const checksumDigits, allDigits = 6, 26
	digits := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '-' {
			return -1
		}
		return r
	}, text)
	if len(digits) < checksumDigits || len(digits) > allDigits || strings.Trim(digits, "0123456789") != "" {
		return 0, errors.New("an A-key in its keypad form has 6 to 26 decimal digits")
	}
	number := func(digits string) (value uint64) { // modulo 2^64, as a handset takes it
		for _, digit := range digits {
			value = 10*value + uint64(digit-'0')
		}
		return value
	}
	split := len(digits) - checksumDigits
	key := AKey(number(digits[:split]))
	if uint64(key.Checksum(esn)) != number(digits[split:]) {
		return 0, fmt.Errorf("the A-key's check digits are wrong for ESN %v: it is mistyped, or is for another handset", esn)
	}
	return key, nil
}

// NewSSD derives the shared secret data from the 56 bits of RANDSSD.
func (k AKey) NewSSD(esn ident.ESN, randssd uint64) SSD {
	s := run(uint64(k), uint32(randssd>>32), esn.Uint32(), uint32(randssd)^fold(uint64(k)), uint32(randssd))
	return SSD{A: binary.BigEndian.Uint64(s.r[:8]), B: binary.BigEndian.Uint64(s.r[8:])}
}

// Sign returns the 18-bit signature of a challenge and 24 bits of AUTH_DATA. It
// is AUTHR for a cell's RAND, and AUTHBS for a handset's RANDBS under the new SSD.
func (d SSD) Sign(esn ident.ESN, challenge, authData uint32) uint32 {
	return run(d.A, authData, esn.Uint32(), challenge^fold(d.A), challenge).signature()
}

// SignUnique returns AUTHU, the answer to the 24 bits of a unique challenge.
func (d SSD) SignUnique(esn ident.ESN, number ident.MIN, randu uint32) uint32 {
	return d.Sign(esn, randu<<8|uint32(number.IMSIS()>>24&0xFF), AuthData(number, ""))
}

// AuthData returns IMSI_S1 with up to six digits laid over its end: those of an
// Origination Message, or of a short message's destination. With the zero MIN it
// gives the form that some handsets use for fewer than six.
func AuthData(number ident.MIN, digits string) uint32 {
	data := uint32(number.IMSIS() & 0xFFFFFF)
	for place := range min(len(digits), 6) {
		data = data&^(0xF<<(4*place)) | digitCode(digits[len(digits)-1-place])<<(4*place)
	}
	return data
}

func digitCode(character byte) uint32 {
	digit := character % 10
	switch {
	case character == '*':
		return 11
	case character == '#':
		return 12
	case character >= '0' && character <= '9':
		digit = character - '0'
	}
	if digit == 0 {
		return 10
	}
	return uint32(digit)
}
