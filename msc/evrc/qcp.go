package evrc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// qcpFormat is the "fmt " chunk of RFC 3625.
type qcpFormat struct {
	Major, Minor   uint8
	Codec          [16]byte
	CodecVersion   uint16
	Name           [80]byte
	BitRate        uint16
	PacketOctets   uint16
	FrameSamples   uint16
	SampleRate     uint16
	SampleBits     uint16
	Rates          uint32
	OctetsAndRates [16]byte
	_              [20]byte
}

var qcpCodec = [16]byte{0x8d, 0xd4, 0x89, 0xe6, 0x76, 0x90, 0xb5, 0x46, 0x91, 0xef, 0x73, 0x6a, 0x51, 0x00, 0xce, 0xb4}

// MarshalQCP returns a QCP file (RFC 3625). A blank or an erasure is stored as
// an empty quarter-rate packet, which players conceal where they would skip the others.
func MarshalQCP(packets []Packet) []byte {
	format := qcpFormat{
		Major: 1, Codec: qcpCodec, CodecVersion: 1, BitRate: 8000, PacketOctets: 23,
		FrameSamples: FrameSamples, SampleRate: SampleRate, SampleBits: 16,
		Rates: 4, OctetsAndRates: [16]byte{22, byte(Full), 10, byte(Half), 5, byte(Quarter), 2, byte(Eighth)},
	}
	copy(format.Name[:], "EVRC")
	header, _ := binary.Append(nil, binary.LittleEndian, format) // its size is fixed
	var data []byte
	for _, p := range packets {
		if p.Rate.Octets() == 0 {
			p = Packet{Rate: Quarter}
		}
		data = append(append(data, byte(p.Rate)), p.Bits[:p.Rate.Octets()]...)
	}
	body := appendChunk([]byte("QLCM"), "fmt ", header)
	body = appendChunk(body, "vrat", binary.LittleEndian.AppendUint32([]byte{1, 0, 0, 0}, uint32(len(packets))))
	return appendChunk(nil, "RIFF", appendChunk(body, "data", data))
}

func appendChunk(dst []byte, id string, body []byte) []byte {
	dst = binary.LittleEndian.AppendUint32(append(dst, id...), uint32(len(body)))
	return append(append(dst, body...), make([]byte, len(body)%2)...)
}

// ParseQCP returns the packets of a QCP file. If the file is damaged among
// them, it returns those before the damage with the error.
func ParseQCP(file []byte) ([]Packet, error) {
	if len(file) < 12 || string(file[:4]) != "RIFF" || string(file[8:12]) != "QLCM" {
		return nil, errors.New("this is not a QCP file: it does not start with RIFF and QLCM")
	}
	var format qcpFormat
	fixedOctets := 0
	for rest := file[12:]; len(rest) >= 8; {
		id, stated := string(rest[:4]), int64(binary.LittleEndian.Uint32(rest[4:]))
		rest = rest[8:]
		body := rest[:min(stated, int64(len(rest)))]
		switch id {
		case "fmt ":
			if _, err := binary.Decode(body, binary.LittleEndian, &format); err != nil {
				return nil, errQCPHeader
			}
			if format.Codec != qcpCodec {
				name, _, _ := bytes.Cut(format.Name[:], []byte{0})
				return nil, fmt.Errorf("the QCP file's codec is %q, and only EVRC can be decoded", name)
			}
		case "vrat":
			if len(body) >= 4 && binary.LittleEndian.Uint32(body) == 0 {
				fixedOctets = int(format.PacketOctets)
			}
		case "data":
			if format.Codec != qcpCodec {
				return nil, errQCPHeader
			}
			if stated == 0 { // its writer never came back to fill this in
				body = rest
			}
			return parsePackets(body, fixedOctets)
		}
		rest = rest[min(stated+stated%2, int64(len(rest))):]
	}
	return nil, errQCPHeader
}

var errQCPHeader = errors.New("the QCP file is cut short or damaged before its packets")

// parsePackets takes packets that are padded to fixedOctets, if that is not 0.
func parsePackets(data []byte, fixedOctets int) (packets []Packet, _ error) {
	for len(data) > 0 {
		p := Packet{Rate: Rate(data[0])}
		const otherErasure = 14 // as QCELP numbers it
		if p.Rate == otherErasure {
			p.Rate = Erased
		}
		octets := max(1+p.Rate.Octets(), fixedOctets)
		switch {
		case p.Rate > Erased:
			return packets, fmt.Errorf("the QCP file is damaged: packet %d has the unknown type %d", len(packets)+1, p.Rate)
		case octets > len(data):
			return packets, fmt.Errorf("the QCP file is cut short in packet %d", len(packets)+1)
		}
		copy(p.Bits[:p.Rate.Octets()], data[1:])
		packets, data = append(packets, p), data[octets:]
	}
	return packets, nil
}
