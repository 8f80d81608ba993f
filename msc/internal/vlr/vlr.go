// Package vlr is the visitor location register, which stands between the switch
// and the HLR. It grants nothing by itself: every registration goes to the HLR.
package vlr

import (
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/store"
)

type vlr struct {
	*node.Node
	hlr ansi41.Address
	// visitors are the handsets that the HLR believes to be here.
	visitors map[a1.Key]struct{}
}

// Serve makes n a VLR, whose first visitors are those registered before a restart.
func Serve(n *node.Node, hlr ansi41.Address, registered []store.Registration) {
	v := &vlr{n, hlr, map[a1.Key]struct{}{}}
	for _, r := range registered {
		v.visitors[r.Key()] = struct{}{}
	}
	n.Handle(ansi41.RegistrationNotification, v.registrationNotification)
	n.Handle(ansi41.MSInactive, v.msInactive)
}

// registrationNotification is steps e to g of X.S0008 2.3. A denial leaves an
// earlier record alone: the switch knows whether that was the same handset, and
// if so ends it with MSInactive.
func (v *vlr) registrationNotification(t *task.Task, request node.Request) (ansi41.Set, error) {
	result, err := v.Relay(t, v.hlr, ansi41.RegistrationNotification, request.Set) // under RNT
	if err != nil {
		return nil, err
	}
	if !ansi41.AuthorizationDenied.In(result) {
		v.visitors[keyOf(request.Identity())] = struct{}{}
	}
	return result, nil
}

func (v *vlr) msInactive(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	if _, here := v.visitors[keyOf(who)]; !here {
		if who.IMSI.IsZero() {
			return nil, &ansi41.Failure{Code: ansi41.UnrecognizedMIN}
		}
		return nil, &ansi41.Failure{Code: ansi41.UnrecognizedIMSI}
	}
	if ansi41.DeregistrationType.In(request.Set) {
		delete(v.visitors, keyOf(who))
	}
	return v.Relay(t, v.hlr, ansi41.MSInactive, request.Set) // under MSIT
}

func keyOf(who ident.Identity) a1.Key { return a1.Key{MIN: who.MIN, ESN: who.ESN} }
