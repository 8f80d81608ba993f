package sccp

import (
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

const (
	// segmentData keeps a segment within the 272 octets of a narrow-band link beyond an STP.
	segmentData = 224
	maxSegments = 16
	// maxPartial is how many messages are put together at once. One more pushes out the oldest.
	maxPartial = 64
)

// Split returns m itself if it fits, or else its segments, which carry the low 24 bits of reference.
func Split(m Message, reference uint32) ([]Message, error) {
	if len(m.Data) <= MaxData {
		return []Message{m}, nil
	}
	count := (len(m.Data) + segmentData - 1) / segmentData
	if count > maxSegments {
		return nil, fmt.Errorf("%d octets are more than the %d that SCCP carries", len(m.Data), maxSegments*segmentData)
	}
	var segments []Message
	for data := range slices.Chunk(m.Data, segmentData) {
		count--
		segment, first := m, len(segments) == 0
		segment.Data, segment.ReturnOnError = data, m.ReturnOnError && first
		segment.Segment = &Segment{first, uint8(count), [3]byte{byte(reference), byte(reference >> 8), byte(reference >> 16)}}
		segments = append(segments, segment)
	}
	return segments, nil
}

// Joiner puts segments together again. The zero value is ready.
type Joiner struct{ partial []partial }

type partial struct {
	from      ansi41.Address
	reference [3]byte
	remaining uint8
	whole     Message
}

// Add takes any message, and returns one that is whole if there now is one. A
// segment that is out of turn loses its message.
func (j *Joiner) Add(m Message) (whole Message, ok bool) {
	s := m.Segment
	if s == nil {
		return m, true
	}
	var p partial
	i := slices.IndexFunc(j.partial, func(p partial) bool { return p.from == m.Calling && p.reference == s.Reference })
	if i >= 0 {
		p = j.partial[i]
		j.partial = slices.Delete(j.partial, i, i+1)
	}
	switch {
	case s.First:
		p = partial{from: m.Calling, reference: s.Reference, whole: m}
		p.whole.Data, p.whole.Segment = nil, nil
	case i < 0 || p.remaining != s.Remaining+1:
		return Message{}, false
	}
	p.whole.Data, p.remaining = append(p.whole.Data, m.Data...), s.Remaining
	if p.remaining == 0 {
		return p.whole, true
	}
	if len(j.partial) == maxPartial {
		j.partial = slices.Delete(j.partial, 0, 1)
	}
	j.partial = append(j.partial, p)
	return Message{}, false
}
