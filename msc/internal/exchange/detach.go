package exchange

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// patience is how long a handset may be silent: it can miss one timer
// registration, and be half a period late with the next.
func (x *Exchange) patience() time.Duration { return x.config.RegistrationPeriod * 5 / 2 }

// heard restarts the wait for a visitor's next access.
func (x *Exchange) heard(v *visitor) {
	v.timer.Stop()
	v.overdue = false
	if x.config.RegistrationPeriod > 0 {
		v.timer = x.node.Loop.After(x.patience(), func() {
			v.overdue = true
			x.Access(a1.Access{Kind: silence, Handset: v.Handset})
		})
	}
}

func (x *Exchange) expire(t *task.Task, key a1.Key) {
	defer x.takeTurn(t, &attempt{Access: a1.Access{Kind: silence, Handset: a1.Handset{Identity: ident.Identity{MIN: key.MIN, ESN: key.ESN}}}})()
	switch v := x.visitor(key); {
	case v == nil || !v.overdue: // an access that was in hand when the timer ran out has renewed it
	case x.channels[key] != nil: // a handset does not register during a call
		x.heard(v)
	default:
		reason := fmt.Sprintf("it missed two timer registrations: nothing heard for %v", x.patience().Round(time.Second))
		x.detach(t, v, ansi41.DeregisterUnspecified, reason)
	}
}

func (x *Exchange) powerDown(t *task.Task, access a1.Access) {
	defer x.takeTurn(t, &attempt{Access: access})()
	if v := x.visitorLike(access.Handset); v != nil {
		x.detach(t, v, ansi41.DeregisterPowerDown, "it powered down")
	}
}

// drop ends a registration here alone.
func (x *Exchange) drop(v *visitor, reason string) {
	x.forget(v)
	x.node.Emit(event.Event{Kind: event.Detached, Identity: v.FullIdentity(), Text: "detached", Reason: reason})
}

// detach ends a registration here, and then at the registers.
func (x *Exchange) detach(t *task.Task, v *visitor, why ansi41.Deregistration, reason string) {
	x.drop(v, reason)
	x.reportInactive(t, v, why)
}

func (x *Exchange) reportInactive(t *task.Task, v *visitor, why ansi41.Deregistration) {
	set := node.WithMEID(node.Naming(v.Identity, ansi41.DeregistrationType.Of(why)), v.MEID)
	if v.smsPending {
		set = append(set, ansi41.SMSMessageWaitingIndicator.Of(ansi41.Present{}))
	}
	// A VLR that has itself denied the handset has no record left.
	if _, err := x.node.Invoke(t, x.config.VLR, ansi41.MSInactive, set); err != nil && !node.IsUnrecognized(err) { // under MSIT
		x.node.Warn(v.Identity, "the HLR may not know that the handset has left", err)
	}
}
