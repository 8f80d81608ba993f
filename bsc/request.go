package bsc

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	// answerWait is the local timer of X.S0008 5.1, note 1. It starts when the request is first sent.
	answerWait = 5 * time.Second
	// retryWait is how long a request may go unacknowledged before it is sent again.
	retryWait = 2 * time.Second
)

// request sends m until the handset acknowledges it, and returns the first
// message that answers it. It fails with a1.ErrRefused, ErrNoAnswer or ErrBusy.
func (c *Controller) request(t *task.Task, h *handset, m message.Message, answers func(message.Message) bool) (message.Message, error) {
	inbox, stop := h.listen()
	defer stop()
	var out *outgoing
	send := func() {
		out = &outgoing{to: h, message: m, arq: lac.ARQ{AckReq: true}, inbox: inbox}
		c.send(out)
	}
	send()
	defer func() { c.withdraw(out) }()

	var deadline, retryAt time.Time // none until the scheduler reports, which it always does
	for {
		until, retrying := deadline, !retryAt.IsZero() && retryAt.Before(deadline)
		if retrying {
			until = retryAt
		}
		switch got, ok := inbox.Until(t, until); {
		case !ok && retrying:
			retryAt = time.Time{}
			c.withdraw(out)
			send()
		case !ok:
			return nil, a1.ErrNoAnswer
		case got.err != nil && deadline.IsZero() && !out.arq.ValidAck:
			return nil, got.err
		case got.pdu == nil:
			// One that was shed with its acknowledgement goes again when the handset repeats its probe.
			if deadline.IsZero() {
				deadline = c.loop.Now().Add(answerWait)
			}
			retryAt = c.loop.Now().Add(retryWait)
		case answers(got.pdu.Message):
			return got.pdu.Message, nil
		case rejects(got.pdu.Message, m):
			return nil, a1.ErrRefused
		case out.acknowledgedBy(got.pdu):
			retryAt = time.Time{}
		}
	}
}

// rejects reports whether answer is a Mobile Station Reject Order for a message like m.
func rejects(answer, m message.Message) bool {
	order, ok := answer.(*message.Order)
	id, err := message.PagingChannel.ID(m)
	return ok && err == nil && order.Code == message.OrderReject && order.RejectedType == id
}
