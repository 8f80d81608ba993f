package hlr

import (
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Keyholder returns the subscriber whose A-key a handset must hold, which is the
// zero one if it need hold none. It reports false for a handset that fits no
// subscriber but has the MIN of one who has a key.
func (h *HLR) Keyholder(t *task.Task, who ident.Identity) (_ store.Subscriber, fits bool, err error) {
	who = h.seen(who)
	candidates, err := h.candidates(t, who)
	if err != nil {
		return store.Subscriber{}, false, err
	}
	hasKey := func(s store.Subscriber) bool { return !s.AKey.IsZero() }
	s, refused := h.identifyEarly(candidates, who)
	switch {
	case refused != nil: // with no key at stake the REGNOT denies it, and says more
		return store.Subscriber{}, !slices.ContainsFunc(candidates, hasKey), nil
	case !hasKey(s):
		return store.Subscriber{}, true, nil
	}
	return s, true, nil
}

// checkKeyholder refuses a handset that may have been authenticated, before its MEID
// came, as another subscriber of the same MIN: it has not shown that it holds this one's key.
func (h *HLR) checkKeyholder(candidates []store.Subscriber, who ident.Identity, s store.Subscriber) *refusal {
	who.MEID = ident.MEID{}
	if early, refused := h.identifyEarly(candidates, who); refused == nil && early.ID != s.ID && !s.AKey.IsZero() {
		return &refusal{ansi41.DeniedUnspecified, fmt.Sprintf(
			"its MEID is that of subscriber %s, but it was authenticated as %s, whom its MIN and ESN fit: give each an ESN of its own", s.MDN, early.MDN)}
	}
	return nil
}

// authenticationRequest answers for the AC when no authentication is required, as in step e of X.S0008 2.4.
func (h *HLR) authenticationRequest(t *task.Task, request node.Request) (ansi41.Set, error) {
	s, fits, err := h.Keyholder(t, request.Identity())
	if err != nil || fits && s.AKey.IsZero() {
		return nil, err
	}
	return h.Relay(t, h.config.AC, ansi41.AuthenticationRequest, request.Set) // under ART
}

func (h *HLR) authenticationDirective(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	var locations []store.Location
	var err error
	if t.Blocking(func() { locations, err = h.db.LocationsWithMIN(who.MIN) }); err != nil {
		return nil, err
	}
	for _, l := range locations {
		if l.ESN == who.ESN {
			return h.Relay(t, l.VLR, ansi41.AuthenticationDirective, request.Set) // under ADT
		}
	}
	return nil, node.Unrecognized(who)
}
