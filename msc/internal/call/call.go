// Package call is call control. A call joins two legs, and knows nothing of what
// they are: a handset's channel, an echo, a meter or a vocoder. It belongs to the signalling loop.
package call

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// Leg is one end of a call, as the call sees it. None of its methods may wait.
type Leg interface {
	// Progress says that the other end is ringing, or that the call was answered.
	Progress(State)
	// Speak gives 20 ms from the other end, in the call's service option.
	Speak(a1.Packet)
	// Digit gives a key that was pressed at the other end.
	Digit(key byte)
	// Release comes once, whichever end it was that ended the call.
	Release(store.CallCause)
}

// Radio is a leg that has a traffic channel, or may get one.
type Radio interface {
	// Stats returns the zero value while there is no channel.
	Stats() a1.CallStats
}

// State is how far a call has come.
type State string

// The states.
const (
	SettingUp State = "setting_up"
	Ringing   State = "ringing"
	Connected State = "connected"
	Over      State = "ended"
)

// Status describes a call, live or lately ended.
type Status struct {
	store.CallRecord
	State State `json:"state"`
	// CallerChannel and CalleeChannel are zero for an end that has no traffic channel.
	CallerChannel a1.CallStats `json:"caller_channel,omitzero"`
	CalleeChannel a1.CallStats `json:"callee_channel,omitzero"`
	// Loopback is set in a loopback call.
	Loopback *Measurement `json:"loopback,omitempty"`
}

// Call is one call.
type Call struct {
	control        *Control
	status         Status
	caller, callee End
	timer          *task.Timer
	tap            Tap
	keep           bool
	settled, over  Latch
}

// End is the call as one of its legs sees it. After the call its methods do nothing.
type End struct {
	*Call
	// Party is this end in the record, for its leg to fill in.
	Party *store.CallParty
	stats *a1.CallStats
	other *End
	leg   Leg
}

// Caller returns the end that began the call.
func (c *Call) Caller() *End { return &c.caller }

// Callee returns the other end.
func (c *Call) Callee() *End { return &c.callee }

// ID returns the call's number.
func (c *Call) ID() int64 { return c.status.ID }

// State returns how far the call has come.
func (c *Call) State() State { return c.status.State }

// Option returns the service option of the call's packets.
func (c *Call) Option() a1.ServiceOption { return c.status.Option }

// SetOption notes the service option that was connected.
func (c *Call) SetOption(option a1.ServiceOption) { c.status.Option = option }

// Emergency reports whether an emergency number was dialled.
func (c *Call) Emergency() bool { return c.status.Emergency }

// SetEmergency marks an emergency call.
func (c *Call) SetEmergency() { c.status.Emergency = true }

// Join gives the end its leg.
func (e *End) Join(leg Leg) {
	if e.leg = leg; e.State() == Over {
		e.leg = nil
		leg.Release(e.status.Cause)
	}
}

// Speech passes a packet to the other end, once the call has been answered.
func (e *End) Speech(p a1.Packet) {
	if e.State() != Connected {
		return
	}
	if e.tap != nil {
		e.tap.Speech(e == &e.caller, p)
	}
	e.other.leg.Speak(p)
}

// Digit reports a key, and passes it to the other end once the call has been answered.
func (e *End) Digit(key byte) {
	if e.State() == Over {
		return
	}
	e.emit(event.Event{Kind: DTMF, Identity: e.Party.Identity, Text: fmt.Sprintf("key %c pressed", key)})
	if e.State() == Connected {
		e.other.leg.Digit(key)
	}
}

// HangUp ends the call at this end's wish.
func (e *End) HangUp() {
	switch isCaller := e == &e.caller; {
	case e.State() == Connected && isCaller:
		e.Finish(store.CallNormal, "the caller hung up")
	case e.State() == Connected:
		e.Finish(store.CallNormal, "the called party hung up")
	case isCaller:
		e.Finish(store.CallCancelled, "the caller hung up before an answer")
	default:
		e.Finish(store.CallDeclined, "the called party declined the call")
	}
}

// Clear ends the call at the wish of neither end.
func (c *Call) Clear(reason string) {
	if c.State() == Connected {
		c.Finish(store.CallNormal, reason)
	} else {
		c.Finish(store.CallCancelled, reason)
	}
}

// Ring says that the callee is being alerted, and allows it that long to answer.
func (c *Call) Ring(patience time.Duration) {
	if c.State() != SettingUp {
		return
	}
	c.status.State = Ringing
	c.finishAfter(patience, store.CallNoAnswer, fmt.Sprintf("nobody answered within %v", patience))
	c.caller.leg.Progress(Ringing)
}

// Answer connects the two legs, which must both have joined.
func (c *Call) Answer() {
	if c.State() == Connected || c.State() == Over {
		return
	}
	c.timer.Stop()
	c.status.State, c.status.Answered = Connected, c.control.loop.Now()
	c.announce(Answered, "answered", "")
	if c.control.tapper != nil {
		c.tap = c.control.tapper(c)
	}
	c.caller.leg.Progress(Connected)
	c.callee.leg.Progress(Connected)
	c.settled.Open()
}

// Limit ends a connected call after d.
func (c *Call) Limit(d time.Duration) {
	if c.State() == Connected {
		c.finishAfter(d, store.CallNormal, fmt.Sprintf("it had lasted its %v", d))
	}
}

func (c *Call) finishAfter(d time.Duration, cause store.CallCause, reason string) {
	c.timer.Stop()
	c.timer = c.control.loop.After(d, func() { c.Finish(cause, reason) })
}

// Finish ends the call and releases both legs. Only the first cause counts.
func (c *Call) Finish(cause store.CallCause, reason string) {
	if c.State() == Over {
		return
	}
	c.timer.Stop()
	c.measure()
	kind, text := Ended, "ended"
	if c.State() == SettingUp && cause != store.CallCancelled && cause != store.CallDeclined && cause != store.CallDropped {
		kind, text = Refused, "refused"
	}
	s := &c.status
	s.State, s.Ended, s.Cause, s.Reason = Over, c.control.loop.Now(), cause, reason
	if !s.Answered.IsZero() {
		text += " after " + s.Duration().Round(100*time.Millisecond).String()
	}
	if s.Loopback != nil && !s.Answered.IsZero() {
		text += ": " + s.Loopback.String()
	}
	c.announce(kind, text, reason)
	for _, e := range []*End{&c.caller, &c.callee} {
		if leg := e.leg; leg != nil {
			e.leg = nil
			leg.Release(cause)
		}
	}
	if c.tap != nil {
		c.tap.Close()
		c.tap = nil
	}
	c.control.retire(c)
	if c.keep {
		c.control.save(s.CallRecord)
	}
	c.settled.Open()
	c.over.Open()
}

// Keep has the call's record stored, now or when it ends. Without it there is
// none, so that a handset must be known before its identity can reach the disk.
func (c *Call) Keep() {
	if !c.keep && c.State() == Over {
		c.control.save(c.status.CallRecord)
	}
	c.keep = true
}

// AwaitAnswer gives way until the call is answered or over.
func (c *Call) AwaitAnswer(t *task.Task) { c.settled.Wait(t, task.Forever) }

// AwaitEnd gives way until the call is over, or for at most timeout.
func (c *Call) AwaitEnd(t *task.Task, timeout time.Duration) { c.over.Wait(t, timeout) }

// Status returns the call as it is now.
func (c *Call) Status() Status {
	c.measure()
	return c.status
}

func (c *Call) measure() {
	for _, e := range []*End{&c.caller, &c.callee} {
		radio, ok := e.leg.(Radio)
		if !ok {
			continue
		}
		s := radio.Stats()
		*e.stats, e.Party.RC = s, s.RC
		e.Party.Forward = store.FrameCount{Frames: s.ForwardFrames, Errors: s.ForwardErrors}
		e.Party.Reverse = store.FrameCount{Frames: s.ReverseFrames, Errors: s.ReverseErrors}
		if meter, ok := e.other.leg.(*loopback); ok {
			m := meter.measurement()
			c.status.Loopback, e.Party.Forward, e.Party.Reverse = &m, m.Forward, m.Reverse
		}
	}
}
