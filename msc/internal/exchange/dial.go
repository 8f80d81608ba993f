package exchange

import (
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/internal/call"
	"github.com/cdma1x/cdma1x/msc/internal/gateway"
)

// lookUp is the dial plan. It returns the number as its route rewrites it.
func (x *Exchange) lookUp(dialled string, fromSIP bool) (gateway.Route, string) {
	if dialled == x.config.EchoNumber {
		return gateway.Route{To: gateway.ToEcho}, dialled
	}
	return x.gateway.Lookup(dialled, fromSIP)
}

// route finds the callee's leg for a call whose caller has one.
func (x *Exchange) route(t *task.Task, c *call.Call, fromSIP bool) {
	dialled := c.Callee().Party.Number
	if c.Emergency() {
		dialled = x.config.EmergencyRoute
	}
	switch r, number := x.lookUp(dialled, fromSIP); {
	case c.State() == call.Over:
	case isLoopback(c.Option()):
		c.Callee().JoinLoopback()
		c.Answer()
	case r.To == gateway.ToEcho:
		c.Callee().JoinEcho(x.config.EchoDelay)
		c.Answer()
	case r.To == gateway.ToSIP:
		x.gateway.DialServer(c, number)
	case r.IsLocalSound():
		x.gateway.Join(c.Callee(), r)
	default:
		x.routeToSubscriber(t, c, number, fromSIP)
	}
}

func (x *Exchange) routeToSubscriber(t *task.Task, c *call.Call, number string, fromSIP bool) {
	var v *visitor
	if c.Emergency() { // which must not hang on the HLR, if it need not
		v, _ = x.withNumber(number)
	}
	if v == nil {
		v = x.locate(t, c, national(number), func(reason string) {
			if x.gateway.TakesUnknown() && !fromSIP && number != "" {
				x.gateway.DialServer(c, number)
			} else {
				c.Finish(store.CallUnknownNumber, reason)
			}
		})
	}
	if v != nil {
		x.terminate(t, c, v, a1.Setup{Option: v.codeFor(c.Option()), Emergency: c.Emergency()})
	}
}

// takeCall begins a call that has come by SIP: from a PBX, or from another
// switch to a temporary number. It is routed once the gateway has joined it.
func (x *Exchange) takeCall(caller, called string) *call.End {
	if x.bsc == nil || x.closed {
		return nil
	}
	var v *visitor
	r := x.claim(called)
	if r != nil {
		if v = x.visitor(r.callee); v != nil {
			called = v.MDN
		}
	}
	c := x.calls.Begin(store.CallRecord{Caller: store.CallParty{Number: caller}, Callee: store.CallParty{Number: called}, Option: a1.EVRC})
	c.Keep()
	x.node.Loop.Go(func(t *task.Task) {
		switch {
		case r == nil:
			x.route(t, c, true)
		case v == nil:
			c.Finish(store.CallAbsent, "the called handset has left this cell")
		default:
			x.terminate(t, c, v, a1.Setup{Option: a1.EVRC})
		}
	})
	return c.Caller()
}

// tap has a voice call recorded, if that is wanted.
func (x *Exchange) tap(c *call.Call) call.Tap {
	if !isVoice(c.Option()) {
		return nil
	}
	return x.gateway.Tap(c)
}
