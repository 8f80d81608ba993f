package exchange

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/internal/call"
)

// toneTime is how long a caller hears that the call has failed, before its channel is released.
const toneTime = 4 * time.Second

// channel is a handset's traffic channel, from before it is assigned. It is the
// BSC's a1.Party and, unless it is for short messages alone, a call's leg.
type channel struct {
	x        *Exchange
	key      a1.Key
	handset  a1.Handset
	summoned bool
	origin   a1.Access // if it was not summoned
	end      *call.End // nil if there is no call
	air      a1.Call   // nil until it is connected, and once it is free

	served     bool       // the handset has passed screening
	screened   call.Latch // open once it has or has not, or the channel is free
	deniedMEID bool       // or its ESN: the caller is told
	ringback   bool
	users      int         // short messages in hand
	timer      *task.Timer // that frees it
	freed      bool
	failure    store.CallCause // if that is why
}

func (x *Exchange) newChannel(handset a1.Handset, end *call.End) *channel {
	ch := &channel{x: x, key: handset.Key(), handset: handset, end: end}
	x.channels[ch.key] = ch
	if end != nil {
		end.Join(leg{ch})
	}
	return ch
}

// connect assigns the channel, and reports whether it is there to be used.
func (ch *channel) connect(t *task.Task, setup a1.Setup) bool {
	air, err := ch.x.bsc.Connect(t, ch.handset, setup, ch)
	switch {
	case errors.Is(err, a1.ErrNoChannel):
		ch.fail(store.CallNoChannel, err.Error())
	case errors.Is(err, a1.ErrMaskInUse):
		ch.fail(store.CallMaskInUse, err.Error())
	case err != nil:
		ch.fail(store.CallFailed, err.Error())
	case ch.freed:
		air.Release()
	default:
		ch.air = air
	}
	return ch.air != nil
}

// fail frees the channel, and ends its call if it has one.
func (ch *channel) fail(cause store.CallCause, reason string) {
	if ch.failure = cause; ch.end != nil {
		ch.end.Finish(cause, reason)
	}
	ch.free()
}

func (ch *channel) free() {
	if ch.freed {
		return
	}
	ch.freed = true
	ch.timer.Stop()
	if ch.air != nil {
		ch.air.Release()
		ch.air = nil
	}
	delete(ch.x.channels, ch.key)
	ch.screened.Open()
}

func (ch *channel) freeAfter(d time.Duration) {
	if ch.timer.Stop(); !ch.freed {
		ch.timer = ch.x.node.Loop.After(d, ch.free)
	}
}

// screen checks the access that the channel is for, and acts on the outcome.
func (ch *channel) screen(t *task.Task, a *attempt, proceed func()) {
	ch.x.screen(t, a, proceed)
	ch.handset, ch.served = a.Handset, a.refusal == nil
	if ch.end != nil {
		ch.describe(a)
	}
	if a.refusal != nil {
		ch.refuse(a.refusal)
	}
	ch.screened.Open()
}

// describe puts the handset in the call's record, unless it is called and has
// turned out not to be the subscriber's.
func (ch *channel) describe(a *attempt) {
	if ch.summoned && !a.provisioned() {
		return
	}
	ch.end.Party.Identity = a.Handset.Identity
	if v := ch.x.visitorLike(a.Handset); v != nil && a.provisioned() {
		ch.end.Party.Identity = v.FullIdentity()
	}
	if !ch.summoned && (a.provisioned() || a.refusal == nil) {
		ch.end.Party.Number = a.mdn
	}
}

// Speech implements a1.Party.
func (ch *channel) Speech(p a1.Packet) {
	if ch.end != nil {
		ch.end.Speech(p)
	}
}

// Answered implements a1.Party.
func (ch *channel) Answered() {
	if ch.summoned && ch.end != nil && ch.end.State() == call.Ringing {
		ch.end.Answer()
	}
}

// Digit implements a1.Party.
func (ch *channel) Digit(key byte) {
	if ch.end != nil {
		ch.end.Digit(key)
	}
}

// Burst implements a1.Party.
func (ch *channel) Burst(transport []byte) {
	ch.x.receiveBurst(a1.Access{Kind: a1.DataBurst, Handset: ch.handset, Burst: string(transport)}, ch)
}

// Ended implements a1.Party.
func (ch *channel) Ended(cause error) {
	switch {
	case ch.end == nil:
	case cause == nil:
		ch.end.HangUp()
	default:
		ch.end.Finish(store.CallDropped, cause.Error())
	}
	ch.air = nil
	ch.free()
}

// leg is a channel as its call sees it.
type leg struct{ *channel }

func (l leg) Progress(state call.State) {
	switch {
	case l.air == nil:
	case state == call.Ringing:
		l.ringback = true
		l.air.Play(a1.Ringback)
	case l.ringback:
		l.air.Play(a1.TonesOff)
	}
}

func (l leg) Speak(p a1.Packet) {
	if l.air != nil && p.Rate != a1.Erased && p.Rate != a1.Blank {
		l.air.Speak(p)
	}
}

func (l leg) Digit(key byte) {
	if l.air != nil {
		l.air.SendDigits(string(key))
	}
}

func (l leg) Stats() a1.CallStats {
	if l.air == nil {
		return a1.CallStats{}
	}
	return l.air.Stats()
}

func (l leg) Release(cause store.CallCause) {
	tone := toneFor(cause)
	if l.deniedMEID {
		tone = a1.ReorderTone
	}
	switch {
	case tone == a1.TonesOff || l.summoned || l.air == nil:
		l.free()
	case l.deniedMEID && l.x.gateway.AnnouncesDenial() && l.end.Option() == a1.EVRC:
		if l.ringback {
			l.air.Play(a1.TonesOff)
		}
		l.x.gateway.AnnounceDenial(func(p a1.Packet) bool {
			l.Speak(p)
			return !l.freed
		}, l.free)
	default:
		l.air.Play(tone)
		l.freeAfter(toneTime)
	}
}

func toneFor(cause store.CallCause) a1.Tone {
	switch cause {
	case store.CallBusy, store.CallDeclined:
		return a1.BusyTone
	case store.CallUnknownNumber, store.CallAbsent, store.CallNoAnswer, store.CallNoChannel, store.CallMaskInUse, store.CallFailed:
		return a1.ReorderTone
	}
	return a1.TonesOff
}
