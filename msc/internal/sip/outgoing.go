package sip

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/emiago/diago"
	"github.com/emiago/sipgo"
	wire "github.com/emiago/sipgo/sip"
)

// answerTime is how long a peer may take to say anything at all. SIP's own 32 s outlast a caller.
const answerTime = 8 * time.Second

// Dial calls a number through an account, which need not be the one that is
// registered. notify is called on any goroutine, and must not wait.
func (a *Agent) Dial(account Account, caller, called string, notify func(Event)) *Call {
	c := a.newCall(numberIn(caller), called)
	c.notify = notify
	if !a.admit() {
		c.end(ServiceUnavailable, fmt.Sprintf("the SIP gateway has its %d calls already", MaxCalls))
		return c
	}
	go func() {
		defer a.leave()
		c.dial(account)
	}()
	return c
}

func (c *Call) dial(account Account) {
	d, err := c.agent.dialogs.NewDialog(account.uri(c.Called), diago.NewDialogOptions{})
	if err != nil {
		c.end(ServiceUnavailable, err.Error())
		return
	}
	defer func() { _ = d.Close() }()
	d.InviteRequest.SetDestination(account.Server.String())

	ctx, giveUp := context.WithCancelCause(c.wanted)
	defer giveUp(nil)
	silent := time.AfterFunc(answerTime, func() { giveUp(sipgo.WaitAnswerForceCancelErr) })
	defer silent.Stop()
	m, err := d.Invite(ctx, diago.InviteClientOptions{
		Username: account.login(), Password: account.Password, Headers: c.agent.callerHeaders(account, c.Caller),
		OnResponse: func(r *wire.Response) error {
			if silent.Stop(); r.IsProvisional() && r.StatusCode != wire.StatusTrying {
				c.notify(Event{Kind: Ringing})
			}
			if r.IsSuccess() && !hasG711(r.Body()) {
				return refusal(NotAcceptable)
			}
			return nil
		},
	})
	var refused *sipgo.ErrDialogResponse
	switch {
	case err == nil && d.Ack(context.Background()) == nil:
		c.notify(Event{Kind: Answered})
		c.talk(d, m)
	case errors.As(err, &refused):
		c.end(Status(refused.Res.StatusCode), "")
	case d.InviteResponse == nil:
		c.end(Timeout, fmt.Sprintf("the SIP peer at %v does not answer: check its address", account.Server))
	case d.InviteResponse.IsSuccess():
		// It has no G.711, or its answer crossed our CANCEL: either way it thinks that it has a call.
		c.end(NotAcceptable, "the SIP peer answered without G.711")
		if d.Ack(context.Background()) == nil {
			bye(d)
		}
	default:
		c.end(ServiceUnavailable, "the SIP peer gave no final answer")
	}
}
