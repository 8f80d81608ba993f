package bsc

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"io"
	"time"

	"github.com/cdma1x/cdma1x/bsc/internal/tch"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	defaultRANDPeriod = 10 * time.Minute
	// The last RAND holds this long after a change, which outlasts an access attempt.
	randGrace = 30 * time.Second
)

// globalChallenge is the RAND on the air, and the one before it.
type globalChallenge struct {
	current, previous uint32
	previousUntil     time.Time
}

// renew draws a RAND whose top octet, RANDC, is neither the last one's nor 0,
// which is what a handset sends when it has no RAND.
func (g *globalChallenge) renew(random io.Reader, now time.Time) error {
	if random == nil {
		random = rand.Reader
	}
	var octets [4]byte
	if _, err := io.ReadFull(random, octets[:]); err != nil {
		return fmt.Errorf("cannot draw a RAND: %w", err)
	}
	for octets[0] == 0 || octets[0] == uint8(g.current>>24) {
		octets[0]++
	}
	*g = globalChallenge{current: binary.BigEndian.Uint32(octets[:]), previous: g.current, previousUntil: now.Add(randGrace)}
	return nil
}

func (c *Controller) scheduleRAND() {
	c.loop.After(cmp.Or(c.config.RANDPeriod, defaultRANDPeriod), func() {
		if err := c.challenge.renew(c.config.Random, c.loop.Now()); err != nil {
			c.emit(&handset{}, event.Event{Kind: eventRANDKept, Level: event.Warning, Text: "the RAND was not changed", Reason: err.Error()})
		} else {
			c.overhead.SetRAND(c.challenge.current)
			c.paging.SetOverhead(c.overhead.Messages())
		}
		c.scheduleRAND()
	})
}

func (c *Controller) signatureOf(security lac.Security) a1.Signature {
	g := &c.challenge
	signature := a1.Signature{Asked: c.config.Authenticate}
	switch {
	case !signature.Asked || !security.AuthIncl || security.RANDC == 0:
		return signature
	case security.RANDC == uint8(g.current>>24):
		signature.RAND = g.current
	case security.RANDC == uint8(g.previous>>24) && c.loop.Now().Before(g.previousUntil):
		signature.RAND = g.previous
	default:
		return signature
	}
	signature.Given, signature.AUTHR, signature.COUNT = true, security.AUTHR, security.COUNT
	return signature
}

// Challenge implements a1.Services.
func (c *Controller) Challenge(t *task.Task, who a1.Handset, randu uint32) (uint32, error) {
	answer, err := c.ask(t, c.handsetFor(who), &message.AuthenticationChallenge{RANDU: randu}, is[*message.AuthenticationChallengeResponse])
	if err != nil {
		return 0, err
	}
	return answer.(*message.AuthenticationChallengeResponse).AUTHU, nil
}

// UpdateSSD implements a1.Services.
func (c *Controller) UpdateSSD(t *task.Task, who a1.Handset, randssd uint64, sign func(uint32) (uint32, error)) error {
	h := c.handsetFor(who)
	answer, err := c.ask(t, h, &message.SSDUpdate{RANDSSD: randssd}, isOrder(message.OrderBaseChallenge))
	if err != nil {
		return err
	}
	authbs, err := sign(answer.(*message.Order).RANDBS)
	if err != nil {
		return err
	}
	answer, err = c.ask(t, h, &message.Order{Code: message.OrderBaseChallenge, AUTHBS: authbs}, isOrder(message.OrderSSDUpdateResult))
	if err == nil && answer.(*message.Order).ORDQ != message.SSDUpdateConfirmed {
		return a1.ErrRefused
	}
	return err
}

// UpdateCount implements a1.Services. Without a channel it fails with a1.ErrBusy, since nothing was tried.
func (c *Controller) UpdateCount(t *task.Task, who a1.Handset) error {
	channel := c.channelOf(t, c.handsetFor(who))
	if channel == nil {
		return notInCallError{}
	}
	return channel.UpdateCount(t)
}

type notInCallError struct{}

func (notInCallError) Error() string { return "COUNT can be updated only during a call" }

func (notInCallError) Unwrap() error { return a1.ErrBusy }

func is[M message.Message](m message.Message) bool {
	_, ok := m.(M)
	return ok
}

func isOrder(code message.OrderCode) func(message.Message) bool {
	return func(m message.Message) bool { return tch.OrderIn(m, code) != nil }
}
