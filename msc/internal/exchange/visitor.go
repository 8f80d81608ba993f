package exchange

import (
	"cmp"
	"slices"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/store"
)

// visitor is a registered handset. The store holds a copy, for after a restart.
type visitor struct {
	store.Registration
	timer   *task.Timer
	overdue bool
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

func (x *Exchange) remember(r store.Registration) {
	v := x.visitor(r.Key())
	if v == nil {
		v = &visitor{}
		x.visitors[r.MIN] = append(x.visitors[r.MIN], v)
	}
	v.Registration = r
	x.heard(v)
}

func (x *Exchange) forget(v *visitor) {
	v.timer.Stop()
	x.visitors[v.MIN] = slices.DeleteFunc(x.visitors[v.MIN], func(other *visitor) bool { return other == v })
	if len(x.visitors[v.MIN]) == 0 {
		delete(x.visitors, v.MIN)
	}
}

// write updates the store. If that fails, service goes on from memory.
func (x *Exchange) write(t *task.Task, who ident.Identity, update func() error) {
	var err error
	t.Blocking(func() { err = update() })
	if err != nil {
		x.node.Warn(who, "a change of registration will not survive a restart", err)
	}
}

// Registered returns the handsets that are registered, by MIN and then ESN.
func (x *Exchange) Registered() []store.Registration {
	var all []store.Registration
	for _, sharing := range x.visitors {
		for _, v := range sharing {
			all = append(all, v.Registration)
		}
	}
	slices.SortFunc(all, func(a, b store.Registration) int {
		return cmp.Or(cmp.Compare(a.MIN.String(), b.MIN.String()), cmp.Compare(a.ESN.Uint32(), b.ESN.Uint32()))
	})
	return all
}
