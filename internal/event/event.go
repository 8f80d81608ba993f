// Package event is the one stream that tells what the network is doing.
package event

import "github.com/cdma1x/cdma1x/l3/ident"

// Kind names an event. Scripts match on these, so a name never changes. Each
// layer declares the kinds that it alone sends; docs/commands.md lists them all.
type Kind string

// Kinds that more than one layer sends or reads.
const (
	Registered Kind = "registered"
	Denied     Kind = "denied"
	Detached   Kind = "detached"
	Signalled  Kind = "message"
)

// Level says how much an event matters to a person.
type Level string

// The levels. An event that names none is Info.
const (
	Detail  Level = "detail" // shown only when asked for
	Info    Level = "info"   // a line of the story
	Warning Level = "warning"
)

// Node is a part of the network, and a column in a message ladder.
type Node string

// The nodes.
const (
	Handset Node = "MS"
	Radio   Node = "BTS"
	BSC     Node = "BSC"
	MSC     Node = "MSC"
	VLR     Node = "VLR"
	HLR     Node = "HLR"
	EIR     Node = "EIR"
	MC      Node = "MC" // the message centre
)

// Event is one thing that happened. Its JSON is a line of `cdma1x run --json`.
type Event struct {
	TimeChips int64 `json:"time_chips"` // set by the Stream
	Kind      Kind  `json:"event"`
	Level     Level `json:"level"`
	Node      Node  `json:"node"` // where it happened; for a message, the sender
	ident.Identity
	Reason string `json:"reason,omitempty"` // why something failed or ended, in plain words
	Text   string `json:"text"`             // what happened, as a short phrase for people

	Message *Message `json:"message,omitempty"`
	// Values holds figures for scripts, under keys that name their unit.
	Values map[string]float64 `json:"values,omitempty"`
}

// Message is a signalling message as it crossed from the event's node to another.
type Message struct {
	To       Node   `json:"to"`
	Name     string `json:"name"`
	Protocol string `json:"protocol"` // as `cdma1x msg` names it: access, paging, ansi41
	Hex      string `json:"hex"`
}

// Stream stamps events and hands them to its listeners. It belongs to the
// signalling loop and is not safe for concurrent use. A nil Stream drops events.
type Stream struct {
	timeChips func() int64
	listeners []func(Event)
}

// NewStream returns a stream that reads System Time from timeChips.
func NewStream(timeChips func() int64) *Stream { return &Stream{timeChips: timeChips} }

// Listen adds a listener. It is called on the signalling loop, so it must not wait.
func (s *Stream) Listen(listener func(Event)) { s.listeners = append(s.listeners, listener) }

// Emit sends an event to every listener.
func (s *Stream) Emit(e Event) {
	if s == nil {
		return
	}
	e.TimeChips = s.timeChips()
	if e.Level == "" {
		e.Level = Info
	}
	for _, listener := range s.listeners {
		listener(e)
	}
}
