package ansi41

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cdma1x/cdma1x/l3/ident"
)

var errAbsent = errors.New("the identity is absent")

func bigEndian(octets []byte) (n uint64) {
	for _, octet := range octets {
		n = n<<8 | uint64(octet)
	}
	return n
}

func appendBigEndian(dst []byte, n uint64, octets int) []byte {
	for i := octets - 1; i >= 0; i-- {
		dst = append(dst, byte(n>>(8*i)))
	}
	return dst
}

// number is an unsigned value, right-aligned in whole octets.
func number[T ~uint8 | ~uint16 | ~uint32 | ~uint64](bits int) codec[T] {
	octets, limit := (bits+7)/8, uint64(1)<<bits-1
	return codec[T]{
		octets: octets,
		decode: func(b []byte) (T, error) { return T(bigEndian(b[:octets]) & limit), nil },
		encode: func(v T) ([]byte, error) {
			if uint64(v) > limit {
				return nil, fmt.Errorf("%d does not fit in %d bits", uint64(v), bits)
			}
			return appendBigEndian(nil, uint64(v), octets), nil
		},
	}
}

// meanings names the values of a one-octet code.
type meanings map[uint8]string

func (m meanings) of(value uint8) string {
	if meaning, ok := m[value]; ok {
		return meaning
	}
	return "value " + strconv.Itoa(int(value))
}

func code[T ~uint8](m meanings) codec[T] {
	c := number[T](8)
	c.text = func(v T) string {
		if meaning, ok := m[uint8(v)]; ok {
			return fmt.Sprintf("%d (%s)", uint8(v), meaning)
		}
		return strconv.Itoa(int(v))
	}
	return c
}

// opaque is octets that this package does not read: any number of them, or size.
func opaque(size int) codec[[]byte] {
	return codec[[]byte]{
		octets: size,
		decode: func(b []byte) ([]byte, error) {
			if size > 0 {
				b = b[:size:size]
			}
			return b, nil
		},
		encode: func(b []byte) ([]byte, error) {
			if size > 0 && len(b) != size {
				return nil, fmt.Errorf("it has %d octets, and needs %d", len(b), size)
			}
			return b, nil
		},
		text:  func([]byte) string { return "" },
		value: func([]byte) any { return nil },
	}
}

// Present is the value of a parameter that has no contents.
type Present struct{}

func flag(tag uint32, name string) Param[Present] {
	p := define(tag, name, codec[Present]{
		decode: func([]byte) (Present, error) { return Present{}, nil },
		encode: func(Present) ([]byte, error) { return nil, nil },
		text:   func(Present) string { return "" },
		value:  func(Present) any { return true },
	})
	p.isFlag = true
	return p.headline()
}

// bcdDigits gives each nibble's character. ANSI-41 has * and # at D and E.
const bcdDigits = "0123456789ABC*#F"

// unpackBCD reads count digits, the earlier one of each pair from the low nibble.
func unpackBCD(octets []byte, count int) string {
	digits := make([]byte, count)
	for i := range digits {
		digits[i] = bcdDigits[octets[i/2]>>(i%2*4)&0xF]
	}
	return string(digits)
}

func appendBCD(dst []byte, digits string, filler byte) ([]byte, error) {
	for i := range len(digits) {
		nibble := strings.IndexByte(bcdDigits, digits[i])
		if nibble < 0 {
			return nil, fmt.Errorf("%q cannot be sent in BCD, which has only 0-9, * and #", digits)
		}
		if i%2 == 0 {
			dst = append(dst, filler<<4|byte(nibble))
		} else {
			dst[len(dst)-1] = dst[len(dst)-1]&0xF | byte(nibble)<<4
		}
	}
	return dst, nil
}

// parseDecimal keeps from parse what it would forgive in typed text.
func parseDecimal[T any](digits string, parse func(string) (T, error)) (T, error) {
	if strings.Trim(digits, "0123456789") != "" {
		var none T
		return none, fmt.Errorf("%q is not all decimal digits", digits)
	}
	return parse(digits)
}

func packIdentity[T fmt.Stringer](identity T) ([]byte, error) {
	digits := identity.String()
	if digits == "" {
		return nil, errAbsent
	}
	return appendBCD(nil, digits, 0xF)
}

var minCodec = codec[ident.MIN]{
	octets: 5,
	decode: func(b []byte) (ident.MIN, error) { return parseDecimal(unpackBCD(b, 10), ident.ParseMIN) },
	encode: packIdentity[ident.MIN],
}

var imsiCodec = codec[ident.IMSI]{
	decode: func(b []byte) (ident.IMSI, error) {
		const longest = 8
		digits := unpackBCD(b, 2*min(len(b), longest))
		return parseDecimal(strings.TrimRight(digits, "F"), ident.ParseIMSI)
	},
	encode: packIdentity[ident.IMSI],
}

var esnCodec = codec[ident.ESN]{
	octets: 4,
	decode: func(b []byte) (ident.ESN, error) { return ident.NewESN(uint32(bigEndian(b[:4]))), nil },
	encode: func(esn ident.ESN) ([]byte, error) {
		if esn.IsZero() {
			return nil, errAbsent
		}
		return appendBigEndian(nil, uint64(esn.Uint32()), 4), nil
	},
}

const meidOctets = 7

var meidCodec = codec[ident.MEID]{
	octets: meidOctets,
	decode: func(b []byte) (ident.MEID, error) { return ident.NewMEID(bigEndian(b[:meidOctets])), nil },
	encode: func(meid ident.MEID) ([]byte, error) {
		if meid.IsZero() {
			return nil, errAbsent
		}
		return appendBigEndian(nil, meid.Uint64(), meidOctets), nil
	},
}
