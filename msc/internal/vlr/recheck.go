package vlr

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

const (
	// pollPeriod is how often lists in our own database are looked at for a change.
	pollPeriod = time.Second
	// rechecksAtOnce keeps a sweep from crowding out registrations.
	rechecksAtOnce = 32
)

// watch carries changes of the lists to the handsets that are here. ANSI-41 has
// no way for an EIR to announce one, so a remote EIR is asked again and again.
func (v *VLR) watch(t *task.Task) {
	remote := v.config.CheckEquipment && !v.config.LocalEIR
	period := pollPeriod
	if remote {
		period = v.config.RecheckPeriod
	}
	for {
		t.Sleep(period)
		if len(v.visitors)+len(v.barred) == 0 {
			continue
		}
		if l := v.readLists(t); remote || l.revision != v.sweptRevision {
			v.sweptRevision = l.revision
			v.sweep(t, l, remote)
		}
	}
}

// noteRevision has the next poll sweep if a record was made from other lists than the last sweep saw.
func (v *VLR) noteRevision(f finding) {
	if f.revision != v.sweptRevision {
		v.sweptRevision = noRevision
	}
}

// sweep checks again each record that may be out of date. It gives up when the EIR fails.
func (v *VLR) sweep(t *task.Task, l lists, remote bool) {
	records := slices.AppendSeq(slices.Collect(maps.Values(v.visitors)), maps.Values(v.barred))
	records = slices.DeleteFunc(records, func(r *record) bool { return !remote && r.revision == l.revision })
	slices.SortFunc(records, func(a, b *record) int { // so that runs repeat
		return cmp.Or(cmp.Compare(a.who.MIN.IMSIS(), b.who.MIN.IMSIS()), cmp.Compare(a.who.ESN.Uint32(), b.who.ESN.Uint32()),
			cmp.Compare(a.meid.Uint64(), b.meid.Uint64()))
	})
	var done task.Mailbox[error]
	workers := min(len(records), rechecksAtOnce)
	for range workers {
		v.Loop.Go(func(t *task.Task) {
			var err error
			for len(records) > 0 && err == nil {
				r := records[0]
				records = records[1:]
				err = v.recheck(t, r, l, remote)
			}
			done.Put(err)
		})
	}
	for range workers {
		if err, _ := done.Wait(t, task.Forever); err != nil {
			v.sweptRevision = noRevision
			if !v.eirIsDown {
				v.Emit(event.Event{Kind: EquipmentUnchecked, Level: event.Warning, Text: "handsets keep the status that they had", Reason: err.Error()})
			}
			v.eirIsDown = true
		}
	}
}

func (v *VLR) recheck(t *task.Task, r *record, l lists, routine bool) (err error) {
	found := r.finding
	switch {
	case found.meid.IsZero() && !found.withheld && r.who.ESN.IsPseudo() && (l.inUse || v.config.RequireMEID):
		// The handset must be paged for its MEID, and the sweep does not wait for that.
		r.withheld, r.revision = true, l.revision
		v.Loop.Go(func(t *task.Task) {
			found, err := v.checkMEID(t, r.who, r.meid, l, false)
			if err != nil {
				found.revision = noRevision
			}
			v.apply(r, found)
		})
		return nil
	case found.meid.IsZero():
	case !l.inUse:
		found.status, found.known = ansi41.StatusNormal, v.config.CheckEquipment
	default:
		if found.status, err = v.askEIR(t, found.meid, routine); err != nil {
			return err
		}
		found.known = true
	}
	found.revision = l.revision
	v.apply(r, found)
	return nil
}

// apply is step 10 of X.S0008 6.1, for a handset that is making no access.
func (v *VLR) apply(r *record, found finding) {
	key, earlier := node.KeyOf(r.who), r.finding
	if r.finding = found; !found.remembered { // 10-2-1, 10-3-1, 10-4-1, 10-5-1
		r.who.MEID = found.meid
	}
	v.noteRevision(found)
	switch {
	case v.barred[key] == r && !v.denies(found):
		v.lift(key)
		v.Emit(event.Event{Kind: EquipmentCleared, Identity: r.who, Text: fmt.Sprintf("MEID %v may register again", r.meid)})
	case v.visitors[key] != r: // barred still, or it has left or registered anew
	case v.denies(found): // 10-3-3, 10-4-3
		v.bar(r.who, found)
		v.depart(key)
		v.Loop.Go(func(t *task.Task) {
			v.direct(t, r, v.denialOf(found)) // 10-3-3-1, 10-4-3-1
			if v.visitors[key] == nil {
				v.deregister(t, r.who) // 10-3-3-2, 10-4-3-2
			}
		})
	case found.status == earlier.status:
	case found.isTracked():
		v.Emit(event.Event{Kind: EquipmentTracked, Identity: r.who, Text: fmt.Sprintf("tracked MEID %v: it is registered here", r.meid)})
		v.Loop.Go(func(t *task.Task) { v.direct(t, r, forOneCall(nil)) })
	default:
		v.reportListed(r.who, found)
	}
}

func (v *VLR) direct(t *task.Task, r *record, what ansi41.Set) {
	set := node.Naming(r.who, ansi41.QualificationInformationCode.Of(ansi41.ValidationOnly), ansi41.SystemMyTypeCode.Of(node.NoVendor))
	_, err := v.Invoke(t, v.config.MSC, ansi41.QualificationDirective, append(set, what...)) // under QDT
	if err != nil && !node.IsUnrecognized(err) {
		v.Warn(r.who, "the MSC may not know the handset's new status", err)
	}
}
