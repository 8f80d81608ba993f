package tch

import (
	"errors"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	// stepWait is how long each step of a set-up may take, as the handset's T65m.
	stepWait = 5 * time.Second
	// maxProposals bounds the answers to a handset that keeps proposing something else.
	maxProposals = 3
)

var errOptionRefused = errors.New("the handset refused service option")

// AwaitHandset gives way until the preamble is found, the channel ends, or the time is up.
func (ch *Channel) AwaitHandset(t *task.Task, wait time.Duration) {
	if ch.state == assigned {
		ch.setup.Wait(t, wait)
	}
}

// Establish takes a channel on which the handset has appeared, and connects its
// service option. If that fails the channel is released, and the error names the step.
func (ch *Channel) Establish(t *task.Task) error {
	err := ch.setUp(t)
	ch.stopListening(ch.setup)
	ch.setup = nil
	switch {
	case errors.Is(err, errOptionRefused):
		ch.release(err, message.ReleaseServiceOptionRejected)
	case err != nil:
		ch.release(err, 0)
	case ch.Ending():
		return ch.ending.Cause
	default:
		ch.enter(connected)
		ch.loop.After(0, ch.tellEarly)
		if ch.config.Plan.AutoAnswer && ch.config.Plan.ByOrders { // its assignment has no BYPASS_ALERT_ANSWER
			ch.notify(&message.AlertWithInformation{})
		}
	}
	return err
}

func (ch *Channel) setUp(t *task.Task) error {
	if ch.Ending() {
		return ch.ending.Cause
	}
	// A handset that is free to negotiate may begin before it is asked.
	var opening message.Message
	err := ch.step(t, &message.Order{Code: message.OrderAcknowledgement}, "the handset to acknowledge the Base Station Acknowledgment Order",
		func(got news) (bool, error) {
			if _, ok := got.message.(*message.ServiceRequest); ok {
				opening = got.message
			}
			return got.acknowledged, nil
		})
	if err != nil {
		return err
	}
	if ch.config.Plan.ByOrders {
		err = ch.negotiateByOrders(t)
	} else {
		err = ch.negotiate(t, opening)
	}
	if err != nil || !ch.moreDigits {
		return err
	}
	return ch.step(t, nil, "the Origination Continuation Message", func(news) (bool, error) { return !ch.moreDigits, nil })
}

// step sends m, if there is one, and gives what then happens to done until that is satisfied.
func (ch *Channel) step(t *task.Task, m message.Message, awaited string, done func(news) (bool, error)) error {
	current := true // an earlier step's acknowledgement must not pass for this one's
	defer func() { current = false }()
	if m != nil && !ch.Ending() {
		if err := ch.send(m, func() {
			ch.loop.After(0, func() {
				if current {
					ch.setup.Put(news{acknowledged: true})
				}
			})
		}); err != nil {
			return err
		}
	}
	for deadline := ch.loop.Now().Add(stepWait); !ch.Ending(); {
		got, ok := ch.setup.Until(t, deadline)
		switch {
		case !ok:
			return fmt.Errorf("timed out after %v waiting for %s: %w", stepWait, awaited, a1.ErrNoAnswer)
		case m != nil && Rejects(got.message, m, message.ForwardTrafficChannel):
			return fmt.Errorf("%w: it answered the %s Message with %s", a1.ErrRefused, m.Name(),
				OrderIn(got.message, message.OrderReject).Describe(message.ReverseTrafficChannel))
		}
		if finished, err := done(got); finished || err != nil {
			return err
		}
	}
	return fmt.Errorf("%w while the cell waited for %s", ch.ending.Cause, awaited)
}

func (ch *Channel) refusal() error {
	return fmt.Errorf("%w %d", errOptionRefused, ch.config.Plan.Option)
}

func (ch *Channel) negotiate(t *task.Task, opening message.Message) error {
	plan := &ch.config.Plan
	if plan.Asked != plan.Option {
		if err := ch.propose(t, opening); err != nil {
			return err
		}
	}
	connect := plan.serviceConnect()
	return ch.step(t, connect, "the Service Connect Completion Message", func(got news) (bool, error) {
		completion, ok := got.message.(*message.ServiceConnectCompletion)
		return ok && completion.ServConSeq == connect.ServConSeq, nil
	})
}

// propose brings the handset to agree to an option other than the one it asked
// for. A request of its own, even one that crosses ours, gets a counter-proposal.
func (ch *Channel) propose(t *task.Task, heard message.Message) error {
	plan := &ch.config.Plan
	for range maxProposals + 1 {
		proposal := message.ServiceRequest{Purpose: message.PurposePropose, Configuration: plan.configuration()}
		var next message.Message = &proposal
		switch m := heard.(type) {
		case *message.ServiceResponse:
			if plan.agrees((*message.ServiceRequest)(m)) {
				return nil
			}
			return ch.refusal()
		case *message.ServiceRequest:
			if plan.agrees(m) {
				return nil
			} else if m.Purpose != message.PurposePropose {
				return ch.refusal()
			}
			proposal.ServReqSeq, next = m.ServReqSeq, (*message.ServiceResponse)(&proposal)
		}
		err := ch.step(t, next, fmt.Sprintf("the answer to the proposal of service option %d", plan.Option), func(got news) (bool, error) {
			switch heard = got.message; heard.(type) {
			case *message.ServiceRequest, *message.ServiceResponse:
				return true, nil
			}
			return false, nil
		})
		if err != nil {
			return err
		}
	}
	return ch.refusal()
}

func (p *Plan) agrees(m *message.ServiceRequest) bool {
	return m.Purpose == message.PurposeAccept || m.Purpose == message.PurposePropose && m.Configuration.Option() == uint16(p.Option)
}

func (ch *Channel) negotiateByOrders(t *task.Task) error {
	option := uint16(ch.config.Plan.Option)
	accept := func() error {
		return ch.step(t, &message.Order{Code: message.OrderServiceOptionResponse, ServiceOption: option},
			"the handset to acknowledge the Service Option Response Order", func(got news) (bool, error) { return got.acknowledged, nil })
	}
	if ch.config.Plan.Asked == ch.config.Plan.Option {
		return accept()
	}
	var answer *message.Order
	err := ch.step(t, &message.Order{Code: message.OrderServiceOptionRequest, ServiceOption: option}, "the Service Option Response Order",
		func(got news) (bool, error) {
			if answer = OrderIn(got.message, message.OrderServiceOptionResponse); answer == nil {
				answer = OrderIn(got.message, message.OrderServiceOptionRequest)
			}
			return answer != nil, nil
		})
	switch {
	case err != nil:
		return err
	case answer.ServiceOption != option:
		return ch.refusal()
	case answer.Code == message.OrderServiceOptionRequest:
		return accept()
	}
	return nil
}
