package bsc

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
)

// ackHold is how long an acknowledgement waits for a message to ride on. A
// handset goes back to sleep once it is acknowledged, so an answer that misses
// this has to wait for its slot.
const ackHold = 60 * time.Millisecond

// owedAck is an acknowledgement that no message has carried yet.
type owedAck struct {
	msgSeq uint8
	timer  *task.Timer
}

func (c *Controller) oweAck(h *handset, msgSeq uint8) {
	if h.owed != nil {
		h.owed.timer.Stop() // the handset has given up on the earlier message
	}
	h.owed = &owedAck{msgSeq: msgSeq, timer: c.loop.After(ackHold, func() {
		c.tell(h, &message.Order{Code: message.OrderAcknowledgement})
	})}
}

// acknowledgeAgain answers a repeated probe. It shows that the message with the
// acknowledgement was lost, so that whole message goes again.
func (c *Controller) acknowledgeAgain(h *handset, msgSeq uint8) {
	switch last := h.answer; {
	case h.owed != nil:
	case last == nil || last.arq.AckSeq != msgSeq:
		c.oweAck(h, msgSeq)
	case !last.item.Queued():
		last.item.Deadline = c.now() + c.config.AccessPatience()
		c.submit(last)
	}
}
