// Package hlr is the home location register: it decides who is served, and
// notes where they are. It keeps nothing in memory, so a change to the store
// applies to the next request.
package hlr

import (
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/store"
)

// Mismatch is the kind of event that says what the HLR expected of a handset it
// denied. ANSI-41 carries only a code, which is the same for a wrong MEID and a wrong ESN.
const Mismatch event.Kind = "subscriber_mismatch"

// Values of the profile.
const (
	authenticationNotRequired = 1
	originateInternational    = 7
	terminateUnrestricted     = 2
)

type hlr struct {
	*node.Node
	db *store.DB
	id ansi41.Switch
}

// Serve makes n the HLR of the subscribers in db.
func Serve(n *node.Node, db *store.DB, id ansi41.Switch) {
	h := &hlr{n, db, id}
	n.Handle(ansi41.RegistrationNotification, h.registrationNotification)
	n.Handle(ansi41.MSInactive, h.msInactive)
}

// registrationNotification is X.S0008 5.2, whose steps the comments number.
func (h *hlr) registrationNotification(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	result := ansi41.Set{ansi41.SystemMyTypeCode.Of(node.NoVendor)} // 1-8

	var candidates []store.Subscriber
	var err error
	t.Blocking(func() { candidates, err = h.db.SubscribersWithMIN(who.MIN) })
	if err != nil {
		return nil, err // 2-1
	}

	// 1-5, 1-5-1: is this a subscriber, with the handset provisioned for it?
	subscriber, refusal := identify(candidates, who)
	if refusal != nil { // 1-5-1-1-2, 1-6
		if refusal.expected != "" {
			h.Emit(event.Event{Kind: Mismatch, Identity: who, Text: refusal.expected})
		}
		return append(result, ansi41.AuthorizationDenied.Of(refusal.denial)), nil
	}
	meidValidated := !who.MEID.IsZero() && who.MEID == subscriber.MEID

	// 1-5-14: set the registration pointer.
	serving, _ := ansi41.MSCID.Get(request.Set)
	location := store.Location{
		Key: keyOf(who), SubscriberID: subscriber.ID, Serving: serving, MEIDValidated: meidValidated, Registered: h.Loop.Now(),
	}
	t.Blocking(func() { err = h.db.SaveLocation(location) })
	if err != nil {
		return nil, err // 2-1
	}

	wanted, _ := ansi41.QualificationInformationCode.Get(request.Set)
	if wanted == ansi41.ValidationOnly || wanted == ansi41.ValidationAndProfile { // 1-5-10
		// Per call, so that the serving system asks again at each access.
		result = append(result, ansi41.AuthorizationPeriod.Of(ansi41.Period{Unit: ansi41.PerCall}))
	}
	result = append(result, ansi41.MSCID.Of(h.id))
	if who.IMSI.IsZero() && !subscriber.IMSI.IsZero() {
		result = append(result, ansi41.IMSI.Of(subscriber.IMSI))
	}
	if wanted == ansi41.ProfileOnly || wanted == ansi41.ValidationAndProfile { // 1-5-8
		result = append(result, profile(subscriber)...)
	}
	if meidValidated { // 1-5-1-1-1-1
		result = append(result, ansi41.MEIDValidated.Of(ansi41.Present{}))
	}
	return result, nil // 1-9
}

func profile(s store.Subscriber) ansi41.Set {
	return ansi41.Set{
		ansi41.AuthenticationCapability.Of(authenticationNotRequired),
		ansi41.MobileDirectoryNumber.Of(ansi41.PhoneNumber(s.MDN)),
		ansi41.OriginationIndicator.Of(originateInternational),
		ansi41.TerminationRestrictionCode.Of(terminateUnrestricted),
	}
}

// msInactive clears the registration pointer. It succeeds if there is none, as
// when the subscriber has been removed.
func (h *hlr) msInactive(t *task.Task, request node.Request) (_ ansi41.Set, err error) {
	if !ansi41.DeregistrationType.In(request.Set) {
		return nil, nil // inactive, but still registered
	}
	key := keyOf(request.Identity())
	t.Blocking(func() { err = h.db.DeleteLocation(key) })
	return nil, err
}

func keyOf(who ident.Identity) a1.Key { return a1.Key{MIN: who.MIN, ESN: who.ESN} }
