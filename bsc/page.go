package bsc

import (
	"errors"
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

// Page implements a1.Controller. A handset in a call is asked on its channel.
func (c *Controller) Page(t *task.Task, who a1.Handset) error {
	h := c.handsetFor(who)
	for {
		if channel := c.channelOf(t, h); channel != nil {
			_, err := channel.Ask(t, &message.Order{Code: message.OrderPilotMeasurement}, nil)
			return err
		}
		_, err := c.page(t, h, 0)
		if err == nil && c.callOf(h) == nil && h.paged == 0 {
			c.release(h)
		}
		if !errors.Is(err, errOnChannel) {
			return err
		}
	}
}

// Summon implements a1.Services.
func (c *Controller) Summon(t *task.Task, who a1.Handset, option a1.ServiceOption) (a1.Access, error) {
	if err := c.trafficCell().Check(); err != nil {
		return a1.Access{}, err
	}
	h := c.handsetFor(who)
	if c.channelOf(t, h) != nil {
		return a1.Access{}, errOnChannel
	}
	response, err := c.page(t, h, option)
	if err != nil {
		return a1.Access{}, err
	}
	access := c.accessOf(response)
	access.Handset = h.as(response.MSID.Identity(c.cell))
	return access, nil
}

// page returns the handset's Page Response. With option 0 the page names none.
func (c *Controller) page(t *task.Task, h *handset, option a1.ServiceOption) (response *lac.AccessPDU, err error) {
	inbox, stop := h.listen()
	defer stop()
	h.paged++
	defer func() { h.paged-- }()

	for attempt := 1; attempt <= pageAttempts; attempt++ {
		wait := pageRepeatWait
		if attempt == pageAttempts {
			wait = pageFinalWait
		}
		out := &outgoing{to: h, option: option, arq: lac.ARQ{AckReq: true}, inbox: inbox}
		if response, err = c.pageOnce(t, out, wait); err == nil || errors.Is(err, errOnChannel) {
			break
		}
		h.useTMSI = false // it may have lost its TMSI; it always answers to its IMSI
	}
	return response, err
}

func (c *Controller) pageOnce(t *task.Task, out *outgoing, wait time.Duration) (*lac.AccessPDU, error) {
	c.send(out)
	defer c.withdraw(out)

	var deadline time.Time // none until the scheduler reports, which it always does
	for {
		switch got, ok := out.inbox.Until(t, deadline); {
		case !ok:
			return nil, a1.ErrNoAnswer
		case got.err != nil:
			return nil, got.err
		case got.sent:
			deadline = c.loop.Now().Add(wait)
		case is[*message.PageResponse](got.pdu.Message):
			return got.pdu, nil
		}
	}
}

// release lets a handset that waits for a channel go back to sleep.
func (c *Controller) release(h *handset) {
	c.tell(h, &message.Order{Code: message.OrderRelease})
	h.upUntil, h.wish = time.Time{}, nil
}
