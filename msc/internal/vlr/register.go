package vlr

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// departureGrace is how long after a register has ended a registration the switch may still report that.
const departureGrace = time.Minute

// registrationNotification is steps e to g of X.S0008 2.3. The equipment is
// checked first, so that a barred handset never moves its subscriber's location.
// The HLR's denial leaves an earlier record alone: the switch knows whether that
// was the same handset, and if so ends it with MSInactive.
func (v *VLR) registrationNotification(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	found, denial, err := v.screen(t, who)
	if denial != nil || err != nil {
		return denial, err
	}
	if !found.remembered {
		who.MEID = found.meid
	}
	result, err := v.Relay(t, v.config.HLR, ansi41.RegistrationNotification, node.WithMEID(request.Set, who.MEID)) // under RNT
	if err != nil {
		return nil, err
	}
	if !ansi41.AuthorizationDenied.In(result) {
		key := node.KeyOf(who)
		v.lift(key) // the subscriber has changed handset
		v.forgetDeparture(key)
		v.visitors[key] = &record{who: who, finding: found}
		v.noteRevision(found)
	}
	return v.track(t, request, found, result), nil
}

// qualificationRequest is steps d to g of X.S0008 2.5.
func (v *VLR) qualificationRequest(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	r := v.visitors[node.KeyOf(who)]
	if r == nil {
		// A first access, whose MEID may still be on its way. The REGNOT that follows is screened.
		return v.Relay(t, v.config.HLR, ansi41.QualificationRequest, request.Set) // under QRT
	}
	if who.MEID.IsZero() {
		who.MEID = r.who.MEID
	}
	found, denial, err := v.screen(t, who)
	if denial != nil || err != nil {
		return denial, err
	}
	result, err := v.Relay(t, v.config.HLR, ansi41.QualificationRequest, node.WithMEID(request.Set, who.MEID)) // under QRT
	if err != nil {
		return nil, err
	}
	return v.track(t, request, found, result), nil
}

func (v *VLR) msInactive(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	key := node.KeyOf(who)
	r := v.visitors[key]
	switch {
	case r == nil && v.departed[key] != nil: // the HLR knows
		return nil, nil
	case r == nil:
		return nil, node.Unrecognized(who)
	case ansi41.DeregistrationType.In(request.Set):
		delete(v.visitors, key)
	}
	return v.Relay(t, v.config.HLR, ansi41.MSInactive, node.WithMEID(request.Set, r.who.MEID)) // under MSIT
}

func (v *VLR) registrationCancellation(t *task.Task, request node.Request) (ansi41.Set, error) {
	key := node.KeyOf(request.Identity())
	r := v.visitors[key]
	if r == nil {
		return nil, node.Unrecognized(request.Identity())
	}
	v.depart(key)
	result, err := v.Relay(t, v.config.MSC, ansi41.RegistrationCancellation, request.Set) // under RCT
	if ansi41.CancellationDenied.In(result) && v.visitors[key] == nil {
		v.visitors[key] = r
		v.noteRevision(r.finding)
	}
	return result, err
}

func (v *VLR) qualificationDirective(t *task.Task, request node.Request) (ansi41.Set, error) {
	key, set := node.KeyOf(request.Identity()), request.Set
	switch r := v.visitors[key]; {
	case r == nil:
		return nil, node.Unrecognized(request.Identity())
	case ansi41.AuthorizationDenied.In(set):
		v.depart(key)
	case r.isTracked():
		set = forOneCall(set)
	}
	return v.Relay(t, v.config.MSC, ansi41.QualificationDirective, set) // under QDT
}

// depart forgets a visitor on a register's word.
func (v *VLR) depart(key a1.Key) {
	delete(v.visitors, key)
	v.forgetDeparture(key)
	v.departed[key] = v.Loop.After(departureGrace, func() { delete(v.departed, key) })
}

func (v *VLR) forgetDeparture(key a1.Key) {
	v.departed[key].Stop()
	delete(v.departed, key)
}

// deregister is steps 10-3-3-2 and 10-4-3-2 of X.S0008 6.1.
func (v *VLR) deregister(t *task.Task, who ident.Identity) {
	set := node.WithMEID(node.Naming(who, ansi41.DeregistrationType.Of(ansi41.DeregisterAdministrative)), who.MEID)
	if _, err := v.Invoke(t, v.config.HLR, ansi41.MSInactive, set); err != nil { // under MSIT
		v.Warn(who, "the HLR may not know that the handset was denied", err)
	}
}
