package exchange

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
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
	// An access that was in hand when the timer ran out may have renewed the registration.
	if v := x.visitor(key); v != nil && v.overdue {
		reason := fmt.Sprintf("it missed two timer registrations: nothing heard for %v", x.patience().Round(time.Second))
		x.detach(t, v, ansi41.DeregisterUnspecified, reason)
	}
}

func (x *Exchange) powerDown(t *task.Task, handset a1.Handset) {
	if v := x.visitor(handset.Key()); v != nil && v.couldBe(handset) {
		x.detach(t, v, ansi41.DeregisterPowerDown, "it powered down")
	}
}

// detach ends a registration here, and then at the registers.
func (x *Exchange) detach(t *task.Task, v *visitor, why ansi41.Deregistration, reason string) {
	x.forget(v)
	key := v.Key()
	x.write(t, v.Identity, func() error { return x.db.DeleteRegistration(key) })
	x.node.Emit(event.Event{Kind: event.Detached, Identity: v.FullIdentity(), Text: "detached", Reason: reason})

	set := ansi41.Set{ansi41.MSID(v.Identity), ansi41.ESN.Of(v.ESN), ansi41.DeregistrationType.Of(why)}
	if !v.MEID.IsZero() {
		set = append(set, ansi41.MEID.Of(v.MEID))
	}
	if _, err := x.node.Invoke(t, x.config.VLR, ansi41.MSInactive, set); err != nil { // under MSIT
		x.node.Warn(v.Identity, "the HLR may not know that the handset has left", err)
	}
}
