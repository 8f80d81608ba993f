package hlr

import (
	"slices"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// Values of AccessDeniedReason.
const (
	unassignedNumber = 1
	inactive         = 2
	unavailable      = 6
)

// dialled returns the subscriber whom a number reaches, or the zero one. It waits for the disk.
func (h *HLR) dialled(number string) (store.Subscriber, error) {
	for _, mdn := range store.Spellings(number) {
		if s, found, err := h.db.SubscriberWithMDN(mdn); found || err != nil {
			return s, err
		}
	}
	return store.Subscriber{}, nil
}

// reachable returns the active handset of a subscriber that registered last. It waits for the disk.
func (h *HLR) reachable(s store.Subscriber) (_ store.Location, found bool, err error) {
	locations, err := h.db.LocationsOf(s.ID)
	for _, l := range slices.Backward(locations) {
		if !l.Inactive {
			return l, true, nil
		}
	}
	return store.Location{}, false, err
}

// locationRequest finds the switch that serves a number, and has it give a route for the call.
func (h *HLR) locationRequest(t *task.Task, request node.Request) (ansi41.Set, error) {
	digits, _ := ansi41.Digits.Get(request.Set)
	var s store.Subscriber
	var l store.Location
	var found bool
	var err error
	t.Blocking(func() {
		if s, err = h.dialled(digits.Digits); s.ID != 0 {
			l, found, err = h.reachable(s)
		}
	})
	switch {
	case err != nil:
		return nil, err
	case s.ID == 0:
		return h.noRoute(unassignedNumber), nil
	case !found:
		return h.noRoute(inactive), nil
	}

	mdn := ansi41.MobileDirectoryNumber.Of(ansi41.PhoneNumber(s.MDN))
	set := append(node.Naming(l.Identity(), mdn, ansi41.SystemMyTypeCode.Of(node.NoVendor)),
		only(request.Set, ansi41.BillingID.Tag(), ansi41.MSCID.Tag(), ansi41.CallingPartyNumberDigits1.Tag(), ansi41.PCSSN.Tag())...)
	route, err := h.Invoke(t, l.VLR, ansi41.RoutingRequest, set) // under RRT
	if node.IsUnrecognized(err) {
		return h.noRoute(inactive), nil
	}
	if err != nil {
		h.Warn(l.Identity(), "a call could not be routed", err)
		return h.noRoute(unavailable), nil //nolint:nilerr // a refusal is a result
	}
	result := append(ansi41.Set{ansi41.MIN.Of(l.MIN), ansi41.ESN.Of(l.ESN), mdn},
		only(route, ansi41.MSCID.Tag(), ansi41.Digits.Tag(), ansi41.PCSSN.Tag(), ansi41.AccessDeniedReason.Tag())...)
	return node.WithMEID(result, l.MEID), nil
}

// noRoute fills the mandatory identities with zeros.
func (h *HLR) noRoute(reason uint8) ansi41.Set {
	return ansi41.Set{
		{Tag: ansi41.MIN.Tag(), Contents: make([]byte, 5)}, {Tag: ansi41.ESN.Tag(), Contents: make([]byte, 4)},
		ansi41.MSCID.Of(h.config.ID), ansi41.AccessDeniedReason.Of(reason),
	}
}

func only(set ansi41.Set, tags ...uint32) ansi41.Set {
	return slices.DeleteFunc(slices.Clone(set), func(p tcap.Parameter) bool { return !slices.Contains(tags, p.Tag) })
}
