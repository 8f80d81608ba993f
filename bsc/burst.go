package bsc

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/bsc/internal/tch"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	burstRepeatWait = 900 * time.Millisecond
	// A repeat must start this long before the handset's duplicate window closes.
	repeatMargin = 200 * time.Millisecond
)

// SendBurst implements a1.Services.
func (c *Controller) SendBurst(t *task.Task, who a1.Handset, transport []byte) error {
	h := c.handsetFor(who)
	m := &message.DataBurst{MsgNumber: 1, BurstType: message.BurstSMS, NumMsgs: 1, Data: transport}
	for {
		if channel := c.channelOf(t, h); channel != nil {
			_, err := channel.Ask(t, m, nil)
			return err
		}
		octets, err := lac.EncodePaging(lac.PagingPDU{Directed: []lac.Directed{{Address: c.addressOf(h), Message: m}}}, c.cell)
		if err != nil || len(octets) > c.paging.MaxOctets() {
			return a1.ErrTooLong
		}
		if err := c.deliver(t, h, m); !errors.Is(err, errOnChannel) {
			return err
		}
	}
}

// deliver sends m on the paging channel, and waits for its acknowledgement. Unlike
// a request, it goes again only while the handset would know it for a duplicate.
func (c *Controller) deliver(t *task.Task, h *handset, m message.Message) error {
	inbox, stop := h.listen()
	defer stop()
	out := &outgoing{to: h, message: m, arq: lac.ARQ{AckReq: true}, inbox: inbox}
	c.send(out)
	defer c.withdraw(out)

	var first, until time.Time // zero until the scheduler reports, which it always does
	for {
		switch got, ok := inbox.Until(t, until); {
		case !ok && c.loop.Now().Sub(first) >= answerWait:
			return a1.ErrNoAnswer
		case !ok:
			until = first.Add(answerWait)
			c.repeat(out, systime.FromTime(first.Add(duplicateWindow-repeatMargin)))
		case got.err != nil && (first.IsZero() || errors.Is(got.err, errOnChannel)):
			return got.err
		case got.sent:
			if first.IsZero() {
				first = c.loop.Now()
			}
			until = c.loop.Now().Add(burstRepeatWait)
		case got.pdu == nil || first.IsZero():
		case tch.Rejects(got.pdu.Message, m, message.PagingChannel):
			return a1.ErrRefused
		case got.pdu.ValidAck && got.pdu.AckSeq == out.arq.MsgSeq:
			return nil
		}
	}
}

// repeat sends a message again under its own number, if the handset listens before the deadline.
func (c *Controller) repeat(out *outgoing, deadline systime.Chips) {
	if out.item.Queued() {
		return
	}
	start := c.now()
	if out.item.NextSlot = c.wakes(out.to); out.item.NextSlot != nil {
		start = systime.Chips(out.item.NextSlot(int64(start/systime.Slot)+2)) * systime.Slot
	}
	if out.item.Deadline = deadline; start <= deadline {
		c.submit(out)
	}
}
