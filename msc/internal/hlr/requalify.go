package hlr

import (
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

const (
	// pollPeriod is how often the store is looked at for subscribers that have changed.
	pollPeriod        = time.Second
	directivesPerPoll = 500
	// A VLR that does not answer is tried again, less and less often, for about a day.
	firstRetry, longestRetry = 5 * time.Second, 5 * time.Minute
	directiveAttempts        = 300
)

// watch tells the VLRs of changes to their visitors' subscriptions, whichever process made them.
func (h *HLR) watch(t *task.Task) {
	var latest int64
	for failing := false; ; {
		t.Sleep(pollPeriod)
		var changed []store.Requalification
		var err error
		t.Blocking(func() { changed, err = h.db.Requalifications(latest, directivesPerPoll) })
		if err != nil && !failing {
			h.Warn(ident.Identity{}, "changes to subscribers cannot be read", err)
		}
		failing = err != nil
		for _, r := range changed {
			latest = r.ID
			h.Loop.Go(func(t *task.Task) { h.requalify(t, r) })
		}
	}
}

func (h *HLR) requalify(t *task.Task, r store.Requalification) {
	pause := firstRetry
	for attempt := range directiveAttempts {
		err := h.direct(t, r)
		if err == nil {
			break
		}
		if attempt == 0 {
			h.Warn(r.Identity, "the "+r.VLR.String()+" has yet to hear of a change to the subscriber", err)
		}
		t.Sleep(pause)
		pause = min(2*pause, longestRetry)
	}
	var err error
	if t.Blocking(func() { err = h.db.FinishRequalification(r.ID) }); err != nil {
		h.Warn(r.Identity, "a change to the subscriber could not be marked as sent", err)
	}
}

// direct decides afresh whether a handset is served, and sends that in a QualificationDirective.
func (h *HLR) direct(t *task.Task, r store.Requalification) (err error) {
	var candidates []store.Subscriber
	var locations []store.Location
	t.Blocking(func() {
		if candidates, err = h.db.SubscribersWithMIN(r.MIN); err == nil {
			locations, err = h.db.LocationsWithMIN(r.MIN)
		}
	})
	if err != nil {
		return err
	}
	// The location is gone if the subscriber was removed, and a later registration is the one to judge.
	location := store.Location{Key: node.KeyOf(r.Identity), IMSI: r.IMSI, MEID: r.MEID, VLR: r.VLR}
	if i := slices.IndexFunc(locations, func(l store.Location) bool { return l.ESN == r.ESN && l.VLR == r.VLR }); i >= 0 {
		location = locations[i]
	} else if slices.ContainsFunc(candidates, func(s store.Subscriber) bool { return s.ID == r.SubscriberID }) {
		return nil // it has left that VLR since
	}
	who := h.seen(location.Identity())
	s, refused := identify(candidates, who)
	if refused == nil && location.SubscriberID != s.ID {
		// It now belongs to another record, under which it must register before it can be reached.
		refused = &refusal{denial: ansi41.DeniedUnspecified}
	}
	set := node.Naming(who, ansi41.QualificationInformationCode.Of(ansi41.ValidationAndProfile))
	if refused != nil {
		set = append(set, h.deny(who, refused)...)
	} else {
		set = append(append(set, ansi41.SystemMyTypeCode.Of(node.NoVendor)), h.qualification(s, ansi41.ValidationAndProfile)...)
	}
	if _, err = h.Invoke(t, r.VLR, ansi41.QualificationDirective, set); err != nil && !node.IsUnrecognized(err) { // under QDT
		return err
	}
	if refused == nil {
		return nil
	}
	t.Blocking(func() { err = h.db.DeleteLocation(location.Key, location.VLR) })
	return err
}
