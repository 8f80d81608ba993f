// Package message holds the layer 3 messages of cdma2000 1x (C.S0005, C.S0072)
// as plain structs. Package mac/lac addresses them and turns them into octets.
//
// Fields carry the standard's names in Go's spelling: MOB_P_REV is MobPRev.
// Counts and lengths are worked out from the slices. A field that depends on a
// flag or on the protocol revision is sent only when that calls for it, and is
// zero after decoding when it was not sent.
package message

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// Message is a pointer to one of this package's message structs.
type Message interface {
	// Name returns the standard's name, without the word "Message".
	Name() string
	fields(coder)
}

// Raw is a string of bits that no known layout describes: the first Bits of Octets.
type Raw = layout.Raw

// Channel is where a message travels. Each numbers its messages in its own way.
type Channel uint8

// The channels.
const (
	SyncChannel Channel = iota + 1
	PagingChannel
	AccessChannel
	ForwardTrafficChannel
	ReverseTrafficChannel
)

// String returns "sync", "paging", "access", "forward-traffic" or "reverse-traffic".
func (c Channel) String() string {
	switch c {
	case SyncChannel:
		return "sync"
	case PagingChannel:
		return "paging"
	case AccessChannel:
		return "access"
	case ForwardTrafficChannel:
		return "forward-traffic"
	case ReverseTrafficChannel:
		return "reverse-traffic"
	}
	return fmt.Sprintf("channel %d", uint8(c))
}

// Opposite returns the channel on which answers travel.
func (c Channel) Opposite() Channel {
	switch c {
	case AccessChannel:
		return PagingChannel
	case ForwardTrafficChannel:
		return ReverseTrafficChannel
	case ReverseTrafficChannel:
		return ForwardTrafficChannel
	default:
		return AccessChannel
	}
}

func (c Channel) fromHandset() bool { return c == AccessChannel || c == ReverseTrafficChannel }

// Context is what a layout depends on besides the message's own fields.
type Context struct {
	Channel Channel
	// PRev is the cell's P_REV, or P_REV_IN_USE if that is known. A message that
	// carries a lower MOB_P_REV is laid out for that.
	PRev uint8
	// Authenticated says that the PDU's AUTH_MODE is not 00.
	Authenticated bool
}

// Layout walks the fields of m. It is how the link layers of this module encode
// and decode a message, and is of no use outside them.
func Layout(c *layout.Coder, m Message, context Context) { m.fields(coder{c, context}) }

type coder struct {
	*layout.Coder
	Context
}

// appended codes fields that a revision added at the end of m. A message that
// stops short of them is still good, and then appended returns false.
func appended[T any](c coder, m *T, fields func()) bool {
	return layout.Try(c.Coder, m, fields) == nil
}

// Unknown is a message that was not decoded. Its body includes any padding.
type Unknown struct {
	// Type is MSG_ID, with a reserved PD, if it had one, in the top two bits.
	Type  uint8
	Title string // the standard's name, where that much is known
	Fault string // why a message of a known type could not be decoded
	Body  Raw
}

// Name returns the title, or "Unknown".
func (m *Unknown) Name() string {
	if m.Title == "" {
		return "Unknown"
	}
	return m.Title
}

func (m *Unknown) fields(c coder) { c.Rest(&m.Body) }
