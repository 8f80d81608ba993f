package msc

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/mc"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Outcomes of SendSMS and Wait, for errors.Is.
var (
	// ErrBadSMS is a number or a text that cannot be sent.
	ErrBadSMS = errors.New("the message cannot be sent")
	// ErrUnknownNumber is a recipient who is no subscriber.
	ErrUnknownNumber error = mc.AddressVacant
	// ErrSMSWaiting is a message that has been neither delivered nor given up.
	ErrSMSWaiting = errors.New("the message is stored, and waits for its handset")
)

// SentSMS is a text that the message centre has accepted.
type SentSMS struct {
	// Parts is how many messages it took.
	Parts int

	left    int
	failure error
	waiters []*task.Mailbox[struct{}]
}

// Wait gives way until every part has been delivered, or one has failed. After
// timeout, which may be zero or task.Forever, it returns ErrSMSWaiting.
func (s *SentSMS) Wait(t *task.Task, timeout time.Duration) error {
	if s.left > 0 && s.failure == nil {
		var ended task.Mailbox[struct{}]
		s.waiters = append(s.waiters, &ended)
		if _, ok := ended.Wait(t, timeout); !ok {
			return ErrSMSWaiting
		}
	}
	return s.failure
}

func (s *SentSMS) partEnded(failure error) {
	if s.left--; s.failure == nil {
		s.failure = failure
	}
	if s.left == 0 || s.failure != nil {
		for _, waiter := range s.waiters {
			waiter.Put(struct{}{})
		}
		s.waiters = nil
	}
}

// outbox holds the parts that SendSMS has sent and that have not ended, by MESSAGE_ID.
type outbox struct {
	loop     *task.Loop
	validity time.Duration
	lastID   uint16
	parts    map[uint16]sentPart
}

type sentPart struct {
	sent     *SentSMS
	from, to string
	timer    *task.Timer
}

func newOutbox(loop *task.Loop, validity time.Duration) outbox {
	// Ids start from the clock, so that a report on a message from before a restart is unlikely to fit a new one.
	return outbox{loop: loop, validity: validity, lastID: uint16(loop.Now().UnixMilli()), parts: map[uint16]sentPart{}}
}

func (o *outbox) add(part sentPart) (id uint16) {
	for o.lastID++; o.parts[o.lastID].sent != nil; {
		o.lastID++
	}
	id = o.lastID
	part.timer = o.loop.After(o.validity+time.Hour, func() {
		o.end(id, part.from, part.to, errors.New("the message centre never reported on it"))
	})
	o.parts[id] = part
	return id
}

func (o *outbox) end(id uint16, from, to string, failure error) {
	if part := o.parts[id]; part.sent != nil && part.from == from && part.to == to {
		part.timer.Stop()
		delete(o.parts, id)
		part.sent.partEnded(failure)
	}
}

// SendSMS gives the message centre a text of up to sms.MaxParts parts, and returns
// once that has stored it. The sender's number need not be a subscriber's.
func (n *Network) SendSMS(t *task.Task, from, to, text string) (*SentSMS, error) {
	r := n.registers
	from, to = strings.TrimPrefix(from, "+"), strings.TrimPrefix(to, "+")
	for _, number := range []string{from, to} {
		if !mc.IsNumber(number) {
			return nil, fmt.Errorf("%w: %.40q is not a number of 1 to %d digits", ErrBadSMS, number, mc.MaxDigits)
		}
	}
	bearers, err := sms.Split(text, sms.SplitOptions{Reference: uint8(r.lastID)})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadSMS, err)
	}
	if len(r.parts)+len(bearers) > mc.MaxWaiting {
		return nil, mc.Congestion
	}
	sent := &SentSMS{Parts: len(bearers), left: len(bearers)}
	parts := make([]store.ShortMessage, len(bearers))
	for i := range bearers {
		b := &bearers[i]
		b.Type, b.ID = sms.Submit, r.add(sentPart{sent: sent, from: from, to: to})
		if r.centre == nil {
			b.Reply = &sms.ReplyOption{DeliveryAck: true}
		}
		parts[i] = store.ShortMessage{From: store.Recipient{Number: from, Node: r.plan.mc}, To: store.Recipient{Number: to}, Teleservice: b.Teleservice()}
		var encodeErr error
		parts[i].Bearer, encodeErr = b.Encode()
		err = errors.Join(err, encodeErr)
	}
	if err == nil {
		err = r.submit(t, parts)
	}
	if err != nil {
		for _, b := range bearers {
			r.end(b.ID, from, to, err)
		}
		return nil, err
	}
	return sent, nil
}

func (r *registers) submit(t *task.Task, parts []store.ShortMessage) error {
	if r.centre != nil {
		return r.centre.Submit(t, ident.Identity{}, parts)
	}
	for i, m := range parts {
		result, err := r.vlr.Invoke(t, r.plan.mc, ansi41.SMSDeliveryPointToPoint, ansi41.Set{
			ansi41.SMSOriginalOriginatingAddress.Of(ansi41.PhoneNumber(m.From.Number)),
			ansi41.SMSOriginalDestinationAddress.Of(ansi41.PhoneNumber(m.To.Number)),
			ansi41.SMSTeleserviceIdentifier.Of(m.Teleservice), ansi41.SMSBearerData.Of(m.Bearer),
		})
		if cause, refused := ansi41.SMSCauseCode.Get(result); refused {
			err = mc.Cause(cause)
		}
		if err != nil && i > 0 {
			return fmt.Errorf("only %d of the %d parts were accepted: %w", i, len(parts), err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// messageEnded is how a centre in this process reports.
func (r *registers) messageEnded(m store.ShortMessage) {
	var failure error
	if m.State != store.MessageDelivered {
		failure = errors.New(m.Reason)
	}
	if b, err := sms.DecodeBearer(m.Bearer); err == nil && m.From.Node == r.plan.mc {
		r.end(b.ID, m.From.Number, m.To.Number, failure)
	}
}

// deliveryReport is how a remote centre reports.
func (r *registers) deliveryReport(_ *task.Task, request node.Request) (ansi41.Set, error) {
	octets, _ := ansi41.SMSBearerData.Get(request.Set)
	b, err := sms.DecodeBearer(octets)
	if err != nil || b.Type != sms.DeliveryAck || b.Status == nil {
		return ansi41.Set{ansi41.SMSCauseCode.Of(uint8(mc.NotSupported))}, nil //nolint:nilerr // a refusal is a result
	}
	var failure error
	switch {
	case b.Status.Class == sms.NoError:
	case b.Status.Code == sms.StatusExpired:
		failure = errors.New("it expired")
	case b.Status.Code == sms.StatusInvalidDestination:
		failure = ErrUnknownNumber
	default:
		failure = errors.New("the message centre gave it up")
	}
	recipient, _ := ansi41.SMSOriginalOriginatingAddress.Get(request.Set)
	sender, _ := ansi41.SMSOriginalDestinationAddress.Get(request.Set)
	r.end(b.ID, sender.Digits, recipient.Digits, failure)
	return nil, nil
}

// ShortMessage is a message of the message centre, or one part of a long one.
type ShortMessage struct {
	ID       int64
	From, To string
	// Text is empty if the message holds none that can be decoded.
	Text        string
	Part, Parts int  // 1 of 1 for a message that stands alone
	IsReport    bool // it tells its recipient how a message of theirs ended
	State       store.MessageState
	Reason      string // why it failed or expired

	Accepted, Expires, Ended time.Time
}

// ShortMessages returns up to limit of the centre's messages, the latest first.
// A cell whose centre is remote fails with ErrHomeElsewhere.
func (n *Network) ShortMessages(t *task.Task, limit int) (messages []ShortMessage, err error) {
	if n.registers.centre == nil {
		return nil, ErrHomeElsewhere
	}
	var stored []store.ShortMessage
	t.Blocking(func() { stored, err = n.registers.db.ShortMessages(limit) })
	for _, s := range stored {
		m := ShortMessage{
			ID: s.ID, From: s.From.Number, To: s.To.Number, Part: 1, Parts: 1, State: s.State, Reason: s.Reason,
			Accepted: s.Accepted, Expires: s.Expires, Ended: s.Ended,
		}
		b, _ := sms.DecodeBearer(s.Bearer)
		m.Text, _ = b.Text()
		m.IsReport = b.Type == sms.DeliveryAck
		if part, ok := b.Part(); ok {
			m.Part, m.Parts = part.Number, part.Total
		}
		messages = append(messages, m)
	}
	return messages, err
}
