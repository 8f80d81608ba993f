package pch

import "github.com/cdma1x/cdma1x/phy/systime"

// Audience is a set of the kinds of handset that a General Page's DONE flags address.
type Audience uint8

// The kinds of handset.
const (
	Class0 Audience = 1 << iota
	Class1
	TMSI
)

// Item is a message, or a record of the General Page, that waits its turn.
type Item[Record any] struct {
	// Octets is a whole message. An item without one is the page Record.
	Octets []byte
	Record Record

	// NextSlot gives the first slot, from the given one on, in which the handset
	// listens. It is nil for a message to a handset that is awake.
	NextSlot func(from int64) int64
	// Audience names the DONE flags that would send the handset back to sleep.
	Audience Audience

	// Urgent puts a message for a handset that is awake ahead of all others, even in a full queue.
	Urgent bool

	// Deadline is when the item is no longer worth starting.
	Deadline systime.Chips
	// Done, if set, hears that the item has its place on the air, or (with nil)
	// that it missed its deadline. It must not call the scheduler.
	Done func(*Sent)

	slot   int64 // in which the handset next wakes
	queued bool
}

// Sent is the message in which an item goes out.
type Sent struct {
	Octets     []byte
	Start, End systime.Chips // of the half frames that hold it
}

// Queued reports whether the item still waits. A nil item does not.
func (i *Item[Record]) Queued() bool { return i != nil && i.queued }

func (i *Item[Record]) isPage() bool { return i.Octets == nil }
