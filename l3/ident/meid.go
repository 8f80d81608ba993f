package ident

import (
	"crypto/sha1"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
)

// MEID is a 56-bit Mobile Equipment Identifier. One whose 14 hex digits are all
// decimal is an IMEI.
type MEID struct{ marked uint64 }

const (
	meidPresent = 1 << 56
	maxSerial   = 1<<24 - 1 // of an MEID and of an ESN
)

// NewMEID returns the MEID in the low 56 bits of value.
func NewMEID(value uint64) MEID { return MEID{value%meidPresent | meidPresent} }

// ParseMEID reads an MEID or IMEI of 14 hex digits, or the decimal form of 18
// digits. Either may be followed by its check digit, which must then be right.
// An IMEISV is taken only if it is labelled as one.
func ParseMEID(text string) (MEID, error) {
	t, err := readTyped(text, "MEID", "IMEI", "IMEISV")
	if err != nil {
		return MEID{}, err
	}
	var meid MEID
	var check, want string
	switch length := len(t.digits); {
	case t.label == "IMEISV":
		imeisv, err := ParseIMEISV(text)
		return imeisv.IMEI, err
	case t.base == 10 && t.label != "IMEI" && length != 18 && length != 19:
		return MEID{}, t.wrongLength("the 18 of the decimal form (19 with the final check)")
	case length == 14 || length == 15:
		meid = NewMEID(number(t.digits[:14], 16))
		check, want = t.digits[14:], meid.CheckDigit()
	case (length == 18 || length == 19) && t.mayBeDecimal():
		manufacturer, serial := number(t.digits[:10], 10), number(t.digits[10:18], 10)
		if manufacturer > math.MaxUint32 || serial > maxSerial {
			return MEID{}, t.nearMiss("it is out of range: the first 10 digits go up to %d and the next 8 to %d",
				uint32(math.MaxUint32), maxSerial)
		}
		meid = NewMEID(manufacturer<<24 | serial)
		check, want = t.digits[18:], meid.DecimalCheckDigit()
	case length == 16 && t.mayBeDecimal():
		return MEID{}, t.refuse("its length is 16 digits; if it is an IMEISV, give the first 14")
	default:
		return MEID{}, t.wrongLength("14 hex or 18 decimal (one more with the final check)")
	}
	if check != "" && check != want {
		return MEID{}, t.nearMiss("its check digit is %s but the other digits give %s; one of them is mistyped", check, want)
	}
	return meid, nil
}

// IsZero reports whether the MEID is absent.
func (m MEID) IsZero() bool { return m.marked == 0 }

// Uint64 returns the 56 bits.
func (m MEID) Uint64() uint64 { return m.marked % meidPresent }

// ManufacturerCode returns the first 32 bits, which begin with the regional code.
func (m MEID) ManufacturerCode() uint32 { return uint32(m.Uint64() >> 24) }

// SerialNumber returns the last 24 bits.
func (m MEID) SerialNumber() uint32 { return uint32(m.marked & maxSerial) }

// IsIMEI reports whether every digit is decimal, as in a multi-mode handset.
func (m MEID) IsIMEI() bool { return !m.IsZero() && isDecimal(m.String()) }

// String returns the 14 hex digits.
func (m MEID) String() string {
	if m.IsZero() {
		return ""
	}
	return fmt.Sprintf("%014X", m.Uint64())
}

// Decimal returns the 18-digit form of X.S0008 annex A.
func (m MEID) Decimal() string {
	if m.IsZero() {
		return ""
	}
	return fmt.Sprintf("%010d%08d", m.ManufacturerCode(), m.SerialNumber())
}

// CheckDigit returns the digit printed after String: Luhn's in base 10 for an
// IMEI, and otherwise in base 16 (X.S0008 annex B).
func (m MEID) CheckDigit() string {
	if m.IsIMEI() {
		return luhn(m.String(), 10)
	}
	return luhn(m.String(), 16)
}

// DecimalCheckDigit returns the digit printed after Decimal.
func (m MEID) DecimalCheckDigit() string { return luhn(m.Decimal(), 10) }

// PseudoESN returns what the handset sends where an ESN is wanted. Only 24 of
// its bits depend on the MEID, so two handsets can share one.
func (m MEID) PseudoESN() ESN {
	if m.IsZero() {
		return ESN{}
	}
	var octets [8]byte
	binary.BigEndian.PutUint64(octets[:], m.Uint64())
	digest := sha1.Sum(octets[1:])
	return NewESN(pseudoManufacturer<<24 | binary.BigEndian.Uint32(digest[sha1.Size-4:])&maxSerial)
}

// MarshalText returns String.
func (m MEID) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText takes what ParseMEID does, or empty text for no MEID.
func (m *MEID) UnmarshalText(text []byte) error { return unmarshal(m, text, ParseMEID) }

func luhn(digits string, base int) string {
	if digits == "" {
		return ""
	}
	const alphabet = "0123456789ABCDEF"
	sum := 0
	for i := range len(digits) {
		value := strings.IndexByte(alphabet, digits[len(digits)-1-i])
		if i%2 == 0 {
			value *= 2
		}
		sum += value/base + value%base
	}
	return string(alphabet[(base-sum%base)%base])
}

// IMEISV is an IMEI with the version of the handset's software. It has no check digit.
type IMEISV struct {
	IMEI            MEID
	SoftwareVersion uint8 // 0 to 99
}

// ParseIMEISV reads 16 decimal digits.
func ParseIMEISV(text string) (IMEISV, error) {
	t, err := readDecimal(text, "IMEISV", "IMEI")
	if err != nil {
		return IMEISV{}, err
	}
	if len(t.digits) != 16 {
		return IMEISV{}, t.wrongLength("16")
	}
	return IMEISV{NewMEID(number(t.digits[:14], 16)), uint8(number(t.digits[14:], 10))}, nil
}

// String returns the 16 digits.
func (i IMEISV) String() string {
	if i.IMEI.IsZero() {
		return ""
	}
	return fmt.Sprintf("%s%02d", i.IMEI, i.SoftwareVersion)
}
