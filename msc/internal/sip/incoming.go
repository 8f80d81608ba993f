package sip

import (
	"context"
	"errors"

	"github.com/emiago/diago"
	wire "github.com/emiago/sipgo/sip"
)

// serve runs a call that came in.
func (a *Agent) serve(d *diago.DialogServerSession) {
	refuse := func(status Status) { _ = d.Respond(int(status), status.phrase(), nil) }
	if !a.admit() {
		refuse(ServiceUnavailable)
		return
	}
	defer a.leave()
	_ = d.Trying()
	c := a.newCall(a.parties(d.InviteRequest))
	c.notify = a.config.Incoming(c)
	for {
		select {
		case <-c.ring:
			_ = d.Ringing()
		case <-d.Context().Done():
			c.end(Cancelled, "")
			return
		case <-c.wanted.Done():
			refuse(c.refusal())
			return
		case <-c.answer:
			c.accept(d, len(d.InviteRequest.Body()) > 0)
			return
		}
	}
}

func (c *Call) accept(d *diago.DialogServerSession, offered bool) {
	answer := d.AnswerLate
	if offered {
		answer = func() (*diago.DialogMedia, error) { return d.Answer(diago.AnswerOptions{}) }
	}
	m, err := answer()
	switch {
	case err == nil:
		c.talk(d, m)
		return
	case errors.Is(errors.Join(err, context.Cause(d.Context())), wire.ErrTransactionCanceled):
		c.end(Cancelled, "")
	case d.Context().Err() != nil: // its BYE overtook its ACK
		c.end(OK, "")
	default:
		c.end(NotAcceptable, "the SIP caller did not take our answer")
	}
	if m != nil {
		_ = m.Close()
	}
}
