package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/internal/call"
)

// terminate makes a visitor the callee of a call, and rings it.
func (x *Exchange) terminate(t *task.Task, c *call.Call, v *visitor, setup a1.Setup) {
	if c.State() == call.Over {
		return
	}
	c.Callee().Party.Identity = v.FullIdentity()
	if x.isBusy(v) {
		c.Finish(whyUnreachable(busy, c.Callee().Party.Number))
		return
	}
	ch := x.newChannel(v.Handset, c.Callee())
	switch {
	case !ch.summon(t, setup):
	case setup.AutoAnswer:
		c.Answer()
	default:
		c.Ring(x.config.RingTime)
		if err := ch.air.Ring(t, c.Caller().Party.Number); err != nil && c.State() == call.Ringing {
			ch.fail(store.CallFailed, "the called handset could not be made to ring: "+err.Error())
		}
	}
}

// summon pages the handset, connects it and screens its response. It reports whether the channel can be used.
func (ch *channel) summon(t *task.Task, setup a1.Setup) bool {
	x := ch.x
	ch.summoned = true
	response, err := x.bsc.Summon(t, ch.handset, setup.Option)
	switch {
	case errors.Is(err, a1.ErrNoAnswer):
		ch.fail(store.CallAbsent, "the called handset did not answer its page")
	case err != nil:
		ch.fail(store.CallFailed, "the called handset could not be paged: "+err.Error())
	case response.Option == 0:
		ch.fail(store.CallFailed, fmt.Sprintf("the called handset refused service option %d", setup.Option))
	}
	if ch.freed {
		if err == nil && x.channels[ch.handset.Key()] == nil {
			x.bsc.Dismiss(ch.handset)
		}
		return false
	}
	if sameVoice(response.Option, setup.Option) {
		setup.Option = response.Option
	}
	if v := x.visitor(ch.handset.Key()); v != nil && isVoice(response.Option) {
		v.lastVoice = response.Option
	}
	if ch.handset = response.Handset; !ch.connect(t, setup) {
		return false
	}
	if screen := func(t *task.Task) { ch.screen(t, &attempt{Access: response}, nil) }; setup.Emergency {
		x.node.Loop.Go(screen)
	} else {
		screen(t)
	}
	return !ch.freed
}

// Request is a call from the network to a handset.
type Request struct {
	To       ident.Identity
	CallerID string
	Option   a1.ServiceOption
	RC       uint8
	Loopback bool
	Duration time.Duration
}

// ErrBadRequest is a call that cannot be placed as it was asked for.
var ErrBadRequest = errors.New("the call cannot be placed")

const maxCallerID = 15

// setup fills in what the request leaves open, and checks it against the handset.
func (r Request) setup(v *visitor) (a1.Setup, error) {
	option := r.Option
	switch {
	case option != 0:
	case r.Loopback && r.RC == 2:
		option = a1.Loopback13k
	case r.Loopback && r.RC == 3:
		option = a1.LoopbackAnyRC
	case r.Loopback:
		option = a1.Loopback8k
	case r.RC == 2 || r.RC == 0 && (is13k(v.lastVoice) || !v.takes(a1.EVRC)):
		option = v.codeFor(a1.Voice13k)
	default:
		option = a1.EVRC
	}
	var fault string
	switch {
	case r.Duration < 0:
		fault = fmt.Sprintf("the duration is %v: make it positive, or zero for no limit", r.Duration)
	case len(r.CallerID) > maxCallerID || strings.Trim(r.CallerID, "0123456789*#") != "":
		fault = fmt.Sprintf("the caller ID %q must be at most %d digits", r.CallerID, maxCallerID)
	case r.Loopback && !isLoopback(option):
		fault = fmt.Sprintf("service option %d is no loopback: use 2, 9 or 55", option)
	case !isVoice(option) && !isLoopback(option):
		fault = fmt.Sprintf("service option %d is neither voice (1, 3, 17, 32768) nor loopback (2, 9, 55)", option)
	case r.RC > 3:
		fault = fmt.Sprintf("there is no RC%d here: use 1, 2 or 3", r.RC)
	case r.RC != 0 && option != a1.LoopbackAnyRC && option.RateSet2() != (r.RC == 2):
		fault = fmt.Sprintf("service option %d does not fit RC%d: options 9, 17 and 32768 need RC2, and 1, 2 and 3 need RC1 or RC3", option, r.RC)
	case r.RC == 3 && v.MobPRev < 6:
		fault = fmt.Sprintf("RC3 needs a handset of P_REV 6 or more, and this is of %d: use RC1 or RC2", v.MobPRev)
	default:
		return a1.Setup{Option: option, RC: r.RC, AutoAnswer: isLoopback(option)}, nil
	}
	return a1.Setup{}, fmt.Errorf("%w: %s", ErrBadRequest, fault)
}

// Place begins a call to a handset: from the loopback meter, from the operator, tone
// or announcement that has the caller ID for its number, or else from the echo.
func (x *Exchange) Place(r Request) (*call.Call, error) {
	v, err := x.reach(r.To)
	if err != nil {
		return nil, err
	}
	source, _ := x.lookUp(r.CallerID, true)
	sound := source.IsLocalSound() && !r.Loopback && !isLoopback(r.Option)
	if r.Option == 0 && !r.Loopback && (sound || x.gateway.Records() && r.RC != 2 && v.takes(a1.EVRC)) {
		r.Option = a1.EVRC
	}
	if sound && (r.Option != a1.EVRC || r.RC == 2) {
		return nil, fmt.Errorf("%w: the %s at %s needs service option 3, on RC1 or RC3", ErrBadRequest, source.To, r.CallerID)
	}
	setup, err := r.setup(v)
	if err != nil {
		return nil, err
	}
	record := store.CallRecord{
		Caller: store.CallParty{Number: r.CallerID}, Callee: store.CallParty{Number: v.MDN, Identity: v.FullIdentity()}, Option: setup.Option,
	}
	if !isLoopback(setup.Option) {
		record.Caller.Number = cmp.Or(r.CallerID, x.config.EchoNumber)
	}
	c := x.calls.Begin(record)
	c.Keep()
	switch {
	case isLoopback(setup.Option):
		c.Caller().JoinLoopback()
	case sound:
		x.gateway.Join(c.Caller(), source)
	default:
		c.Caller().JoinEcho(x.config.EchoDelay)
	}
	x.node.Loop.Go(func(t *task.Task) {
		x.terminate(t, c, v, setup)
		if c.AwaitAnswer(t); r.Duration > 0 {
			c.Limit(r.Duration)
		}
	})
	return c, nil
}
