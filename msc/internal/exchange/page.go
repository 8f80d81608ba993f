package exchange

import (
	"errors"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// Why a handset could not be found.
var (
	ErrNotRegistered = errors.New("no such handset is registered")
	ErrAmbiguous     = errors.New("several registered handsets have that identity: give the ESN too")
)

// Page calls a registered handset. Its answer counts as a sign of life.
func (x *Exchange) Page(t *task.Task, who ident.Identity) error {
	v, err := x.find(who)
	if err != nil {
		return err
	}
	if err := x.bsc.Page(t, v.Handset); err != nil {
		return err
	}
	key, now := v.Key(), x.node.Loop.Now()
	if v = x.visitor(key); v != nil { // it may have left meanwhile
		v.LastSeen = now
		x.heard(v)
		x.write(t, v.Identity, func() error { return x.db.TouchRegistration(key, now) })
	}
	return nil
}

func (x *Exchange) find(who ident.Identity) (*visitor, error) {
	if !who.IMSI.IsZero() {
		who.MIN = who.IMSI.MIN()
	}
	var found *visitor
	for _, v := range x.visitors[who.MIN] {
		if differ(who.IMSI, v.FullIdentity().IMSI) || differ(who.ESN, v.ESN) || differ(who.MEID, v.MEID) {
			continue
		}
		if found != nil {
			return nil, ErrAmbiguous
		}
		found = v
	}
	if found == nil {
		return nil, ErrNotRegistered
	}
	return found, nil
}
