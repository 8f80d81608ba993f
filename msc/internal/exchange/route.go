package exchange

import (
	"fmt"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/call"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Types of digits.
const (
	dialledDigits     = 1
	callingDigits     = 2
	destinationDigits = 6
)

// Values of AccessDeniedReason.
const (
	unassignedNumber = iota + 1
	inactive
	busy
	terminationDenied
)

// routeTime is how long a temporary number waits for its call (TLDNAT, which is recalled).
const routeTime = 20 * time.Second

// route is a temporary number that a RoutingRequest was given.
type route struct {
	callee a1.Key
	timer  *task.Timer
}

func number(kind uint8, digits string) ansi41.Number {
	n := ansi41.PhoneNumber(digits)
	n.Type = kind
	return n
}

// national drops the + of an international number: an MDN has only digits.
func national(dialled string) string { return strings.TrimPrefix(dialled, "+") }

// locate asks the HLR where a number is. It returns the callee, or sends the call on
// by SIP, or ends it. A number that is nobody's is left to unassigned, with the reason.
func (x *Exchange) locate(t *task.Task, c *call.Call, dialled string, unassigned func(reason string)) *visitor {
	digits, err := ansi41.Digits.Encode(number(dialledDigits, dialled))
	if err != nil || dialled == "" {
		unassigned(fmt.Sprintf("%q is not a telephone number", dialled))
		return nil
	}
	set := ansi41.Set{
		ansi41.BillingID.Of(ansi41.Call{Switch: x.config.ID, ID: uint32(c.ID() % (1 << 24))}), digits,
		ansi41.MSCID.Of(x.config.ID), ansi41.SystemMyTypeCode.Of(node.NoVendor),
		ansi41.PCSSN.Of(ansi41.TypedAddress{Type: originatingMSC, Address: x.node.Address()}),
	}
	if caller := c.Caller().Party.Number; caller != "" {
		if digits, err := ansi41.CallingPartyNumberDigits1.Encode(number(callingDigits, caller)); err == nil {
			set = append(set, digits)
		}
	}
	result, err := x.node.Invoke(t, x.config.HLR, ansi41.LocationRequest, set) // under LRT
	if err != nil {
		c.Finish(store.CallFailed, dialled+" could not be located: "+err.Error())
		return nil
	}
	if ansi41.AccessDeniedReason.In(result) {
		reason, _ := ansi41.AccessDeniedReason.Get(result)
		if cause, why := whyUnreachable(reason, dialled); cause == store.CallUnknownNumber {
			unassigned(why)
		} else {
			c.Finish(cause, why)
		}
		return nil
	}
	if serving, _ := ansi41.MSCID.Get(result); serving != x.config.ID {
		c.Callee().Party.Identity = result.Identity()
		if temporary, _ := ansi41.Digits.Get(result); !x.gateway.DialCell(c, serving, temporary.Digits) {
			c.Finish(store.CallNoRoute, fmt.Sprintf("%s is at another switch (%v), to which there is no trunk: add it as a voice.sip.cell", dialled, serving))
		}
		return nil
	}
	who := result.Identity()
	key := a1.Key{MIN: who.MIN, ESN: who.ESN} // an HLR may skip the RoutingRequest when we are both ends
	for _, temporary := range ansi41.Digits.All(result) {
		if r := x.claim(temporary.Digits); r != nil {
			key = r.callee
		}
	}
	v := x.visitor(key)
	if v == nil {
		c.Finish(whyUnreachable(inactive, dialled))
	}
	return v
}

// claim returns the route of a temporary number, which serves once, or nil.
func (x *Exchange) claim(temporary string) *route {
	r := x.routes[temporary]
	if r != nil {
		r.timer.Stop()
		delete(x.routes, temporary)
	}
	return r
}

func whyUnreachable(accessDenied uint8, dialled string) (store.CallCause, string) {
	switch accessDenied {
	case unassignedNumber:
		return store.CallUnknownNumber, "no subscriber has the number " + dialled
	case busy:
		return store.CallBusy, dialled + " is busy"
	case terminationDenied:
		return store.CallDenied, dialled + " may not receive calls"
	}
	return store.CallAbsent, dialled + " is not registered"
}

// routingRequest gives the HLR a temporary number by which a call can reach a visitor.
func (x *Exchange) routingRequest(_ *task.Task, request node.Request) (ansi41.Set, error) {
	result := ansi41.Set{ansi41.MSCID.Of(x.config.ID)}
	v, _ := x.find(request.Identity())
	switch {
	case v == nil:
		return append(result, ansi41.AccessDeniedReason.Of(inactive)), nil
	case x.isBusy(v):
		return append(result, ansi41.AccessDeniedReason.Of(busy)), nil
	case len(x.routes) >= node.MaxServing:
		return nil, &ansi41.Failure{Code: ansi41.ResourceShortage}
	}
	x.lastRoute++
	temporary := fmt.Sprintf("%03d%07d", x.config.ID.Number, x.lastRoute%10_000_000)
	x.routes[temporary] = &route{v.Key(), x.node.Loop.After(routeTime, func() { delete(x.routes, temporary) })}
	return append(result,
		ansi41.Digits.Of(number(destinationDigits, temporary)),
		ansi41.PCSSN.Of(ansi41.TypedAddress{Type: servingMSC, Address: x.node.Address()}),
	), nil
}

func (x *Exchange) isBusy(v *visitor) bool { return x.channels[v.Key()] != nil }
