package ident

import (
	"fmt"
	"strings"
)

// MCC is a mobile country code as coded on the air, where "310" is 209.
type MCC uint16

// IMSI1112 is IMSI_11_12 as coded on the air: the 12th and 11th digits of an
// IMSI, counted from the right.
type IMSI1112 uint8

// A cell that broadcasts these matches every handset, which then leaves that
// part of its IMSI out.
const (
	AnyMCC      MCC      = 1023
	AnyIMSI1112 IMSI1112 = 127
)

const wildcard = "any"

// ParseMCC reads three digits, or "any" for AnyMCC.
func ParseMCC(text string) (MCC, error) {
	code, err := parseGroup(text, "MCC", 3, uint16(AnyMCC))
	return MCC(code), err
}

// ParseIMSI1112 reads two digits, or "any" for AnyIMSI1112.
func ParseIMSI1112(text string) (IMSI1112, error) {
	code, err := parseGroup(text, "IMSI_11_12", 2, uint16(AnyIMSI1112))
	return IMSI1112(code), err
}

// HasDigits reports whether m stands for three digits, as the wildcard does not.
func (m MCC) HasDigits() bool { return m <= 999 }

// HasDigits reports whether i stands for two digits, as the wildcard does not.
func (i IMSI1112) HasDigits() bool { return i <= 99 }

// String returns the three digits, or "any".
func (m MCC) String() string { return groupText(uint16(m), 3, m.HasDigits(), m == AnyMCC) }

// String returns the two digits, or "any".
func (i IMSI1112) String() string { return groupText(uint16(i), 2, i.HasDigits(), i == AnyIMSI1112) }

// MarshalText returns String.
func (m MCC) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// MarshalText returns String.
func (i IMSI1112) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalText takes what ParseMCC does.
func (m *MCC) UnmarshalText(text []byte) error {
	parsed, err := ParseMCC(string(text))
	if err == nil {
		*m = parsed
	}
	return err
}

// UnmarshalText takes what ParseIMSI1112 does.
func (i *IMSI1112) UnmarshalText(text []byte) error {
	parsed, err := ParseIMSI1112(string(text))
	if err == nil {
		*i = parsed
	}
	return err
}

func parseGroup(text, kind string, length int, wildcardCode uint16) (uint16, error) {
	if strings.EqualFold(strings.TrimSpace(text), wildcard) {
		return wildcardCode, nil
	}
	t, err := readDecimal(text, kind)
	if err != nil {
		return 0, err
	}
	if len(t.digits) != length {
		return 0, t.wrongLength(fmt.Sprintf("%d (keep leading zeros, or write %q for the wildcard)", length, wildcard))
	}
	return encodeGroup(t.digits), nil
}

func groupText(code uint16, length int, hasDigits, isWildcard bool) string {
	switch {
	case hasDigits:
		return decodeGroup(code, length)
	case isWildcard:
		return wildcard
	}
	return fmt.Sprintf("invalid (%d)", code)
}

// encodeGroup codes digits as C.S0005 2.3.1 does. Counting 0 as ten and taking
// 111 away comes to lowering each digit by one, modulo ten.
func encodeGroup(digits string) uint16 {
	var code uint16
	for i := range len(digits) {
		code = 10*code + uint16(digits[i]-'0'+9)%10
	}
	return code
}

func decodeGroup(code uint16, length int) string {
	digits := make([]byte, length)
	for i := length - 1; i >= 0; i-- {
		digits[i] = '0' + byte((code+1)%10)
		code /= 10
	}
	return string(digits)
}
