package ident

import "fmt"

// MIN is a ten-digit Mobile Identification Number, which is also IMSI_S: the
// last ten digits of an IMSI.
type MIN struct{ imsiS uint64 } // no digits code to 0

// ParseMIN reads ten digits.
func ParseMIN(text string) (MIN, error) {
	t, err := readDecimal(text, "MIN", "IMSI_S")
	if err != nil {
		return MIN{}, err
	}
	if len(t.digits) != 10 {
		return MIN{}, t.wrongLength("10")
	}
	return minOf(t.digits), nil
}

func minOf(digits string) MIN {
	group := func(from, to int) uint64 { return uint64(encodeGroup(digits[from:to])) }
	return MIN{group(0, 3)<<24 | group(3, 6)<<14 | (group(6, 7)+1)<<10 | group(7, 10)}
}

// NewMIN returns the MIN whose 34-bit air coding is imsiS. Not every value is one.
func NewMIN(imsiS uint64) (MIN, error) {
	thousands := imsiS >> 10 & 15
	switch {
	case imsiS>>24 > 999 || imsiS>>14&1023 > 999 || imsiS&1023 > 999:
		return MIN{}, fmt.Errorf("IMSI_S %d codes no digits: a group of three is above 999", imsiS)
	case thousands == 0 || thousands > 10:
		return MIN{}, fmt.Errorf("IMSI_S %d codes no digits: its thousands digit is %d, not 1 to 10", imsiS, thousands)
	}
	return MIN{imsiS}, nil
}

// IsZero reports whether the MIN is absent.
func (m MIN) IsZero() bool { return m.imsiS == 0 }

// IMSIS returns the 34-bit air coding: IMSI_S2 (10 bits), then IMSI_S1 (24).
func (m MIN) IMSIS() uint64 { return m.imsiS }

// String returns the ten digits.
func (m MIN) String() string {
	if m.IsZero() {
		return ""
	}
	group := func(shift int) string { return decodeGroup(uint16(m.imsiS>>shift&1023), 3) }
	return group(24) + group(14) + decodeGroup(uint16(m.imsiS>>10&15-1), 1) + group(0)
}

// MarshalText returns String.
func (m MIN) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText takes what ParseMIN does, or empty text for no MIN.
func (m *MIN) UnmarshalText(text []byte) error { return unmarshal(m, text, ParseMIN) }
