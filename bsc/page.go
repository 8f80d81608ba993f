package bsc

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	pageAttempts = 3
	// A page is queued again after the first span, which is in time for the next
	// slot of the shortest cycle. After the last page the wait is the second.
	pageRepeatWait = 1100 * time.Millisecond
	pageFinalWait  = 3 * time.Second
)

// Page implements a1.Controller.
func (c *Controller) Page(t *task.Task, who a1.Handset) error {
	h := c.handsetFor(who)
	inbox, stop := h.listen()
	defer stop()
	h.paged++
	defer func() { h.paged-- }()

	var err error
	for attempt := 1; attempt <= pageAttempts; attempt++ {
		wait := pageRepeatWait
		if attempt == pageAttempts {
			wait = pageFinalWait
		}
		if err = c.pageOnce(t, h, inbox, wait); err == nil {
			c.release(h)
			return nil
		}
		h.useTMSI = false // it may have lost its TMSI; it always answers to its IMSI
	}
	return err
}

func (c *Controller) pageOnce(t *task.Task, h *handset, inbox *task.Mailbox[news], wait time.Duration) error {
	out := &outgoing{to: h, arq: lac.ARQ{AckReq: true}, inbox: inbox}
	c.send(out)
	defer c.withdraw(out)

	var deadline time.Time // none until the scheduler reports, which it always does
	for {
		switch got, ok := inbox.Until(t, deadline); {
		case !ok:
			return a1.ErrNoAnswer
		case got.err != nil:
			return got.err
		case got.sent:
			deadline = c.loop.Now().Add(wait)
		case isPageResponse(got.pdu.Message):
			return nil
		}
	}
}

func isPageResponse(m message.Message) bool {
	_, ok := m.(*message.PageResponse)
	return ok
}

// release lets a handset that waits for a channel go back to sleep.
func (c *Controller) release(h *handset) {
	c.tell(h, &message.Order{Code: message.OrderRelease})
	h.upUntil = time.Time{}
}
