package sip

import (
	"context"
	"errors"
	"time"

	"github.com/emiago/diago"

	"github.com/cdma1x/cdma1x/msc/evrc"
	"github.com/cdma1x/cdma1x/msc/internal/jitter"
)

// EventKind is what the peer did.
type EventKind int

// The kinds. Ringing and Answered come only in a call that we made.
const (
	Ringing EventKind = iota
	Answered
	Pressed
	Ended
)

// Event is news of a call. Ended comes once, and not after HangUp.
type Event struct {
	Kind EventKind
	Key  byte
	// Status is OK if the peer hung up, Cancelled if it gave up, or how the call failed.
	Status Status
	// Reason is set for a failure that is not the peer's answer.
	Reason string
}

// Call is one dialog with its media.
type Call struct {
	// Caller and Called are keys of a telephone, or empty.
	Caller, Called string

	agent    *Agent
	notify   func(Event)
	wanted   context.Context // done once our side has hung up
	hangUp   context.CancelCauseFunc
	ring     chan struct{}
	answer   chan struct{}
	outgoing chan evrc.Frame
	keys     chan byte
	incoming jitter.Buffer
}

// refusal is the cause of a call's context.
type refusal Status

func (r refusal) Error() string { return Status(r).String() }

func (a *Agent) newCall(caller, called string) *Call {
	c := &Call{
		Caller: caller, Called: called, agent: a, ring: make(chan struct{}, 1), answer: make(chan struct{}, 1),
		outgoing: make(chan evrc.Frame, 50), keys: make(chan byte, 64),
	}
	c.wanted, c.hangUp = context.WithCancelCause(a.closing)
	return c
}

func offer[T any](queue chan T, value T) {
	select {
	case queue <- value:
	default:
	}
}

// Ring tells a caller that the called party is being alerted.
func (c *Call) Ring() { offer(c.ring, struct{}{}) }

// Answer accepts a call that came in.
func (c *Call) Answer() { offer(c.answer, struct{}{}) }

// HangUp ends the call at any stage. status is for a caller that has had no answer yet.
func (c *Call) HangUp(status Status) { c.hangUp(refusal(status)) }

// Send queues a frame. Beyond a second's worth it is dropped.
func (c *Call) Send(frame *evrc.Frame) { offer(c.outgoing, *frame) }

// Press queues a key, which takes the place of the next 200 ms of frames.
func (c *Call) Press(key byte) { offer(c.keys, key) }

// Receive gives the peer's next frame.
func (c *Call) Receive(frame *evrc.Frame) { c.incoming.Get(frame) }

func (c *Call) end(status Status, reason string) {
	if c.wanted.Err() == nil {
		c.hangUp(nil)
		c.notify(Event{Kind: Ended, Status: status, Reason: reason})
	}
}

func (c *Call) refusal() Status {
	status := refusal(ServiceUnavailable)
	errors.As(context.Cause(c.wanted), &status)
	return Status(status)
}

// dialog is an answered call, whichever side made it.
type dialog interface {
	Context() context.Context
	Hangup(context.Context) error
}

// talk carries the media until either side hangs up.
func (c *Call) talk(d dialog, media *diago.DialogMedia) {
	heard, deaf := make(chan struct{}, 1), make(chan struct{})
	go func() {
		defer close(deaf)
		c.listen(media, heard)
	}()
	defer func() {
		_ = media.Close()
		<-deaf
	}()
	// A peer that has lost its power says no goodbye. One that holds the call is silent too, but seldom so long.
	const patience = 10 * time.Minute
	vanished := time.NewTimer(patience)
	defer vanished.Stop()
	s := newSender(c.keys)
	for {
		select {
		case frame := <-c.outgoing:
			s.send(media.RTPSession(), &frame)
		case <-heard:
			vanished.Reset(patience)
		case <-vanished.C:
			c.end(Timeout, "the SIP peer sent no sound for 10 minutes")
		case <-d.Context().Done():
			c.end(OK, "")
			return
		case <-c.wanted.Done():
			bye(d)
			return
		}
	}
}

func bye(d dialog) {
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	_ = d.Hangup(ctx) // the call is over, whatever the peer says
}
