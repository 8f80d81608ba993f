// Package ipa encodes the IPA multiplex, with which Osmocom carries SCCP on TCP.
package ipa

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"
)

// Stream says what a frame holds.
type Stream uint8

// The streams.
const (
	SCCP    Stream = 0xFD
	Control Stream = 0xFE
)

// The first octet of a control frame.
const (
	Ping        = 0
	Pong        = 1
	IdentityGet = 4
	Identity    = 5
	IdentityAck = 6
)

const (
	unitName = 1
	// MaxOctets is the longest payload that is read.
	MaxOctets = 8192
)

// Frame is one frame.
type Frame struct {
	Stream  Stream
	Payload []byte
}

// Encode returns the octets of a frame.
func Encode(stream Stream, payload ...byte) []byte {
	return append([]byte{byte(len(payload) >> 8), byte(len(payload)), byte(stream)}, payload...)
}

// Read takes one frame from a stream. After an error the stream is of no more use.
func Read(r io.Reader) (Frame, error) {
	var header [3]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return Frame{}, err
	}
	length := binary.BigEndian.Uint16(header[:])
	if length > MaxOctets {
		return Frame{}, fmt.Errorf("an IPA frame of %d octets is over the limit of %d", length, MaxOctets)
	}
	f := Frame{Stream(header[2]), make([]byte, length)}
	_, err := io.ReadFull(r, f.Payload)
	return f, err
}

// AskName returns the frame that asks a client for its unit name.
func AskName() []byte { return Encode(Control, IdentityGet, 1, unitName) }

// GiveName returns the frame that answers AskName.
func GiveName(name string) []byte {
	payload := binary.BigEndian.AppendUint16([]byte{Identity}, uint16(len(name)+2))
	return Encode(Control, append(append(append(payload, unitName), name...), 0)...)
}

// Name returns the unit name in an Identity frame, or nothing.
func (f Frame) Name() string {
	for rest := f.Payload[min(1, len(f.Payload)):]; len(rest) >= 3; {
		size := int(binary.BigEndian.Uint16(rest))
		if size == 0 || 2+size > len(rest) {
			break
		}
		if rest[2] == unitName {
			return strings.TrimRight(string(rest[3:2+size]), "\x00")
		}
		rest = rest[2+size:]
	}
	return ""
}
