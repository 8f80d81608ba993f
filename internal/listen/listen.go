// Package listen is a handset's ear: it turns forward link samples into sync
// and paging messages, knowing of the cell only what the sync channel says.
package listen

import (
	"fmt"

	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Config holds a Listener's options. The zero value suits a handset.
type Config struct {
	PCN         int           // the paging channel, 1 to 7; 0 means 1
	SearchPause systime.Chips // after a search that finds nothing; 0 means 400 ms
}

// Handler hears what a Listener finds. Messages have good CRCs, and their
// octets are valid during the call. It may not call Process, Skip or Flush.
type Handler interface {
	PilotFound(forward.Pilot)
	// PilotLost follows 240 ms awake without the pilot. The search starts again.
	PilotLost()
	// Sync gives each Sync Channel Message, by which the clock is already set.
	Sync(start systime.Chips, octets []byte)
	// Paging gives a message and the start of the half frame in which it begins.
	// It comes at the end of the frame that holds its last bit, or of the next.
	Paging(start systime.Chips, octets []byte)
}

// Listener has the Process, Skip, Flush, Clock, Pilot and Position methods of
// its receiver. After a Skip it needs to hear one whole frame before the first
// one that matters. It is not safe for concurrent use.
type Listener struct {
	*forward.Receiver
	sink *sink
}

// New returns a listener that starts by searching for a pilot.
func New(config Config, handler Handler) (*Listener, error) {
	if config.PCN < 0 || config.PCN > 7 {
		return nil, fmt.Errorf("paging channel %d is not valid (valid: 1-7)", config.PCN)
	}
	s := &sink{handler: handler, pcn: config.PCN}
	s.receiver = forward.NewReceiver(forward.ReceiverConfig{SearchPause: config.SearchPause}, s)
	return &Listener{s.receiver, s}, nil
}

// BadCRCs returns how many messages on each channel have failed their check.
func (l *Listener) BadCRCs() (sync, paging int) {
	return l.sink.sync.BadCRCs(), l.sink.paging.BadCRCs()
}

// sink stands between the receiver and the handler.
type sink struct {
	handler  Handler
	receiver *forward.Receiver
	pcn      int
	rate     forward.PagingRate
	sync     capsule.SyncReassembler
	paging   capsule.PagingReassembler
}

func (s *sink) PilotFound(pilot forward.Pilot) { s.handler.PilotFound(pilot) }

func (s *sink) PilotLost() { s.handler.PilotLost() }

func (s *sink) SyncFrame(start systime.Chips, frame uint32) {
	message, ok := s.sync.Add(start, frame)
	if !ok {
		return
	}
	timing, ok := readTiming(message)
	timing.Cell.PCN = s.pcn
	if !ok || s.receiver.Synchronise(timing) != nil {
		return // a handset ignores a sync message that it cannot follow
	}
	s.rate = timing.Cell.PagingRate
	s.handler.Sync(message.Start+timing.Correction, message.Octets)
}

func (s *sink) PagingBits(start systime.Chips, bits []byte) {
	s.paging.Add(start, s.rate, bits, func(message capsule.Message) {
		s.handler.Paging(message.Start, message.Octets)
	})
}
