// Package sccp encodes the connectionless messages of SCCP, with ANSI or ITU addresses.
package sccp

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// Message types. The extended ones are recalled from Q.713, and tshark reads ours.
const (
	udt   = 0x09
	udts  = 0x0A
	xudt  = 0x11
	xudts = 0x12
)

const (
	// MaxData is what one message holds. Split carries more.
	MaxData = 255

	returnOption  = 0x80
	inSequence    = 0x01 // protocol class 1
	hopCount      = 15
	segmentation  = 0x10
	firstSegment  = 0x80
	remainingMask = 0x0F
)

// Cause says why a message came back.
type Cause uint8

// The causes that we give.
const (
	NoTranslation  Cause = 1
	UnequippedUser Cause = 4
)

func (c Cause) String() string {
	names := []string{"no translation for such an address", "no translation for this address", "subsystem congestion",
		"subsystem failure", "no such subsystem", "network failure", "network congestion"}
	if int(c) < len(names) {
		return names[c]
	}
	return fmt.Sprintf("cause %d", uint8(c))
}

// Message is unitdata, or the service message that returns it.
type Message struct {
	Called, Calling ansi41.Address
	Data            []byte
	// ReturnOnError asks for the message back if it cannot be delivered.
	ReturnOnError bool
	// Returned marks a message that is on its way back, for that Cause.
	Returned bool
	Cause    Cause
	// Segment is set in a part of a longer message.
	Segment *Segment
}

// Segment places a part in its message.
type Segment struct {
	First     bool
	Remaining uint8
	Reference [3]byte
}

// Return returns the message that tells m's sender that it was not delivered.
func (m Message) Return(cause Cause) Message {
	return Message{Called: m.Calling, Calling: m.Called, Data: m.Data, Returned: true, Cause: cause, Segment: m.Segment}
}

func (m Message) header() []byte {
	var class byte
	if m.ReturnOnError {
		class = returnOption
	}
	switch {
	case m.Segment == nil && m.Returned:
		return []byte{udts, byte(m.Cause)}
	case m.Segment == nil:
		return []byte{udt, class}
	case m.Returned:
		return []byte{xudts, byte(m.Cause), hopCount}
	}
	return []byte{xudt, class | inSequence, hopCount}
}

// Encode returns the octets of a message.
func (v Variant) Encode(m Message) ([]byte, error) {
	called, calledErr := v.encodeAddress(m.Called)
	calling, callingErr := v.encodeAddress(m.Calling)
	if err := errors.Join(calledErr, callingErr); err != nil {
		return nil, err
	}
	out := m.header()
	pointer, pointers := len(out), 3
	if m.Segment != nil {
		pointers++
	}
	out = append(out, make([]byte, pointers)...)
	for _, part := range [][]byte{called, calling, m.Data} {
		out[pointer] = byte(len(out) - pointer)
		out = append(append(out, byte(len(part))), part...)
		pointer++
	}
	if len(m.Data) > MaxData || m.Segment != nil && len(out)-pointer > 255 {
		return nil, fmt.Errorf("%d octets are too many for one SCCP message", len(m.Data))
	}
	if s := m.Segment; s != nil {
		out[pointer] = byte(len(out) - pointer)
		flags := s.Remaining & remainingMask
		if s.First {
			flags |= firstSegment
		}
		out = append(out, segmentation, 4, flags, s.Reference[0], s.Reference[1], s.Reference[2], 0)
	}
	return out, nil
}

var errShort = errors.New("the SCCP message is cut short")

// Decode reads a message. Its Data is part of b.
func (v Variant) Decode(b []byte) (m Message, err error) {
	const shortest = 7
	if len(b) < shortest {
		return m, errShort
	}
	kind, pointer := b[0], 2
	switch kind {
	case udt, xudt:
		m.ReturnOnError = b[1]&returnOption != 0
	case udts, xudts:
		m.Returned, m.Cause = true, Cause(b[1])
	default:
		return m, fmt.Errorf("SCCP message type %#02x is not unitdata", kind)
	}
	extended := kind == xudt || kind == xudts
	if extended {
		pointer++
	}
	var parts [3][]byte
	for i := range parts {
		at := pointer + int(b[pointer])
		if at == pointer || at >= len(b) || at+int(b[at]) >= len(b) {
			return m, errShort
		}
		parts[i] = b[at+1:][:b[at]]
		pointer++
	}
	m.Data = parts[2]
	if m.Called, err = v.decodeAddress(parts[0]); err != nil {
		return m, err
	}
	if m.Calling, err = v.decodeAddress(parts[1]); err == nil && extended && b[pointer] != 0 {
		m.Segment, err = findSegment(b[min(pointer+int(b[pointer]), len(b)):])
	}
	return m, err
}

func findSegment(optional []byte) (*Segment, error) {
	for len(optional) >= 2 && optional[0] != 0 && 2+int(optional[1]) <= len(optional) {
		name, value := optional[0], optional[2:][:optional[1]]
		if name == segmentation && len(value) == 4 {
			return &Segment{value[0]&firstSegment != 0, value[0] & remainingMask, [3]byte(value[1:])}, nil
		}
		optional = optional[2+len(value):]
	}
	if len(optional) == 0 || optional[0] != 0 {
		return nil, errShort
	}
	return nil, nil
}
