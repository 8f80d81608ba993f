package exchange

import (
	"fmt"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/call"
)

// attempt is an access, with what screening has found out. Its Handset gains the MEID.
type attempt struct {
	a1.Access
	profile
	mdn     string
	refusal *refusal

	vouched       bool // the registers know the subscriber
	authenticated bool
	askedMEID     bool
	answeredMEID  call.Latch // open once asking has had its outcome
	done          call.Latch
}

// refuse notes a refusal, unless there is one already or r is nil.
func (a *attempt) refuse(r *refusal) {
	if a.refusal == nil {
		a.refusal = r
	}
}

// take notes what the registers have granted.
func (a *attempt) take(result ansi41.Set, now time.Time) {
	a.vouched = true
	a.update(result, now)
	if mdn, ok := ansi41.MobileDirectoryNumber.Get(result); ok {
		a.mdn = mdn.String()
	}
}

// provisioned reports whether the handset's identity may reach the disk.
func (a *attempt) provisioned() bool {
	return a.vouched && (a.refusal == nil || !a.refusal.unprovisioned())
}

// takeTurn gives way until the handset's earlier attempts are done, so that the
// registers hear of them in order. What the registers themselves ask takes no turn.
func (x *Exchange) takeTurn(t *task.Task, a *attempt) (finish func()) {
	number, earlier := a.Handset.MIN, x.attemptsOf(a.Handset.Key())
	x.attempts[number] = append(x.attempts[number], a)
	for _, other := range earlier {
		other.done.Wait(t, task.Forever)
	}
	return func() {
		remove(x.attempts, number, a)
		a.done.Open()
	}
}

func (x *Exchange) attemptsOf(key a1.Key) []*attempt {
	return slices.DeleteFunc(slices.Clone(x.attempts[key.MIN]), func(a *attempt) bool { return a.Handset.ESN != key.ESN })
}

// beside runs two procedures in parallel. The first starts at once.
func (x *Exchange) beside(t *task.Task, first, second func(*task.Task)) {
	var done call.Latch
	x.node.Loop.Go(func(t *task.Task) {
		second(t)
		done.Open()
	})
	first(t)
	done.Wait(t, task.Forever)
}

// screen decides whether an access is served, and leaves any refusal in a. It
// calls proceed, if that is given, as soon as call set-up may go on, which can
// be before the decision.
func (x *Exchange) screen(t *task.Task, a *attempt, proceed func()) {
	defer x.takeTurn(t, a)()
	v := x.visitor(a.Handset.Key())
	if v != nil && differ(v.IMSI, a.Handset.IMSI) {
		v = nil
	}
	if v != nil {
		a.profile, a.mdn = v.profile, v.MDN
	}
	if isRegistration(a.Access) {
		x.screenRegistration(t, a)
	} else {
		x.screenService(t, a, v, proceed)
	}
	if a.refusal == nil {
		return
	}
	x.deny(a.Handset, a.refusal)
	// 5.1 33-2-3-3: clear its record, unless that is of another handset with the same MIN and ESN.
	if v := x.visitorLike(a.Handset); v != nil && !a.refusal.impostor && (!a.refusal.unchecked || isRegistration(a.Access)) {
		farewell := &attempt{Access: a1.Access{Kind: silence, Handset: a.Handset}}
		x.drop(v, "its service was withdrawn")
		x.node.Loop.Go(func(t *task.Task) { // the handset need not wait for this
			defer x.takeTurn(t, farewell)()
			if x.visitor(v.Key()) == nil {
				x.reportInactive(t, v, ansi41.DeregisterAdministrative)
			}
		})
	}
}

// screenRegistration is X.S0008 4.1, with the Status Request in parallel as in 2.4.
func (x *Exchange) screenRegistration(t *task.Task, a *attempt) {
	var orders ansi41.Set
	x.beside(t,
		func(t *task.Task) { x.obtainMEID(t, a) },                     // first, so that the request carries the acknowledgement
		func(t *task.Task) { orders = x.requestAuthentication(t, a) }) // 1-1-2
	if x.followOrders(t, a, orders); a.refusal != nil { // 1-1-5
		return
	}
	x.register(t, a) // 3-1: also if it is registered, so that the registers renew and check what they hold
}

// screenService is X.S0008 4.2 steps 3 to 12. It serves for a page response and a data burst too.
func (x *Exchange) screenService(t *task.Task, a *attempt, v *visitor, proceed func()) {
	// An MEID that was not validated is no ground for denial (2.7), but another one is news for the registers.
	pending := v == nil || !v.holds(x.node.Loop.Now()) || !v.MEIDValidated && differ(v.MEID, a.Handset.MEID) // 6-1-2
	a.vouched = v != nil && v.couldBe(a.Handset)

	x.beside(t, func(t *task.Task) {
		if pending || v.MEIDValidated { // 3-1-1, 4-1-1
			x.obtainMEID(t, a)
		}
		if v != nil {
			receiveMEID(a, v) // 4-1-2-1, 4-2-1-1
		}
	}, func(t *task.Task) {
		if !a.needsAuthentication() { // 6, 6-1
			return
		}
		if !pending {
			x.authenticate(t, a) // 6-1-6
			return
		}
		x.beside(t, // 6-1-4-1-1
			func(t *task.Task) { x.qualify(t, a) },
			func(t *task.Task) { x.authenticate(t, a) })
		if a.refusal == nil && !a.callsBarred && proceed != nil { // 12-2: 2.5 step l, ahead of the registration
			proceed()
		}
	})

	requalified := a.perCall
	switch {
	case a.refusal != nil: // 6-1-4-1-4, 6-1-9, and 4.3
		return
	case pending: // 8-1, 12-2
		x.register(t, a)
		return
	case requalified: // 9-1
		x.qualify(t, a)
	}
	if x.visitor(v.Key()) != v {
		a.refuse(&refusal{reason: "its registration ended during the access"})
	} else if a.refusal == nil {
		if requalified {
			v.profile = a.profile
		}
		x.seen(v)
	}
}

// obtainMEID is 5.1 step 12-1-1, with its footnote.
func (x *Exchange) obtainMEID(t *task.Task, a *attempt) {
	if !a.Handset.HasMEID || !a.Handset.MEID.IsZero() {
		return
	}
	a.askedMEID = true
	defer a.answeredMEID.Open()
	meid, err := x.bsc.RequestMEID(t, a.Handset)
	if err != nil {
		meid = x.inHand[a.Handset.Key()].meid()
	}
	if a.Handset.MEID = meid; !meid.IsZero() || err == nil {
		return
	}
	text := "going on without the MEID"
	if isRegistration(a.Access) {
		text = "registering without the MEID"
	}
	if x.config.RequireMEID {
		text = "the MEID was withheld"
		a.refuse(&refusal{
			reason: "MEID withheld, and the network requires one: " + err.Error(), denial: ansi41.UnknownMEID,
			impostor: !isRegistration(a.Access), // or a caller who hangs up at once would lose its registration
		})
	}
	x.node.Emit(event.Event{Kind: MEIDMissing, Identity: a.Handset.Identity, Text: text, Reason: err.Error()})
}

// receiveMEID is X.S0008 4.3.
func receiveMEID(a *attempt, v *visitor) {
	if v.MEIDValidated && differ(v.MEID, a.Handset.MEID) { // 1, 1-1
		a.refuse(&refusal{impostor: true, reason: fmt.Sprintf("wrong MEID: %v is not the handset that registered, %v", a.Handset.MEID, v.MEID)})
	}
}
