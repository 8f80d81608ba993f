// Package pch decides what the paging channel carries, and when.
//
// Every slot holds a General Page. Ahead of it go overhead messages that would
// otherwise be late, messages for the handsets that wake in this slot, and
// answers to handsets that are awake, in that order. What does not fit follows
// it, with the DONE flags cleared so that sleepers stay up for one more slot.
package pch

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// MaxQueued is how many items may wait, for sleepers and for the awake each.
	MaxQueued = 2048

	maxMessageOctets = 148
	halvesPerSlot    = int64(systime.Slot / systime.HalfFrame)

	// An overhead message must repeat within 1.28 s (T1b). It takes spare room
	// after the first span and outranks all else after the second, which leaves
	// time for a longest message and the whole set at 4800 bit/s.
	overheadDue    = 4 * systime.Slot
	overheadUrgent = 8 * systime.Slot
)

// ErrFull means that MaxQueued items already wait.
var ErrFull = errors.New("the paging queue is full")

// Config describes a paging channel.
type Config[Record any] struct {
	Rate     int // 9600 or 4800 bit/s
	Overhead [][]byte
	// GeneralPage encodes a page with those records, and with the DONE flags of
	// the pending audience cleared.
	GeneralPage func(records []Record, pending Audience) []byte
}

// Counts tells what the scheduler could not do.
type Counts struct {
	Refused    int // items that found the queue full
	Expired    int // items that missed their deadline
	MissedSlot int // times that a page was put off to the handset's next slot
}

type overhead struct {
	octets []byte
	sent   systime.Chips
}

// Scheduler fills the frames of one paging channel. It is not safe for concurrent use.
type Scheduler[Record any] struct {
	generalPage func([]Record, Audience) []byte
	halfBits    int64 // capsule bits in a half frame
	slotBits    int64
	emptyPage   int64 // bits of a General Page without records
	overhead    []overhead

	asleep   map[int64][]*Item[Record] // by the slot in which the handset wakes
	woken    []*Item[Record]           // for handsets that listen in this slot
	awake    []*Item[Record]
	sleepers int // items in asleep and woken
	counts   Counts

	// Positions count capsule bits from the start of System Time.
	position int64
	slot     int64 // the last one opened
	paged    bool  // this slot has had its General Page
	begun    bool  // a message has begun in this slot
	follows  bool  // the last bit sent ended a message
	current  []byte
	sentBits int // of current
}

// New returns a scheduler whose first frame will start at the given time.
func New[Record any](config Config[Record], start systime.Chips) *Scheduler[Record] {
	s := &Scheduler[Record]{
		generalPage: config.GeneralPage,
		halfBits:    int64(config.Rate/100 - 1),
		emptyPage:   bitsOf(config.GeneralPage(nil, 0)),
		asleep:      map[int64][]*Item[Record]{},
		slot:        int64(start/systime.Slot) - 1,
	}
	s.slotBits = halvesPerSlot * s.halfBits
	for _, octets := range config.Overhead {
		s.overhead = append(s.overhead, overhead{octets: octets})
	}
	return s
}

// SetOverhead replaces the overhead messages with as many others. Those that differ go out at once.
func (s *Scheduler[Record]) SetOverhead(messages [][]byte) {
	for i, octets := range messages {
		if !slices.Equal(octets, s.overhead[i].octets) {
			s.overhead[i] = overhead{octets: octets}
		}
	}
}

// MaxOctets returns the size of the longest message that the channel can carry:
// one must end by the next slot, and leave room for both General Pages.
func (s *Scheduler[Record]) MaxOctets() int {
	return min(maxMessageOctets, int(2*(s.slotBits-s.wholeHalves(s.emptyPage))/8))
}

// Counts returns the totals since New.
func (s *Scheduler[Record]) Counts() Counts { return s.counts }

// Submit queues an item.
func (s *Scheduler[Record]) Submit(item *Item[Record]) error {
	if len(item.Octets) > s.MaxOctets() {
		return fmt.Errorf("a message of %d octets is over the paging channel's limit of %d", len(item.Octets), s.MaxOctets())
	}
	if item.isPage() && item.NextSlot == nil {
		item.NextSlot = func(from int64) int64 { return from }
	}
	switch {
	case item.NextSlot == nil && item.Urgent:
		place := 0
		for place < len(s.awake) && s.awake[place].Urgent {
			place++
		}
		s.awake = slices.Insert(s.awake, place, item)
	case item.NextSlot == nil && len(s.awake) < MaxQueued:
		s.awake = append(s.awake, item)
	case item.NextSlot != nil && s.sleepers < MaxQueued:
		s.sleepers++
		s.putToSleep(item, s.slot+1)
	default:
		s.counts.Refused++
		return ErrFull
	}
	item.queued = true
	return nil
}

// Cancel withdraws an item, if it still waits. Its Done is not called.
func (s *Scheduler[Record]) Cancel(item *Item[Record]) {
	if !item.Queued() {
		return
	}
	item.queued = false
	is := func(other *Item[Record]) bool { return other == item }
	if item.NextSlot == nil {
		s.awake = slices.DeleteFunc(s.awake, is)
		return
	}
	s.sleepers--
	if item.slot <= s.slot {
		s.woken = slices.DeleteFunc(s.woken, is)
	} else {
		s.asleep[item.slot] = slices.DeleteFunc(s.asleep[item.slot], is)
	}
}

// Frame fills bits, one to an element, with the 20 ms frame that starts at the
// given time. Frames are asked for in order; a gap cuts the message in hand short.
func (s *Scheduler[Record]) Frame(start systime.Chips, bits []byte) {
	if position := int64(start/systime.HalfFrame) * s.halfBits; position != s.position {
		s.position, s.current, s.follows = position, nil, false
	}
	s.halfFrame(bits[:s.halfBits+1])
	s.halfFrame(bits[s.halfBits+1:])
}

func (s *Scheduler[Record]) halfFrame(bits []byte) {
	if slot := s.position / s.slotBits; slot != s.slot {
		s.openSlot(slot)
	}
	clear(bits)
	if s.current == nil && s.begin() {
		bits[0] = 1 // SCI
	}
	for i := 1; i < len(bits); i++ {
		// An unsynchronized capsule needs 8 bits before the next SCI, and may not be a slot's first.
		if s.follows && s.begun && i > 1 && len(bits)-i >= 8 {
			s.begin()
		}
		s.follows = false
		if s.current != nil {
			bits[i] = s.current[s.sentBits/8] >> (7 - s.sentBits%8) & 1
			if s.sentBits++; s.sentBits == 8*len(s.current) {
				s.current, s.follows = nil, true
			}
		}
		s.position++
	}
}

func (s *Scheduler[Record]) begin() bool {
	s.current, s.sentBits = s.choose(), 0
	s.begun = s.begun || s.current != nil
	return s.current != nil
}

// openSlot wakes the slot's items, and puts off those whose handset has gone
// back to sleep: it listens through its own slot and the next, and no further.
func (s *Scheduler[Record]) openSlot(slot int64) {
	if slot != s.slot+1 {
		for wakes, items := range s.asleep {
			if wakes < slot {
				s.woken = append(s.woken, items...)
				delete(s.asleep, wakes)
			}
		}
		slices.SortStableFunc(s.woken, func(a, b *Item[Record]) int { return int(a.slot - b.slot) })
	}
	keptUp := s.slot == slot-1
	s.slot, s.paged, s.begun = slot, false, false
	s.woken = slices.DeleteFunc(s.woken, func(item *Item[Record]) bool {
		if keptUp && item.slot == slot-1 {
			return false
		}
		if item.isPage() {
			s.counts.MissedSlot++
		}
		s.putToSleep(item, slot)
		return true
	})
	s.woken = s.dropExpired(append(s.woken, s.asleep[slot]...))
	delete(s.asleep, slot)
	s.awake = s.dropExpired(s.awake)
}

func (s *Scheduler[Record]) putToSleep(item *Item[Record], from int64) {
	item.slot = item.NextSlot(from)
	s.asleep[item.slot] = append(s.asleep[item.slot], item)
}

func (s *Scheduler[Record]) dropExpired(items []*Item[Record]) []*Item[Record] {
	now := s.timeOf(s.position)
	return slices.DeleteFunc(items, func(item *Item[Record]) bool {
		if item.Deadline >= now {
			return false
		}
		s.counts.Expired++
		s.finish(item, nil)
		return true
	})
}

func (s *Scheduler[Record]) finish(item *Item[Record], sent *Sent) {
	item.queued = false
	if item.NextSlot != nil {
		s.sleepers--
	}
	if item.Done != nil {
		item.Done(sent)
	}
}

// timeOf returns the start of the half frame that holds a position.
func (s *Scheduler[Record]) timeOf(position int64) systime.Chips {
	return systime.Chips(position/s.halfBits) * systime.HalfFrame
}

func (s *Scheduler[Record]) wholeHalves(bits int64) int64 {
	return (bits + s.halfBits - 1) / s.halfBits * s.halfBits
}

func bitsOf(octets []byte) int64 { return 8 * int64(len(octets)) }
