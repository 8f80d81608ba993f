package capsule

import (
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// PagingReassembler finds the messages in a paging channel's bits, in
// synchronized and unsynchronized capsules alike. The zero value is ready.
type PagingReassembler struct {
	message collector
	next    systime.Chips
}

// Add takes any number of bits, SCI bits included, of which the first is sent
// at start, and calls found for each message that they complete. After a gap in
// time it waits for a synchronized capsule.
func (r *PagingReassembler) Add(start systime.Chips, rate forward.PagingRate, bits []byte, found func(Message)) {
	if start != r.next {
		r.message.open = false
	}
	r.next = start
	bitChips := rate.BitChips()
	for _, bit := range bits {
		t := r.next
		r.next += bitChips
		halfFrame := t.Floor(systime.HalfFrame)
		switch {
		case t == halfFrame: // SCI
			if bit != 0 {
				r.message.begin(halfFrame)
			}
		case r.message.open && r.message.add(bit):
			if message, ok := r.message.check(crc.Message30); ok {
				found(message)
			}
			// Another may follow at once if its MSG_LENGTH fits before the next SCI.
			if r.next+8*bitChips <= halfFrame+systime.HalfFrame {
				r.message.begin(halfFrame)
			}
		}
	}
}

// BadCRCs returns how many messages have failed their check.
func (r *PagingReassembler) BadCRCs() int { return r.message.badCRC }
