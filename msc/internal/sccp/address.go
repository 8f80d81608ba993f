package sccp

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// Variant says how addresses are laid out. A message does not show which it has.
type Variant uint8

// The variants.
const (
	ANSI Variant = iota // T1.112: 24-bit point codes
	ITU                 // Q.713: 14-bit point codes
)

// Bits of the address indicator.
const (
	national   = 0x80
	routeOnSSN = 0x40
	bothParts  = 0x03

	ansiHasSSN, ansiHasPointCode = 0x01, 0x02
	ituHasPointCode, ituHasSSN   = 0x01, 0x02

	ituHighBits = 0x3F
)

func (v Variant) encodeAddress(a ansi41.Address) ([]byte, error) {
	code := a.PointCode
	if v == ANSI {
		return []byte{national | routeOnSSN | bothParts, byte(a.Subsystem), code.Member, code.Cluster, code.Network}, nil
	}
	if code.Network != 0 || code.Cluster > ituHighBits {
		return nil, fmt.Errorf("%v does not fit the 14 bits of an ITU point code", code)
	}
	return []byte{routeOnSSN | bothParts, code.Member, code.Cluster, byte(a.Subsystem)}, nil
}

var errShortAddress = errors.New("an address is cut short: do both ends use the same addresses, ANSI or ITU?")

// decodeAddress leaves zero the parts that are absent, and skips a global title.
func (v Variant) decodeAddress(b []byte) (a ansi41.Address, err error) {
	if len(b) == 0 {
		return a, errShortAddress
	}
	indicator, rest := b[0], b[1:]
	take := func(bit byte, octets int) []byte {
		part := make([]byte, octets)
		if indicator&bit != 0 {
			if len(rest) < octets {
				err = errShortAddress
			}
			rest = rest[copy(part, rest):]
		}
		return part
	}
	if v == ANSI {
		a.Subsystem = ansi41.Subsystem(take(ansiHasSSN, 1)[0])
		code := take(ansiHasPointCode, 3)
		a.PointCode = ansi41.PointCode{Member: code[0], Cluster: code[1], Network: code[2]}
	} else {
		code := take(ituHasPointCode, 2)
		a.PointCode = ansi41.PointCode{Member: code[0], Cluster: code[1] & ituHighBits}
		a.Subsystem = ansi41.Subsystem(take(ituHasSSN, 1)[0])
	}
	return a, err
}
