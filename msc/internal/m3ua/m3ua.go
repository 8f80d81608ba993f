// Package m3ua encodes the messages of M3UA (RFC 4666).
package m3ua

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// Kind is a message's class and type.
type Kind uint16

// The messages.
const (
	Error          Kind = 0x0000
	Notify         Kind = 0x0001
	Data           Kind = 0x0101
	Unavailable    Kind = 0x0201 // DUNA
	Available      Kind = 0x0202 // DAVA
	Audit          Kind = 0x0203 // DAUD
	Up             Kind = 0x0301
	Down           Kind = 0x0302
	Beat           Kind = 0x0303
	UpAck          Kind = 0x0304
	DownAck        Kind = 0x0305
	BeatAck        Kind = 0x0306
	Active         Kind = 0x0401
	Inactive       Kind = 0x0402
	ActiveAck      Kind = 0x0403
	InactiveAck    Kind = 0x0404
	lastManagement Kind = 0x0206 // DRST
)

// IsNetworkManagement reports whether the message tells of the state of the SS7 network.
func (k Kind) IsNetworkManagement() bool { return k >= Unavailable && k <= lastManagement }

// Unsupported returns the error that answers a message that is not served.
func (k Kind) Unsupported() ErrorCode {
	if k>>8 > Active>>8 {
		return UnsupportedClass
	}
	return UnsupportedType
}

// Tag names a parameter.
type Tag uint16

// The parameters.
const (
	RoutingContext    Tag = 0x0006
	HeartbeatData     Tag = 0x0009
	TrafficMode       Tag = 0x000B
	ErrorCodeTag      Tag = 0x000C
	Status            Tag = 0x000D
	ASPIdentifier     Tag = 0x0011
	AffectedPointCode Tag = 0x0012
	ProtocolData      Tag = 0x0210
)

// StatusActive is the Status that says that the application server is active.
const StatusActive = 1<<16 | 3

// ErrorCode is the cause in an Error message.
type ErrorCode uint32

// The causes that we give.
const (
	BadVersion        ErrorCode = 1
	UnsupportedClass  ErrorCode = 3
	UnsupportedType   ErrorCode = 4
	Unexpected        ErrorCode = 6
	Refused           ErrorCode = 13
	MissingParameter  ErrorCode = 22
	BadRoutingContext ErrorCode = 25
)

var errorNames = map[ErrorCode]string{
	BadVersion: "bad version", UnsupportedClass: "unsupported class", UnsupportedType: "unsupported type", Unexpected: "unexpected message",
	Refused: "refused: is this site among its peers, and no other connected under the same point code?", MissingParameter: "missing parameter", BadRoutingContext: "bad routing context",
}

func (c ErrorCode) Error() string {
	if name, ok := errorNames[c]; ok {
		return fmt.Sprintf("M3UA error %d, %s", uint32(c), name)
	}
	return fmt.Sprintf("M3UA error %d", uint32(c))
}

// PayloadProtocol marks M3UA in SCTP.
const PayloadProtocol = 3

const (
	version      = 1
	headerOctets = 8
	// MaxOctets is the longest message that is read.
	MaxOctets = 8192
)

// Parameter is one value in a message.
type Parameter struct {
	Tag   Tag
	Value []byte
}

// Number returns a parameter of 32 bits.
func Number(tag Tag, value uint32) Parameter {
	return Parameter{tag, binary.BigEndian.AppendUint32(nil, value)}
}

// Message is one M3UA message.
type Message struct {
	Kind       Kind
	Parameters []Parameter
}

// Get returns the value of a parameter, or nil.
func (m Message) Get(tag Tag) []byte {
	for _, p := range m.Parameters {
		if p.Tag == tag {
			return p.Value
		}
	}
	return nil
}

// Number returns the first 32 bits of a parameter.
func (m Message) Number(tag Tag) (value uint32, ok bool) {
	if b := m.Get(tag); len(b) >= 4 {
		return binary.BigEndian.Uint32(b), true
	}
	return 0, false
}

// Encode returns the octets of a message.
func Encode(kind Kind, parameters ...Parameter) []byte {
	out := []byte{version, 0, byte(kind >> 8), byte(kind), 0, 0, 0, 0}
	for _, p := range parameters {
		out = binary.BigEndian.AppendUint16(out, uint16(p.Tag))
		out = binary.BigEndian.AppendUint16(out, uint16(4+len(p.Value)))
		out = append(append(out, p.Value...), make([]byte, -len(p.Value)&3)...)
	}
	binary.BigEndian.PutUint32(out[4:], uint32(len(out)))
	return out
}

// IsData reports whether encoded octets are a Data message.
func IsData(encoded []byte) bool { return Kind(binary.BigEndian.Uint16(encoded[2:])) == Data }

// Read takes one message from a stream. After an error the stream is of no more use.
func Read(r io.Reader) (Message, error) {
	var header [headerOctets]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return Message{}, err
	}
	if header[0] != version {
		return Message{}, fmt.Errorf("the far end does not speak M3UA: %w", BadVersion)
	}
	length := binary.BigEndian.Uint32(header[4:])
	if length < headerOctets || length > MaxOctets {
		return Message{}, fmt.Errorf("an M3UA message of %d octets is not within %d to %d", length, headerOctets, MaxOctets)
	}
	body := make([]byte, length-headerOctets)
	if _, err := io.ReadFull(r, body); err != nil {
		return Message{}, err
	}
	m := Message{Kind: Kind(binary.BigEndian.Uint16(header[2:]))}
	for len(body) > 0 {
		size := 0
		if len(body) >= 4 {
			size = int(binary.BigEndian.Uint16(body[2:]))
		}
		if size < 4 || size > len(body) {
			return Message{}, errors.New("an M3UA parameter does not fit its message")
		}
		m.Parameters = append(m.Parameters, Parameter{Tag(binary.BigEndian.Uint16(body)), body[4:size]})
		body = body[min((size+3)&^3, len(body)):]
	}
	return m, nil
}
