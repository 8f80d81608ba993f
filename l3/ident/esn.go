package ident

import "fmt"

// ESN is a 32-bit Electronic Serial Number, or the pseudo-ESN that stands in for one.
type ESN struct{ marked uint64 }

const pseudoManufacturer = 0x80

// NewESN returns the ESN with that value.
func NewESN(value uint32) ESN { return ESN{1<<32 | uint64(value)} }

// ParseESN reads 8 hex digits, or the decimal form of 11.
func ParseESN(text string) (ESN, error) {
	t, err := readTyped(text, "ESN", "PESN")
	switch {
	case err != nil:
		return ESN{}, err
	case len(t.digits) == 8 && t.base != 10:
		return NewESN(uint32(number(t.digits, 16))), nil
	case len(t.digits) != 11 || !t.mayBeDecimal():
		return ESN{}, t.wrongLength("8 hex or 11 decimal")
	}
	manufacturer, serial := number(t.digits[:3], 10), number(t.digits[3:], 10)
	if manufacturer > 255 || serial > maxSerial {
		return ESN{}, t.nearMiss("it is out of range: the first 3 digits go up to 255 and the last 8 to %d", maxSerial)
	}
	return NewESN(uint32(manufacturer<<24 | serial)), nil
}

// IsZero reports whether the ESN is absent.
func (e ESN) IsZero() bool { return e.marked == 0 }

// Uint32 returns the 32 bits.
func (e ESN) Uint32() uint32 { return uint32(e.marked) }

// IsPseudo reports whether the ESN is a hash of an MEID or of a card's identifier.
func (e ESN) IsPseudo() bool { return e.Uint32()>>24 == pseudoManufacturer }

// String returns the 8 hex digits.
func (e ESN) String() string {
	if e.IsZero() {
		return ""
	}
	return fmt.Sprintf("%08X", e.Uint32())
}

// Decimal returns the 11-digit form: the top 8 bits, then the other 24.
func (e ESN) Decimal() string {
	if e.IsZero() {
		return ""
	}
	return fmt.Sprintf("%03d%08d", e.Uint32()>>24, e.Uint32()&maxSerial)
}

// MarshalText returns String.
func (e ESN) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// UnmarshalText takes what ParseESN does, or empty text for no ESN.
func (e *ESN) UnmarshalText(text []byte) error { return unmarshal(e, text, ParseESN) }
