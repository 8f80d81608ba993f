package bsc

import (
	"github.com/cdma1x/cdma1x/bsc/internal/pch"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// A message that has not started within this, or two of its handset's cycles more, is dropped.
const queuePatience = 2 * systime.Second

// outgoing is a directed message or a page on its way to one handset.
type outgoing struct {
	to      *handset
	message message.Message  // nil for a page
	option  a1.ServiceOption // that a page names, if any
	urgent  bool
	arq     lac.ARQ
	inbox   *task.Mailbox[news] // hears its fate; may be nil

	held *task.Timer // while it waits for a free MSG_SEQ
	item *pch.Item[lac.Page]

	pagedAwake bool // a page to a handset that listens to every slot
}

// tell sends a message that needs no answer.
func (c *Controller) tell(h *handset, m message.Message) { c.send(&outgoing{to: h, message: m}) }

// send queues a message for when its handset will be listening. The message
// carries any acknowledgement that the handset is owed.
func (c *Controller) send(out *outgoing) {
	h, now := out.to, c.loop.Now()
	address := c.pageAddressOf(h)
	if out.message != nil {
		address = c.addressOf(h)
	}
	numbers := c.numbers.counter(address, out.arq.AckReq)
	// A bare acknowledgement works even when it is taken for a repeat.
	if wait := numbers.free[numbers.next].Sub(now); wait > 0 && !isBareAck(out.message) {
		out.held = c.loop.After(wait, func() { c.send(out) })
		return
	}
	out.arq.MsgSeq = numbers.take()
	out.item = &pch.Item[lac.Page]{Deadline: c.now() + queuePatience, Audience: h.audience(), Urgent: out.urgent}
	expected := now

	switch wakes := c.wakes(h); {
	case h.owed != nil && out.message != nil:
		out.arq.ValidAck, out.arq.AckSeq = true, h.owed.msgSeq
		out.item.Deadline = c.now() + c.config.AccessPatience()
		h.owed.timer.Stop()
		h.owed, h.answer = nil, out
	case wakes != nil:
		out.item.NextSlot = wakes
		out.item.Deadline += 2 * slotCycle(h.SlotCycleIndex)
		expected = now.Add(slotCycle(h.SlotCycleIndex).Duration())
	}
	numbers.sentAt(out.arq.MsgSeq, expected)

	if out.message == nil {
		out.pagedAwake = out.item.NextSlot == nil
		out.item.Record = lac.Page{MsgSeq: out.arq.MsgSeq, Address: address, SDUIncluded: out.option != 0, ServiceOption: uint16(out.option)}
	} else {
		var err error
		directed := []lac.Directed{{ARQ: out.arq, Address: address, Message: out.message}}
		if out.item.Octets, err = lac.EncodePaging(lac.PagingPDU{Directed: directed}, c.cell); err != nil {
			out.report(news{err: err})
			return
		}
	}
	out.item.Done = func(sent *pch.Sent) {
		if sent == nil {
			out.report(news{err: a1.ErrBusy})
			return
		}
		numbers.sentAt(out.arq.MsgSeq, sent.End.Time())
		c.reportSent(out, sent)
		out.report(news{sent: true})
	}
	c.submit(out)
}

// wakes returns when a sleeping handset listens, or nil for one that is awake.
func (c *Controller) wakes(h *handset) func(from int64) int64 {
	if !h.Slotted || h.MIN.IsZero() || c.loop.Now().Before(h.upUntil) {
		return nil
	}
	number, index := h.MIN, h.SlotCycleIndex
	return func(from int64) int64 { return number.NextSlot(from, index) }
}

func (c *Controller) submit(out *outgoing) {
	if err := c.paging.Submit(out.item); err != nil {
		out.report(news{err: a1.ErrBusy})
	}
}

// withdraw drops a message that is no longer wanted, unless a handset is
// waiting for the acknowledgement in it.
func (c *Controller) withdraw(out *outgoing) {
	out.inbox = nil
	out.held.Stop()
	if !out.arq.ValidAck {
		c.paging.Cancel(out.item)
	}
}

func (out *outgoing) report(fate news) {
	if out.inbox != nil {
		out.inbox.Put(fate)
	}
}

// acknowledgedBy reports whether pdu shows that the handset got the message.
func (out *outgoing) acknowledgedBy(pdu *lac.AccessPDU) bool {
	return out.item != nil && !out.item.Queued() && pdu.ValidAck && pdu.AckSeq == out.arq.MsgSeq
}

func isBareAck(m message.Message) bool {
	order, ok := m.(*message.Order)
	return ok && order.Code == message.OrderAcknowledgement
}

func slotCycle(index uint8) systime.Chips { return 16 * systime.Slot << index }
