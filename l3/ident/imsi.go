package ident

import (
	"errors"
	"fmt"
	"strings"
)

// IMSI is an International Mobile Subscriber Identity: of class 0 if it has 15
// digits, and of class 1 if it has 7 to 14.
type IMSI struct{ digits string }

const (
	class0Digits = 15
	fewestDigits = 7 // the MCC and four more: IMSI_ADDR_NUM is 0
)

// ParseIMSI reads 7 to 15 digits.
func ParseIMSI(text string) (IMSI, error) {
	t, err := readDecimal(text, "IMSI")
	if err != nil {
		return IMSI{}, err
	}
	if len(t.digits) < fewestDigits || len(t.digits) > class0Digits {
		return IMSI{}, t.wrongLength("15 (or 7 to 14 for class 1)")
	}
	return IMSI{t.digits}, nil
}

// NewIMSI puts a class 0 IMSI together from the parts that cross the air.
func NewIMSI(mcc MCC, imsi1112 IMSI1112, imsiS MIN) (IMSI, error) {
	switch {
	case !mcc.HasDigits():
		return IMSI{}, fmt.Errorf("MCC %d codes no digits", uint16(mcc))
	case !imsi1112.HasDigits():
		return IMSI{}, fmt.Errorf("IMSI_11_12 %d codes no digits", uint8(imsi1112))
	case imsiS.IsZero():
		return IMSI{}, errors.New("an IMSI needs its IMSI_S")
	}
	return IMSI{mcc.String() + imsi1112.String() + imsiS.String()}, nil
}

// NewClass1IMSI is NewIMSI for an IMSI with addrNum + 4 digits after its MCC.
func NewClass1IMSI(mcc MCC, imsi1112 IMSI1112, imsiS MIN, addrNum uint8) (IMSI, error) {
	if addrNum > 7 {
		return IMSI{}, fmt.Errorf("IMSI_ADDR_NUM is %d, not 0 to 7", addrNum)
	}
	full, err := NewIMSI(mcc, imsi1112, imsiS)
	if err != nil {
		return IMSI{}, err
	}
	return IMSI{full.digits[:3] + full.digits[class0Digits-4-addrNum:]}, nil
}

// IsZero reports whether the IMSI is absent.
func (i IMSI) IsZero() bool { return i.digits == "" }

// Class returns IMSI_CLASS.
func (i IMSI) Class() uint8 {
	if len(i.digits) == class0Digits {
		return 0
	}
	return 1
}

// AddrNum returns IMSI_ADDR_NUM, which gives the length of a class 1 IMSI. It is 0 for class 0.
func (i IMSI) AddrNum() uint8 {
	if i.IsZero() || i.Class() == 0 {
		return 0
	}
	return uint8(len(i.digits) - fewestDigits)
}

// MCC returns the first three digits, or the wildcard if the IMSI is absent.
func (i IMSI) MCC() MCC {
	if i.IsZero() {
		return AnyMCC
	}
	return MCC(encodeGroup(i.digits[:3]))
}

// IMSI1112 returns the two digits before the MIN, or the wildcard if the IMSI is absent.
func (i IMSI) IMSI1112() IMSI1112 {
	if i.IsZero() {
		return AnyIMSI1112
	}
	return IMSI1112(encodeGroup(i.lastTwelve()[:2]))
}

// MIN returns IMSI_S, the last ten digits.
func (i IMSI) MIN() MIN {
	if i.IsZero() {
		return MIN{}
	}
	return minOf(i.lastTwelve()[2:])
}

// lastTwelve pads a short IMSI with zeros on the left.
func (i IMSI) lastTwelve() string {
	return (strings.Repeat("0", class0Digits-len(i.digits)) + i.digits)[3:]
}

// String returns the digits.
func (i IMSI) String() string { return i.digits }

// MarshalText returns String.
func (i IMSI) MarshalText() ([]byte, error) { return []byte(i.digits), nil }

// UnmarshalText takes what ParseIMSI does, or empty text for no IMSI.
func (i *IMSI) UnmarshalText(text []byte) error { return unmarshal(i, text, ParseIMSI) }
