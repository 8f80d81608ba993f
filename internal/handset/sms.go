package handset

import (
	"errors"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	smsAckWait  = 18 * time.Second
	smsAttempts = 2
	maxInbox    = 100
	maxOutbox   = 100
)

// Text is a short message that the handset has received.
type Text struct{ From, Text string }

type inbox struct {
	texts  []Text
	seen   []receipt
	joiner sms.Joiner
}

// receipt tells a repeat from a new message.
type receipt struct {
	from string
	id   uint16
}

type outbox struct {
	waiting  []sms.Transport
	replySeq uint8
	news     *task.Mailbox[*sms.Cause] // nil says only that something has changed
}

func (o *outbox) wake() {
	if o.news != nil && o.news.Len() == 0 {
		o.news.Put(nil)
	}
}

// Inbox returns the last 100 texts received, the oldest first.
func (p *Phone) Inbox() []Text { return slices.Clone(p.inbox.texts) }

// SendSMS queues a text. It goes in a call if there is one, on the access
// channel if it fits, and otherwise on a channel of its own.
func (p *Phone) SendSMS(to, text string) error {
	parts, err := sms.Split(text, sms.SplitOptions{Reference: uint8(p.memory.messageID)})
	if err != nil {
		return err
	}
	if len(p.outbox.waiting)+len(parts) > maxOutbox {
		return errors.New("the handset's outbox is full")
	}
	for _, part := range parts {
		p.memory.messageID++
		part.Type, part.ID = sms.Submit, p.memory.messageID
		bearer, err := part.Encode()
		if err != nil {
			return err
		}
		p.outbox.replySeq = (p.outbox.replySeq + 1) % 64
		p.outbox.waiting = append(p.outbox.waiting, sms.Transport{
			Teleservice: new(part.Teleservice()), Destination: sms.NewAddress(to), ReplySeq: new(p.outbox.replySeq), BearerData: bearer})
	}
	p.outbox.wake()
	return nil
}

func burstOf(transport sms.Transport) (*message.DataBurst, error) {
	octets, err := transport.Encode()
	return &message.DataBurst{MsgNumber: 1, NumMsgs: 1, BurstType: message.BurstSMS, Data: octets}, err
}

func (p *Phone) runOutbox(t *task.Task) {
	o := &p.outbox
	for {
		for len(o.waiting) == 0 || !p.registered || !p.overhead.complete() {
			o.news.Wait(t, time.Second)
		}
		var cause *sms.Cause
		for try := 0; try < smsAttempts && cause == nil; try++ {
			cause = p.submit(t, o.waiting[0])
		}
		switch to := o.waiting[0].Destination.Digits; {
		case cause == nil:
			p.observe(event.Info, "got no answer to its text to %s", to)
		case cause.Class != sms.NoError:
			p.observe(event.Info, "had its text to %s refused, with cause %d", to, cause.Code)
		default:
			p.observe(event.Detail, "has sent its text to %s", to)
		}
		o.waiting = o.waiting[1:]
		if c := p.channel; len(o.waiting) == 0 && c != nil && c.originated && c.option == a1.SMS {
			p.HangUp()
		}
	}
}

// submit sends one message, and returns the network's answer if one comes.
func (p *Phone) submit(t *task.Task, transport sms.Transport) *sms.Cause {
	burst, err := burstOf(transport)
	if err != nil {
		return nil
	}
	deadline, sent, asked := p.loop.Now().Add(smsAckWait), false, false
	for p.loop.Now().Before(deadline) {
		switch c := p.channel; {
		case sent:
		case c != nil && c.connected != 0 && !c.closing:
			p.say(c, burst)
			sent, deadline = true, p.loop.Now().Add(smsAckWait)
		case p.busy() || !p.overhead.complete():
		case p.fits(burst):
			p.access(attempt{message: burst})
			sent = true
		case !asked:
			asked = p.originate(a1.SMS, "")
		}
		if cause, _ := p.outbox.news.Wait(t, time.Second); cause != nil && cause.ReplySeq == *transport.ReplySeq {
			return cause
		}
	}
	return nil
}

func (p *Phone) receiveBurst(burst *message.DataBurst) {
	transport, err := sms.DecodeTransport(burst.Data)
	if burst.BurstType != message.BurstSMS || err != nil {
		return
	}
	if transport.Type == sms.Acknowledge && transport.Cause != nil {
		p.outbox.news.Put(transport.Cause)
	}
	if transport.Type != sms.PointToPoint || transport.Origin == nil {
		return
	}
	const encodingProblem = 96
	cause := &sms.Cause{Class: sms.PermanentError, Code: encodingProblem}
	if bearer, err := sms.DecodeBearer(transport.BearerData); err == nil {
		cause = &sms.Cause{}
		p.keep(transport.Origin.Digits, bearer)
	}
	if transport.ReplySeq == nil {
		return
	}
	cause.ReplySeq = *transport.ReplySeq
	if answer, err := burstOf(sms.Transport{Type: sms.Acknowledge, Destination: transport.Origin, Cause: cause}); err == nil {
		p.loop.After(0, func() { p.send(answer) }) // after the link's own acknowledgement
	}
}

// send puts a message on the traffic channel if there is one, and otherwise on the access channel.
func (p *Phone) send(m message.Message) {
	if c := p.channel; c != nil {
		p.say(c, m)
	} else {
		p.access(attempt{message: m})
	}
}

func (p *Phone) keep(from string, bearer sms.Bearer) {
	in := &p.inbox
	if slices.Contains(in.seen, receipt{from, bearer.ID}) || bearer.Type != sms.Deliver {
		return
	}
	in.seen = append(in.seen[max(0, len(in.seen)+1-maxInbox):], receipt{from, bearer.ID})
	if text, complete := in.joiner.Add(from, bearer); complete {
		in.texts = append(in.texts[max(0, len(in.texts)+1-maxInbox):], Text{from, text})
		p.observe(event.Info, "shows a text from %s: %s", from, text)
		p.show(Sign{Kind: NewText, Digits: from, Text: text})
	}
}
