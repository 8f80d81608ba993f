package ac

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// authenticationRequest checks the answer to the global challenge. A handset
// that fails may only have lost its SSD, so it is given an update, which none
// can pass without the A-key: not even a clone that has the SSD.
func (a *AC) authenticationRequest(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	s, fits, err := a.config.Keyholder(t, who)
	switch {
	case err != nil:
		return nil, err
	case !fits:
		return a.deny(who, notAuthorized, "it is not a handset provisioned for this subscriber"), nil
	case s.AKey.IsZero():
		return nil, nil
	}
	secret, found, err := a.load(t, s, who.ESN)
	if err != nil {
		return nil, err
	}
	rand, hasRAND := ansi41.RAND.Get(request.Set)
	authr, hasAUTHR := ansi41.AUTHR.Get(request.Set)
	count, hasCount := ansi41.CallHistoryCount.Get(request.Set)
	count %= countModulus
	countFits := !hasCount || !secret.CountKnown || count == secret.Count || secret.CountOrdered && count == (secret.Count+1)%countModulus

	var doubt string
	what, text := SSDUpdate, "updating its SSD"
	switch {
	case !found:
		doubt = "it has had none from this network"
	case !hasRAND || !hasAUTHR:
		what, text, doubt = UniqueChallenge, "challenging it", "its access had no signature"
	case !signs(secret.SSD, request, rand, authr):
		doubt = "its signature is wrong"
	case !countFits:
		doubt = fmt.Sprintf("its COUNT is %d and not %d, so it may have been cloned", count, secret.Count)
	default:
		a.Emit(event.Event{Kind: Authenticated, Identity: who, Text: "authenticated by the global challenge"})
		if !hasCount || secret.CountKnown && count == secret.Count {
			return nil, nil
		}
		secret.Count, secret.CountKnown, secret.CountOrdered = count, true, false
		return nil, a.save(t, s, who.ESN, secret)
	}
	a.Emit(event.Event{Kind: Doubted, Identity: who, Text: text, Reason: doubt})
	secret.Count, secret.CountKnown, secret.CountOrdered = count, hasCount, false
	o, err := a.begin(who, what, s, secret)
	if err != nil {
		return nil, err
	}
	return o.set, nil
}

func (a *AC) deny(who ident.Identity, code uint8, reason string) ansi41.Set {
	a.Emit(event.Event{Kind: Failed, Level: event.Warning, Identity: who, Text: "authentication failed", Reason: reason})
	return ansi41.Set{ansi41.DenyAccess.Of(code)}
}

// baseStationChallenge proves to a handset that the network holds its A-key. It
// is answered once for each update, so that it cannot be used to collect signatures.
func (a *AC) baseStationChallenge(_ *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	randbs, _ := ansi41.RANDBS.Get(request.Set)
	o := a.orders[node.KeyOf(who)]
	if o == nil || o.task != SSDUpdate || o.challenged && o.randbs != randbs {
		return nil, &ansi41.Failure{Code: ansi41.OperationSequenceProblem}
	}
	o.challenged, o.randbs = true, randbs
	return ansi41.Set{ansi41.AUTHBS.Of(o.secret.SSD.Sign(who.ESN, randbs, cave.AuthData(who.MIN, "")))}, nil
}
