package radio

import (
	"fmt"
	"io"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
)

// Events that a radio sends.
const (
	EventLost     event.Kind = "radio_lost"
	EventBack     event.Kind = "radio_back"
	EventUnlocked event.Kind = "clock_unlocked"
	EventLocked   event.Kind = "clock_locked"
)

const reopenPause = 500 * time.Millisecond

// lose begins an outage. It returns an error if the run should end instead: a
// device that never worked will not be mended by opening it again.
func (r *Radio) lose(cause error) error {
	if r.ctx.Err() != nil {
		return io.EOF
	}
	if !r.worked {
		return fmt.Errorf("the radio did not start: %w", cause)
	}
	lost := r.session
	r.session = nil
	r.connected.Store(false)
	r.counts[Outage].Add(1)
	r.notify(event.Event{Kind: EventLost, Level: event.Warning, Node: event.Radio, Text: "the radio is lost, and will be reopened", Reason: cause.Error()})
	r.workers.Go(func() {
		_ = lost.close() // it has failed already
		r.reopen()
	})
	return nil
}

func (r *Radio) reopen() {
	for told := false; ; {
		select {
		case <-r.ctx.Done():
			return
		case <-time.After(reopenPause):
		}
		s, err := r.openSession()
		if err == nil {
			r.reopened <- s
			return
		}
		if !told && r.ctx.Err() == nil {
			told = true
			r.notify(event.Event{Kind: EventLost, Level: event.Warning, Node: event.Radio, Text: "still trying to reopen the radio", Reason: err.Error()})
		}
	}
}

// sitOut passes one block of an outage by the host's clock, so that System Time and every timer carry on.
func (r *Radio) sitOut(block int64, mayJump bool) {
	if behind := r.heard + samplesIn(time.Since(r.heardAt)) - r.next; mayJump && behind > 8*block {
		r.next += behind - behind%block
	}
	time.Sleep(span(r.next+block-r.heard) - time.Since(r.heardAt))
	select {
	case r.session = <-r.reopened:
		r.connected.Store(true)
		r.notify(event.Event{Kind: EventBack, Node: event.Radio, Text: "the radio is back"})
	default:
	}
}

// watchLock asks for the clock's lock off the radio loop, since that is a trip to the device.
func (r *Radio) watchLock(s *session) {
	for range s.checkLock {
		locked, err := s.device.Locked()
		switch {
		case err != nil || r.unlocked.Swap(!locked) != locked:
			// Nothing has changed, or the radio loop is about to find the device gone.
		case locked:
			r.notify(event.Event{Kind: EventLocked, Node: event.Radio, Text: "the clock is locked again"})
		default:
			r.counts[LockLost].Add(1)
			r.notify(event.Event{Kind: EventUnlocked, Level: event.Warning, Node: event.Radio,
				Text: "the clock has lost its lock, and the cell is drifting", Reason: LockLost.Cure()})
		}
	}
}
