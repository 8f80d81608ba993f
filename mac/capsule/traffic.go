package capsule

import (
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Segmenter cuts one message into the signalling bits of traffic frames. The zero value has none.
type Segmenter struct {
	octets []byte
	sent   int // bits
}

// NewSegmenter returns a segmenter at the start of a message.
func NewSegmenter(octets []byte) Segmenter { return Segmenter{octets: octets} }

// Done reports whether the whole message has gone.
func (s *Segmenter) Done() bool { return s.sent >= 8*len(s.octets) }

// Next returns a frame's signalling bits, one to an element: SOM, the next piece, then zeros.
func (s *Segmenter) Next(count int) []byte {
	bits := make([]byte, count)
	if s.sent == 0 && !s.Done() {
		bits[0] = 1
	}
	for i := 1; i < count && !s.Done(); i++ {
		bits[i] = s.octets[s.sent/8] >> (7 - s.sent%8) & 1
		s.sent++
	}
	return bits
}

// TrafficReassembler finds the messages in a traffic channel's signalling bits. The zero value is ready.
type TrafficReassembler struct{ message collector }

// Add takes the signalling bits of the frame at start, one to an element and
// SOM first, and returns the message that they complete, if any.
func (r *TrafficReassembler) Add(start systime.Chips, bits []byte) (Message, bool) {
	if len(bits) == 0 {
		return Message{}, false
	}
	if bits[0] != 0 {
		r.message.begin(start)
	}
	for _, bit := range bits[1:] {
		if r.message.open && r.message.add(bit) {
			return r.message.check(crc.Message16)
		}
	}
	return Message{}, false
}

// BadCRCs returns how many messages have failed their check.
func (r *TrafficReassembler) BadCRCs() int { return r.message.badCRC }
