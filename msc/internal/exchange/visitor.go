package exchange

import (
	"cmp"
	"slices"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// visitor is a registered handset. The store holds its Registration, for after a restart.
type visitor struct {
	store.Registration
	profile
	timer   *task.Timer
	overdue bool
	// smsPending is the SMS Delivery Pending Flag: the message centre wants to know when the handset is back.
	smsPending bool
	// lastVoice is the voice option that it last asked for, and options all that it has, once it has listed them.
	lastVoice a1.ServiceOption
	options   []uint16
}

// differ reports whether two identities are both known, and are not the same.
func differ[T comparable](a, b T) bool {
	var absent T
	return a != absent && b != absent && a != b
}

// couldBe reports whether a handset with the visitor's key may be that visitor.
func (v *visitor) couldBe(handset a1.Handset) bool {
	return !differ(v.MEID, handset.MEID) && !differ(v.IMSI, handset.IMSI)
}

func (x *Exchange) visitor(key a1.Key) *visitor {
	for _, v := range x.visitors[key.MIN] {
		if v.ESN == key.ESN {
			return v
		}
	}
	return nil
}

// visitorLike returns the visitor that a handset may be, or nil.
func (x *Exchange) visitorLike(handset a1.Handset) *visitor {
	if v := x.visitor(handset.Key()); v != nil && v.couldBe(handset) {
		return v
	}
	return nil
}

func (x *Exchange) remember(r store.Registration) *visitor {
	v := x.visitor(r.Key())
	if v == nil {
		v = &visitor{}
		x.visitors[r.MIN] = append(x.visitors[r.MIN], v)
	}
	if differ(v.MEID, r.MEID) {
		v.lastVoice, v.options = 0, nil
	}
	v.Registration = r
	x.heard(v)
	return v
}

func (x *Exchange) forget(v *visitor) {
	v.timer.Stop()
	remove(x.visitors, v.MIN, v)
	key := v.Key()
	x.saveRegistration(v.Identity, func() error { return x.db.DeleteRegistration(key) })
}

func remove[T comparable](from map[ident.MIN][]T, number ident.MIN, item T) {
	from[number] = slices.DeleteFunc(from[number], func(other T) bool { return other == item })
	if len(from[number]) == 0 {
		delete(from, number)
	}
}

// seen notes a sign of life, and tells the message centre if that is waiting for one.
func (x *Exchange) seen(v *visitor) {
	key, now := v.Key(), x.node.Loop.Now()
	v.LastSeen = now
	x.heard(v)
	x.saveRegistration(v.Identity, func() error { return x.db.TouchRegistration(key, now) })
	x.notifyCentre(v)
}

// Registered returns the handsets that are registered, by MIN and then ESN.
func (x *Exchange) Registered() []store.Registration {
	type entry struct {
		digits string // made once, since that costs far more than a comparison
		*visitor
	}
	entries := make([]entry, 0, len(x.visitors))
	for number, sharing := range x.visitors {
		for _, v := range sharing {
			entries = append(entries, entry{number.String(), v})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.digits, b.digits), cmp.Compare(a.ESN.Uint32(), b.ESN.Uint32()))
	})
	all := slices.Grow([]store.Registration(nil), len(entries))
	for _, e := range entries {
		all = append(all, e.Registration)
	}
	return all
}
