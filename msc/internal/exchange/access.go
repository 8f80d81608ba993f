package exchange

import (
	"errors"
	"slices"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// silence is a kind of access of the switch's own: the lack of any.
const silence a1.AccessKind = -1

// maxAgenda bounds what one handset can have waiting. It will repeat what is dropped.
const maxAgenda = 8

// agenda is what has yet to be dealt with for one key, other than calls and
// messages. One task works through it, so that one outcome can answer several.
type agenda []a1.Access

// Access implements a1.Switch.
func (x *Exchange) Access(access a1.Access) {
	key := access.Handset.Key()
	switch {
	case x.closed:
	case key.MIN.IsZero() || key.ESN.IsZero():
		x.node.Warn(access.Handset.Identity, "an access was ignored", errors.New("it lacks a MIN or an ESN"))
	case access.Kind == a1.Origination:
		x.originate(access)
	case access.Kind == a1.DataBurst:
		x.receiveBurst(access, nil)
	case x.inHand[key] != nil:
		x.inHand[key].add(access)
	default:
		waiting := &agenda{access}
		x.inHand[key] = waiting
		x.node.Loop.Go(func(t *task.Task) {
			for len(*waiting) > 0 {
				x.attend(t, waiting)
			}
			delete(x.inHand, key)
		})
	}
}

func (a *agenda) add(access a1.Access) {
	isRepeat := len(*a) > 0 && (*a)[len(*a)-1] == access
	if !isRepeat && (len(*a) < maxAgenda || access.Kind == silence) {
		*a = append(*a, access)
	}
}

// attend deals with the first access, and with those behind it that the same outcome answers.
func (x *Exchange) attend(t *task.Task, waiting *agenda) {
	first := (*waiting)[0]
	*waiting = (*waiting)[1:]
	switch first.Kind {
	case a1.PowerDownRegistration:
		x.powerDown(t, first)
	case silence:
		x.expire(t, first.Handset.Key())
	default:
		a := &attempt{Access: first}
		x.screen(t, a, nil)
		x.tellOfDenial(t, a.Handset, a.refusal)
		if !slices.ContainsFunc(append(agenda{first}, waiting.takeFrom(a.Handset)...), isRegistration) {
			return
		}
		if a.refusal == nil {
			x.bsc.Accept(a.Handset)
		} else {
			x.bsc.Reject(a.Handset)
		}
	}
}

// takeFrom removes and returns the accesses that the handset has made since, up
// to any that needs a procedure of its own.
func (a *agenda) takeFrom(handset a1.Handset) agenda {
	end := slices.IndexFunc(*a, func(next a1.Access) bool {
		return next.Kind == a1.PowerDownRegistration || next.Kind == silence ||
			next.Handset.IMSI != handset.IMSI || !next.Handset.MEID.IsZero() && next.Handset.MEID != handset.MEID
	})
	if end < 0 {
		end = len(*a)
	}
	taken := (*a)[:end]
	*a = (*a)[end:]
	return taken
}

// meid returns an MEID that a waiting access carried, if any did.
func (a *agenda) meid() ident.MEID {
	if a == nil {
		return ident.MEID{}
	}
	for _, access := range *a {
		if access.Kind != silence && !access.Handset.MEID.IsZero() {
			return access.Handset.MEID
		}
	}
	return ident.MEID{}
}

func isRegistration(access a1.Access) bool {
	return access.Kind == a1.PowerUpRegistration || access.Kind == a1.TimerRegistration || access.Kind == a1.OtherRegistration
}
