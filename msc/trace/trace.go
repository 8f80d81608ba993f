// Package trace writes ANSI-41 packages as a pcap file that Wireshark opens
// with no settings.
//
// Each frame is an "upper PDU" that names the ansi_tcap dissector. Its nodes
// show as the addresses 127.0.0.SSN: .6 is the HLR, .7 the VLR and .8 the MSC.
package trace

import (
	"encoding/binary"
	"fmt"
	"io"
	"time"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// Record is one TCAP package as it crossed between two nodes.
type Record struct {
	Time     time.Time
	From, To ansi41.Address
	Package  []byte
}

const (
	magicMicroseconds = 0xA1B2C3D4
	snapLength        = 1 << 18
	linkTypeUpperPDU  = 252

	tagEnd         = 0
	tagDissector   = 12
	tagSource      = 20
	tagDestination = 21
)

// Writer writes one pcap file. It makes a single Write for each record, so a
// file can be read while it grows. It is not safe for concurrent use.
type Writer struct{ w io.Writer }

// NewWriter writes the file's header to w.
func NewWriter(w io.Writer) (*Writer, error) {
	const version = 2 | 4<<16
	if _, err := w.Write(words(magicMicroseconds, version, 0, 0, snapLength, linkTypeUpperPDU)); err != nil {
		return nil, fmt.Errorf("writing the trace: %w", err)
	}
	return &Writer{w}, nil
}

// Write adds one frame.
func (w *Writer) Write(r Record) error {
	frame := appendTag(nil, tagDissector, []byte("ansi_tcap\x00\x00\x00")...)
	frame = appendTag(frame, tagSource, 127, 0, 0, byte(r.From.Subsystem))
	frame = appendTag(frame, tagDestination, 127, 0, 0, byte(r.To.Subsystem))
	frame = append(appendTag(frame, tagEnd), r.Package...)

	header := words(uint32(r.Time.Unix()), uint32(r.Time.Nanosecond()/1000), uint32(len(frame)), uint32(len(frame)))
	if _, err := w.w.Write(append(header, frame...)); err != nil {
		return fmt.Errorf("writing the trace: %w", err)
	}
	return nil
}

func words(values ...uint32) (octets []byte) {
	for _, value := range values {
		octets = binary.LittleEndian.AppendUint32(octets, value)
	}
	return octets
}

func appendTag(dst []byte, tag uint16, value ...byte) []byte {
	dst = binary.BigEndian.AppendUint16(dst, tag)
	dst = binary.BigEndian.AppendUint16(dst, uint16(len(value)))
	return append(dst, value...)
}
