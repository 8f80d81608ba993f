package tch

import (
	"errors"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/fch"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	// answerWait runs from a request's acknowledgement to its answer.
	answerWait = 5 * time.Second
	// linkWait bounds the wait for the acknowledgement, which a long message beside speech makes slow.
	linkWait = 15 * time.Second
)

// ErrEnded is the a1.ErrNoAnswer of a request whose channel has ended.
var ErrEnded = fmt.Errorf("%w before its call ended", a1.ErrNoAnswer)

// send queues m until it is acknowledged. If it never is, the channel is lost.
func (ch *Channel) send(m message.Message, acknowledged func()) error {
	err := ch.link.Send(m, func(ok bool) {
		switch {
		case !ok:
			ch.Abandon(fmt.Errorf("the handset did not acknowledge the %s Message", m.Name()))
		case acknowledged != nil:
			acknowledged()
		}
	})
	switch {
	case errors.Is(err, lac.ErrLength):
		return fmt.Errorf("%w, and for a traffic channel", a1.ErrTooLong)
	case errors.Is(err, fch.ErrFull):
		return fmt.Errorf("%w: %w", a1.ErrBusy, err)
	}
	return err
}

// sendFor is send with the acknowledgement as news, after the message that carried it.
func (ch *Channel) sendFor(inbox *task.Mailbox[news], m message.Message) error {
	return ch.send(m, func() { ch.loop.After(0, func() { inbox.Put(news{acknowledged: true}) }) })
}

// Ask sends m and returns the first message that answers it or, if answers is
// nil, waits for its acknowledgement. Its errors are those of a1.Services.
func (ch *Channel) Ask(t *task.Task, m message.Message, answers func(message.Message) bool) (message.Message, error) {
	if ch.Ending() {
		return nil, ErrEnded
	}
	inbox := ch.listen()
	defer ch.stopListening(inbox)
	if err := ch.sendFor(inbox, m); err != nil {
		return nil, err
	}
	for deadline := ch.loop.Now().Add(linkWait); ; {
		switch got, ok := inbox.Until(t, deadline); {
		case !ok:
			return nil, a1.ErrNoAnswer
		case got.acknowledged && answers == nil:
			return nil, nil
		case got.acknowledged:
			deadline = ch.loop.Now().Add(answerWait)
		case got.message != nil && answers != nil && answers(got.message):
			return got.message, nil
		case Rejects(got.message, m, message.ForwardTrafficChannel):
			return nil, a1.ErrRefused
		case ch.Ending() && inbox.Len() == 0:
			return nil, ErrEnded
		}
	}
}

// Rejects reports whether answer is a Mobile Station Reject Order for a message like m, sent on that channel.
func Rejects(answer, m message.Message, channel message.Channel) bool {
	reject := OrderIn(answer, message.OrderReject)
	id, err := channel.ID(m)
	if reject == nil || err != nil || reject.RejectedType != id {
		return false
	}
	order, isOrder := m.(*message.Order)
	return !isOrder || order.Code == reject.RejectedOrder
}

// OrderIn returns m if it is an order with that code, or nil.
func OrderIn(m message.Message, code message.OrderCode) *message.Order {
	if order, ok := m.(*message.Order); ok && order.Code == code {
		return order
	}
	return nil
}

// UpdateCount sends a Parameter Update Order, and waits for its confirmation.
func (ch *Channel) UpdateCount(t *task.Task) error {
	number := ch.countSeq
	ch.countSeq = (number + 1) % 16
	_, err := ch.Ask(t, &message.Order{Code: message.OrderParameterUpdate, ORDQ: number}, func(m message.Message) bool {
		confirmation := OrderIn(m, message.OrderParameterUpdate)
		return confirmation != nil && confirmation.ORDQ == number
	})
	return err
}

// StatusByOrder reports whether the handset is too old for the Status Request Message.
func (ch *Channel) StatusByOrder() bool { return ch.config.Plan.ByOrders }

// OrderStatus asks for records with a Status Request Order each.
func (ch *Channel) OrderStatus(t *task.Task, types []message.RecordType) (message.Records, error) {
	var records message.Records
	for _, wanted := range types {
		answer, err := ch.Ask(t, &message.Order{Code: message.OrderStatusRequest, ORDQ: uint8(wanted)}, func(m message.Message) bool {
			status, ok := m.(*message.Status)
			return ok && status.Record.Type == wanted
		})
		if err != nil {
			return nil, err
		}
		records = append(records, message.RecordsOf(answer)...)
	}
	return records, nil
}
