package exchange

import (
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/internal/call"
)

func (x *Exchange) isEmergency(digits string) bool {
	return slices.Contains(x.config.EmergencyNumbers, digits)
}

// originate takes an Origination.
func (x *Exchange) originate(access a1.Access) {
	handset, emergency := access.Handset, x.isEmergency(access.Digits) && !access.MoreDigits
	old := x.channels[handset.Key()]
	if old != nil && !old.summoned && old.air == nil && old.origin.Digits == access.Digits && old.origin.Option == access.Option {
		return // it has asked again for the channel that is on its way
	}

	var end *call.End
	if !isSMS(access.Option) {
		caller := store.CallParty{Identity: handset.Identity}
		if v := x.visitorLike(handset); v != nil {
			caller.Number = v.MDN
		}
		end = x.calls.Begin(store.CallRecord{
			Caller: caller, Callee: store.CallParty{Number: access.Digits}, Option: access.Option, Emergency: emergency,
		}).Caller()
	}
	if old != nil && !old.giveWay(handset, emergency) {
		if end != nil {
			end.Finish(store.CallMaskInUse, "a handset with the same MIN and ESN is in a call")
		}
		x.bsc.RefuseCall(handset)
		return
	}
	ch := x.newChannel(handset, end)
	ch.origin = access
	x.node.Loop.Go(func(t *task.Task) {
		if end == nil {
			ch.originateForMessages(t)
		} else {
			ch.originate(t)
		}
	})
}

// giveWay frees the channel of a handset that is back on the access channel,
// unless the access may be another's and the call must not be put at risk.
func (ch *channel) giveWay(handset a1.Handset, emergency bool) bool {
	inEmergency := ch.end != nil && ch.end.Emergency() && ch.end.State() != call.Over
	switch {
	case !emergency && (inEmergency || differ(ch.handset.MEID, handset.MEID)):
		return false
	case ch.summoned && ch.air == nil:
		ch.fail(store.CallBusy, "the called handset has begun a call of its own")
	default:
		ch.fail(store.CallDropped, "the handset has left its channel and begun another call")
	}
	return true
}

// originate is X.S0008 4.2, whose steps the comments number.
func (ch *channel) originate(t *task.Task) {
	x, end, a := ch.x, ch.end, &attempt{Access: ch.origin}
	option, err := x.chooseOption(t, a.Access, end.Emergency())
	switch {
	case end.Emergency() && x.config.EmergencyRoute == "":
		ch.endUnrouted()
	case err != nil:
		end.Finish(store.CallFailed, err.Error())
	}
	if ch.freed && x.channels[a.Handset.Key()] == nil {
		x.bsc.RefuseCall(a.Handset)
	}

	// 1: seize the channel first. The handset then stays to be asked, and can be told of the outcome.
	end.SetOption(option)
	if ch.freed || !ch.connect(t, a1.Setup{Option: option, Emergency: end.Emergency()}) {
		if v := x.visitorLike(a.Handset); v != nil {
			end.Party.Identity = v.FullIdentity()
			end.Keep()
		}
		return
	}
	end.Callee().Party.Number = ch.air.Digits()
	if x.isEmergency(end.Callee().Party.Number) {
		end.SetEmergency()
	}

	routed := false
	proceed := func() { // 12-2, 13-1: analyse the dialled number
		if !routed && !ch.freed {
			routed = true
			if a.mdn != "" {
				end.Party.Number = a.mdn
			}
			x.node.Loop.Go(func(t *task.Task) { x.route(t, end.Call, false) })
		}
	}
	switch {
	case !end.Emergency():
	case x.config.EmergencyRoute == "":
		ch.endUnrouted()
	default: // 6-1-4-1-4-3, 6-1-9-2: a locally allowed number waits for no check
		proceed()
	}

	ch.screen(t, a, proceed) // 3 to 12, and 17
	if a.provisioned() {
		end.Keep()
	}
	if ch.served && a.callsBarred && !end.Emergency() { // 5.1 33-2-4-5-1
		end.Finish(store.CallDenied, "the subscription does not allow calls to be made")
	}
	proceed()
}

func (ch *channel) endUnrouted() {
	ch.x.node.Emit(event.Event{
		Kind: EmergencyUnrouted, Level: event.Warning, Identity: ch.handset.Identity,
		Text:   fmt.Sprintf("someone dialled the emergency number %s, and was not connected", ch.end.Callee().Party.Number),
		Reason: "no route is set for emergency calls: find the handset, and see that its user can reach help",
	})
	ch.end.Finish(store.CallNoRoute, "no route is set for emergency calls")
}
