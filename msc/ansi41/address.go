package ansi41

import "fmt"

// PointCode is an ANSI signalling point code.
type PointCode struct{ Network, Cluster, Member uint8 }

func (p PointCode) String() string { return fmt.Sprintf("%d-%d-%d", p.Network, p.Cluster, p.Member) }

// MarshalText returns String.
func (p PointCode) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// Subsystem is an SCCP subsystem number, which says what kind of node is meant.
type Subsystem uint8

// The subsystems. The number of the message centre is recalled.
const (
	HLR Subsystem = 6
	VLR Subsystem = 7
	MSC Subsystem = 8
	EIR Subsystem = 9
	AC  Subsystem = 10
	MC  Subsystem = 11
)

var subsystemNames = map[Subsystem]string{HLR: "HLR", VLR: "VLR", MSC: "MSC", EIR: "EIR", AC: "AC", MC: "MC"}

func (s Subsystem) String() string {
	if name, ok := subsystemNames[s]; ok {
		return name
	}
	return fmt.Sprintf("SSN %d", uint8(s))
}

// Address says where a node is in the signalling network.
type Address struct {
	PointCode PointCode `json:"point_code"`
	Subsystem Subsystem `json:"ssn"`
}

func (a Address) String() string { return fmt.Sprintf("%v at %v", a.Subsystem, a.PointCode) }

const addressOctets = 4

func decodeAddress(b []byte) Address {
	return Address{PointCode{Member: b[0], Cluster: b[1], Network: b[2]}, Subsystem(b[3])}
}

func (a Address) append(dst []byte) []byte {
	return append(dst, a.PointCode.Member, a.PointCode.Cluster, a.PointCode.Network, byte(a.Subsystem))
}

// TypedAddress is the value of PC_SSN.
type TypedAddress struct {
	// Type is 1 serving MSC, 4 HLR, 5 VLR, 7 AC or 9 originating MSC.
	Type uint8 `json:"type"`
	Address
}

func (a TypedAddress) String() string { return fmt.Sprintf("%v (type %d)", a.Address, a.Type) }

var typedAddressCodec = codec[TypedAddress]{
	octets: 1 + addressOctets,
	decode: func(b []byte) (TypedAddress, error) { return TypedAddress{b[0], decodeAddress(b[1:])}, nil },
	encode: func(a TypedAddress) ([]byte, error) { return a.append([]byte{a.Type}), nil },
}

// Switch is the value of MSCID, which names an MSC or a register.
type Switch struct {
	MarketID uint16 `json:"market_id"`
	Number   uint8  `json:"switch"`
}

func (s Switch) String() string { return fmt.Sprintf("market %d switch %d", s.MarketID, s.Number) }

func decodeSwitch(b []byte) Switch { return Switch{uint16(bigEndian(b[:2])), b[2]} }

func (s Switch) octets() []byte { return []byte{byte(s.MarketID >> 8), byte(s.MarketID), s.Number} }

var switchCodec = codec[Switch]{
	octets: 3,
	decode: func(b []byte) (Switch, error) { return decodeSwitch(b), nil },
	encode: func(s Switch) ([]byte, error) { return s.octets(), nil },
}

// Call is the value of BillingID, which names a call by the switch that began it.
type Call struct {
	Switch
	ID      uint32 `json:"id"` // 24 bits
	Segment uint8  `json:"segment"`
}

func (c Call) String() string { return fmt.Sprintf("%v call %d segment %d", c.Switch, c.ID, c.Segment) }

var callCodec = codec[Call]{
	octets: 7,
	decode: func(b []byte) (Call, error) { return Call{decodeSwitch(b), uint32(bigEndian(b[3:6])), b[6]}, nil },
	encode: func(c Call) ([]byte, error) {
		if c.ID >= 1<<24 {
			return nil, fmt.Errorf("call number %d does not fit in 24 bits", c.ID)
		}
		return append(appendBigEndian(c.octets(), uint64(c.ID), 3), c.Segment), nil
	},
}
