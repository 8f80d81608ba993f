package bsc

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/bsc/internal/tch"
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

var errOnChannel = errors.New("the handset is in a call")

// channelOf returns the handset's traffic channel, or nil. It waits out a set-up or a release.
func (c *Controller) channelOf(t *task.Task, h *handset) *tch.Channel {
	for call := c.callOf(h); call != nil; call = c.callOf(h) {
		if call.Settle(t) {
			return call.Channel
		}
	}
	return nil
}

// ask sends a request that does no harm twice to wherever the handset is, and
// follows the handset if it enters or leaves a call before it has answered.
func (c *Controller) ask(t *task.Task, h *handset, m message.Message, answers func(message.Message) bool) (answer message.Message, err error) {
	const maxMoves = 3
	for range maxMoves {
		if channel := c.channelOf(t, h); channel != nil {
			answer, err = channel.Ask(t, m, answers)
		} else {
			answer, err = c.request(t, h, m, answers)
		}
		if !errors.Is(err, errOnChannel) && !errors.Is(err, tch.ErrEnded) {
			return answer, err
		}
	}
	return nil, a1.ErrNoAnswer
}

// request sends m on the paging channel until the handset acknowledges it, and returns
// the first message that answers it. It fails with a1.ErrRefused, ErrNoAnswer, ErrBusy or errOnChannel.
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
		case errors.Is(got.err, errOnChannel), got.err != nil && deadline.IsZero() && !out.arq.ValidAck:
			return nil, got.err
		case got.pdu == nil:
			// One that was shed with its acknowledgement goes again when the handset repeats its probe.
			if deadline.IsZero() {
				deadline = c.loop.Now().Add(answerWait)
			}
			retryAt = c.loop.Now().Add(retryWait)
		case answers(got.pdu.Message):
			return got.pdu.Message, nil
		case tch.Rejects(got.pdu.Message, m, message.PagingChannel):
			return nil, a1.ErrRefused
		case out.acknowledgedBy(got.pdu):
			retryAt = time.Time{}
		}
	}
}
