package ansi41

import (
	"encoding/hex"
	"fmt"
	"strconv"
)

// Number is a value in the digits format: a telephone number or a network address.
type Number struct {
	// Type is 0 not used, 1 dialled, 2 calling party, 4 routing, 5 billing, 6 destination or 8 carrier.
	Type uint8
	// Nature has bits 01 international, 02 presentation restricted, 04 not available and 30 screening.
	Nature   uint8
	Plan     Plan
	Encoding Encoding
	// Digits holds the digits or characters. With EncodingOctets it holds the
	// octets in hex, and with PlanPointCode nothing.
	Digits string
	// Address is used with PlanPointCode.
	Address Address
}

// Plan is a numbering plan.
type Plan uint8

// The numbering plans.
const (
	PlanUnknown   Plan = 0
	PlanE164      Plan = 2
	PlanE212      Plan = 6
	PlanPrivate   Plan = 7
	PlanPointCode Plan = 13
	PlanIP        Plan = 14
)

// Encoding is how the digits of a Number are sent.
type Encoding uint8

// The encodings.
const (
	EncodingBCD    Encoding = 1
	EncodingIA5    Encoding = 2
	EncodingOctets Encoding = 3
)

// PhoneNumber returns digits as a national E.164 number in BCD.
func PhoneNumber(digits string) Number {
	return Number{Plan: PlanE164, Encoding: EncodingBCD, Digits: digits}
}

// String returns the digits or the address. Characters are quoted, since a peer chose them.
func (n Number) String() string {
	switch {
	case n.Plan == PlanPointCode:
		return n.Address.String()
	case n.Encoding == EncodingIA5:
		return strconv.Quote(n.Digits)
	}
	return n.Digits
}

const numberHeader = 3

var numberCodec = codec[Number]{octets: numberHeader, decode: decodeNumber, encode: encodeNumber, value: numberJSON}

func decodeNumber(b []byte) (Number, error) {
	n := Number{Type: b[0], Nature: b[1], Plan: Plan(b[2] >> 4), Encoding: Encoding(b[2] & 0xF)}
	b = b[numberHeader:]
	switch {
	case n.Plan == PlanPointCode:
		if len(b) < addressOctets {
			return n, fmt.Errorf("its point code and subsystem have %d octets, and need %d", len(b), addressOctets)
		}
		n.Address = decodeAddress(b)
	case !n.isCounted():
		n.Digits = hex.EncodeToString(b)
	case len(b) == 0: // the number is not available
	case n.Encoding == EncodingBCD && int(b[0]) <= 2*len(b[1:]):
		n.Digits = unpackBCD(b[1:], int(b[0]))
	case n.Encoding == EncodingIA5 && int(b[0]) <= len(b[1:]):
		n.Digits = string(b[1:][:b[0]])
	default:
		return n, fmt.Errorf("it announces %d digits, but only %d octets follow", b[0], len(b[1:]))
	}
	return n, nil
}

func (n Number) isCounted() bool { return n.Encoding == EncodingBCD || n.Encoding == EncodingIA5 }

func encodeNumber(n Number) ([]byte, error) {
	if n.Plan > 0xF || n.Encoding > 0xF {
		return nil, fmt.Errorf("plan %d and encoding %d must each be 15 or less", n.Plan, n.Encoding)
	}
	b := []byte{n.Type, n.Nature, byte(n.Plan)<<4 | byte(n.Encoding)}
	switch {
	case n.Plan == PlanPointCode:
		return n.Address.append(b), nil
	case !n.isCounted():
		return hex.AppendDecode(b, []byte(n.Digits))
	case len(n.Digits) > 0xFF:
		return nil, fmt.Errorf("it has %d digits, and the limit is 255", len(n.Digits))
	case n.Encoding == EncodingIA5:
		return append(append(b, byte(len(n.Digits))), n.Digits...), nil
	}
	const filler = 0 // recalled; a receiver goes by the count
	return appendBCD(append(b, byte(len(n.Digits))), n.Digits, filler)
}

func numberJSON(n Number) any {
	type header struct {
		Type     uint8    `json:"type"`
		Nature   uint8    `json:"nature"`
		Plan     Plan     `json:"plan"`
		Encoding Encoding `json:"encoding"`
	}
	h := header{n.Type, n.Nature, n.Plan, n.Encoding}
	if n.Plan == PlanPointCode {
		return struct {
			header
			Address
		}{h, n.Address}
	}
	return struct {
		header
		Digits string `json:"digits"`
	}{h, n.Digits}
}
