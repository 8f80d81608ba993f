package vlr

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// MaxBarred is how many handsets are barred at once. Any more are checked afresh at each attempt.
const MaxBarred = 10_000

// screen checks the equipment of a handset that makes an access. A denial is the result to answer with.
func (v *VLR) screen(t *task.Task, who ident.Identity) (found finding, denial ansi41.Set, err error) {
	key, l := node.KeyOf(who), v.readLists(t)
	bar := v.barred[key]
	// A card that comes back with no MEID may be in another handset; a pESN is the handset's own.
	withholds := who.MEID.IsZero() && who.ESN.IsPseudo() && v.visitors[key] == nil
	if bar != nil && bar.revision == l.revision && (bar.meid == who.MEID || withholds) {
		return found, v.denialOf(bar.finding, ansi41.SystemMyTypeCode.Of(node.NoVendor)), nil // footnote 2 of 6.1
	}
	var earlier finding
	if r := v.recordOf(key); r != nil {
		earlier = r.finding
	}
	found, err = v.checkMEID(t, who, earlier.meid, l, false)
	if err != nil && !v.denies(found) { // 11-2, 12-1
		text := "serving it unchecked"
		if v.config.DenyWithoutEIR {
			text = "denying it unchecked"
		}
		v.Emit(event.Event{Kind: EquipmentUnchecked, Level: event.Warning, Identity: who, Text: text, Reason: err.Error()})
		if v.config.DenyWithoutEIR {
			return found, nil, &ansi41.Failure{Code: ansi41.SystemFailure}
		}
		found.revision = noRevision
	}
	if !v.denies(found) {
		v.reportListed(who, found)
		return found, nil, nil
	}
	v.bar(who, found)
	// Another handset with this MIN and pESN keeps its registration.
	if r := v.visitors[key]; r != nil && (r.meid.IsZero() || r.meid == found.meid && !found.remembered) {
		v.depart(key)
		v.Loop.Go(func(t *task.Task) { v.deregister(t, r.who) })
	}
	return found, v.denialOf(found, ansi41.SystemMyTypeCode.Of(node.NoVendor)), nil
}

// denies is steps 10-3-3 and 10-4-3, and our recovery from step 5-2.
func (v *VLR) denies(f finding) bool {
	return f.withheld && v.config.RequireMEID ||
		f.known && f.status == ansi41.StatusBlock && v.config.DenyBlocked ||
		f.known && f.status == ansi41.StatusNoEntry && v.config.DenyNoEntry
}

func (v *VLR) denialOf(f finding, set ...tcap.Parameter) ansi41.Set {
	code := ansi41.UnknownMEID
	if f.status == ansi41.StatusBlock {
		code = ansi41.BlockedMEID
	}
	set = append(set, ansi41.AuthorizationDenied.Of(code))
	if f.withheld && v.config.RequireMEID { // it may give its MEID next time
		return set
	}
	return append(set, ansi41.DeniedAuthorizationPeriod.Of(deniedPeriod(v.config.DeniedPeriod)))
}

// deniedPeriod rounds up, in the smallest unit that will do.
func deniedPeriod(d time.Duration) ansi41.Period {
	const most = 255
	unit, length := ansi41.Days, 24*time.Hour
	switch {
	case d <= most*time.Minute:
		unit, length = ansi41.Minutes, time.Minute
	case d <= most*time.Hour:
		unit, length = ansi41.Hours, time.Hour
	}
	return ansi41.Period{Unit: unit, Value: uint8(min((d+length-1)/length, most))}
}

func (f finding) inPlainWords() string {
	switch f.status {
	case ansi41.StatusBlock:
		return fmt.Sprintf("MEID %v is on the block list", f.meid)
	case ansi41.StatusNoEntry:
		return fmt.Sprintf("MEID %v is not on the allow list", f.meid)
	}
	return "it withheld its MEID, and one is required"
}

// bar tells of a denial, and suppresses the handset's registrations for the denied period.
func (v *VLR) bar(who ident.Identity, f finding) {
	who.MEID = f.meid
	v.Emit(event.Event{Kind: EquipmentDenied, Identity: who, Text: "equipment denied", Reason: f.inPlainWords()})
	key := node.KeyOf(who)
	if f.withheld && v.config.RequireMEID {
		return
	}
	if v.lift(key); len(v.barred) < MaxBarred {
		v.barred[key] = &record{who: who, finding: f, timer: v.Loop.After(v.config.DeniedPeriod, func() { v.lift(key) })}
		v.noteRevision(f)
	}
}

func (v *VLR) lift(key a1.Key) {
	if r := v.barred[key]; r != nil {
		r.timer.Stop()
		delete(v.barred, key)
	}
}

func (v *VLR) reportListed(who ident.Identity, f finding) {
	if f.status == ansi41.StatusBlock || f.status == ansi41.StatusNoEntry {
		who.MEID = f.meid
		v.Emit(event.Event{Kind: EquipmentListed, Level: event.Warning, Identity: who, Text: "serving it, as the settings say", Reason: f.inPlainWords()})
	}
}

func (v *VLR) reportWithheld(who ident.Identity, f finding, cause error) {
	text := "its MEID cannot be checked"
	if f.remembered {
		text = fmt.Sprintf("going by the MEID that it gave before, %v", f.meid)
	}
	v.Emit(event.Event{Kind: EquipmentUnchecked, Level: event.Warning, Identity: who, Text: text, Reason: cause.Error()})
}

// track is step 10-5-2. It returns the HLR's result as the switch is to have it.
func (v *VLR) track(t *task.Task, request node.Request, f finding, result ansi41.Set) ansi41.Set {
	if !f.isTracked() {
		return result
	}
	access := store.TrackedAccess{Identity: request.Identity(), Time: v.Loop.Now(), Access: ansi41.AccessUnspecified}
	access.MEID = f.meid
	if kind, ok := ansi41.SystemAccessType.Get(request.Set); ok {
		access.Access = kind
	}
	v.Emit(event.Event{Kind: EquipmentTracked, Identity: access.Identity, Text: fmt.Sprintf("tracked MEID %v: %v", f.meid, access.Access)})
	if ansi41.AuthorizationDenied.In(result) { // a stranger stays off the disk
		return result
	}
	var err error
	if t.Blocking(func() { err = v.db.AddTrackedAccess(access) }); err != nil {
		v.Warn(access.Identity, "a tracked access could not be stored", err)
	}
	return forOneCall(result)
}

// forOneCall cuts an authorization short, so that the switch brings each access here to be recorded.
func forOneCall(set ansi41.Set) ansi41.Set {
	return append(node.Without(set, ansi41.AuthorizationPeriod.Tag()), ansi41.AuthorizationPeriod.Of(ansi41.Period{Unit: ansi41.PerCall}))
}
