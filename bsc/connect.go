package bsc

import (
	"errors"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/bsc/internal/tch"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	// An assignment goes again at this interval until the handset appears.
	assignmentRepeat = 800 * time.Millisecond
	// The search lasts the first span from the handset's latest request, and the second in all.
	preambleWait    = 5 * time.Second
	maxPreambleWait = 15 * time.Second
)

var (
	errNotWaiting = errors.New("the handset is not waiting for a channel")
	errNoStation  = fmt.Errorf("%w: the cell has no channel elements", a1.ErrNoChannel)
	errBeganAgain = errors.New("the handset left and began another call")
)

// Connect implements a1.Services.
func (c *Controller) Connect(t *task.Task, who a1.Handset, setup a1.Setup, party a1.Party) (a1.Call, error) {
	h := c.handsetFor(who)
	wish := h.wish
	if wish == nil {
		return nil, errNotWaiting
	}
	call, err := c.seize(t, h, wish, setup, party)
	if err == nil {
		c.assign(t, call)
		err = call.Establish(t)
	}
	if h.wish == wish {
		if h.wish = nil; err != nil && c.loop.Now().Before(h.upUntil) {
			c.turnAway(h, wish, setup.Emergency)
		}
	}
	if err != nil {
		return nil, err
	}
	return call.Channel, nil
}

// assign sends the handset to its channel, and gives way until it is there or the channel is abandoned.
func (c *Controller) assign(t *task.Task, call *call) {
	h, began := call.handset, c.loop.Now()
	for call.askedAt = began; call.Assigned(); call.AwaitHandset(t, assignmentRepeat) {
		if now := c.loop.Now(); now.Sub(call.askedAt) >= preambleWait || now.Sub(began) >= maxPreambleWait {
			call.Abandon(fmt.Errorf("timed out after %v waiting for the handset's preamble on the traffic channel: %w", preambleWait, a1.ErrNoAnswer))
			break
		}
		c.sendAssignment(call)
	}
	c.withdrawAssignment(call)
	if !call.Ending() {
		h.upUntil, h.received = time.Time{}, [8]bool{}
		for _, inbox := range h.listeners {
			inbox.Put(news{err: errOnChannel})
		}
	}
}

// sendAssignment asks for no acknowledgement: the preamble is the proof.
func (c *Controller) sendAssignment(call *call) {
	if out := call.sending; out != nil && call.handset.owed == nil && (out.item == nil || out.item.Queued()) {
		return // the last has yet to go
	}
	c.withdrawAssignment(call)
	call.sending = &outgoing{to: call.handset, message: call.assignment, urgent: call.emergency}
	c.send(call.sending)
}

// withdrawAssignment also keeps a repeated probe from bringing it back.
func (c *Controller) withdrawAssignment(call *call) {
	out := call.sending
	if out == nil {
		return
	}
	out.held.Stop()
	c.paging.Cancel(out.item)
	if call.sending = nil; call.handset.answer == out {
		call.handset.answer = nil
	}
}

func (c *Controller) turnAway(h *handset, wish *tch.Wish, urgent bool) {
	order := &message.Order{Code: message.OrderReorder}
	if wish.Summoned {
		order.Code = message.OrderRelease
	}
	c.send(&outgoing{to: h, message: order, urgent: urgent})
	h.upUntil = time.Time{}
}

// Dismiss implements a1.Services.
func (c *Controller) Dismiss(who a1.Handset) { c.release(c.handsetFor(who)) }

// noteWish takes an Origination or a Page Response. It reports whether the
// handset only asks again for a channel that is already on its way.
func (c *Controller) noteWish(h *handset, wish tch.Wish) (repeated bool) {
	same := h.wish != nil && *h.wish == wish
	if !same {
		h.wish = &wish
	}
	h.upUntil = c.loop.Now().Add(assignmentWait)
	switch call := c.callOf(h); {
	case call == nil || !call.SettingUp():
	case same && call.Assigned():
		call.askedAt = c.loop.Now()
		c.sendAssignment(call)
		return true
	case same:
		call.Abandon(errors.New("the handset went back to the access channel"))
		return true
	default:
		call.Abandon(errBeganAgain)
	}
	return false
}

// noteReject ends a set-up whose assignment the handset will not take.
func (c *Controller) noteReject(h *handset, reject *message.Order) {
	if call := c.callOf(h); call != nil && call.Assigned() && tch.Rejects(reject, call.assignment, message.PagingChannel) {
		call.Abandon(fmt.Errorf("%w: it answered the %s Message with %s", a1.ErrRefused, call.assignment.Name(), reject.Describe(message.AccessChannel)))
	}
}

func wishOf(m message.Message) tch.Wish {
	switch m := m.(type) {
	case *message.Origination:
		wish := tch.Wish{Asked: a1.Voice8k, Digits: m.Digits, MoreDigits: m.MoreFields, SRID: m.SRID, Radio: m.Radio}
		if m.SpecialService {
			wish.Asked = a1.ServiceOption(m.ServiceOption)
		}
		return wish
	case *message.PageResponse:
		return tch.Wish{Summoned: true, Asked: a1.ServiceOption(m.ServiceOption), Radio: m.Radio}
	}
	return tch.Wish{}
}
