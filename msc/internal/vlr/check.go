package vlr

import (
	"errors"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// noRevision is the revision of lists that have not been looked at.
const noRevision = -1

// lists is what can be told of the EIR's lists without asking it.
type lists struct {
	revision int64 // 0 for a remote EIR
	inUse    bool  // there is a reason to ask
}

// finding is the outcome of a check.
type finding struct {
	meid ident.MEID
	// withheld says that the handset has an MEID and did not give it. With
	// remembered, meid is the one that it gave before.
	withheld, remembered bool
	status               ansi41.EquipmentStatus
	known                bool
	revision             int64
}

func (f finding) isTracked() bool { return f.known && f.status == ansi41.StatusTrack }

func (v *VLR) readLists(t *task.Task) (l lists) {
	if !v.config.CheckEquipment || !v.config.LocalEIR {
		return lists{inUse: v.config.CheckEquipment}
	}
	var err error
	l = v.lastLists
	t.Blocking(func() {
		last := l.revision
		if l.revision, err = v.db.EquipmentRevision(); err == nil && l.revision != last {
			l.inUse, err = v.db.HasEquipment()
		}
	})
	if err != nil {
		return lists{revision: noRevision, inUse: true} // the EIR will name the cause
	}
	v.lastLists = l
	return l
}

// checkMEID is X.S0008 6.1 as far as the status, whose steps the comments number.
// What follows from a status is in verdict.go. An earlier MEID stands in for one
// that is now withheld. An error means that the EIR gave no status.
func (v *VLR) checkMEID(t *task.Task, who ident.Identity, earlier ident.MEID, l lists, routine bool) (finding, error) {
	f := finding{meid: who.MEID, revision: l.revision}
	if f.meid.IsZero() && who.ESN.IsPseudo() && (l.inUse || v.config.RequireMEID) { // 5
		var err error
		if f.meid, err = v.statusRequest(t, who); err != nil { // 5-1, 5-2
			f.meid, f.withheld, f.remembered = earlier, true, !earlier.IsZero() // 5-2-1
			v.reportWithheld(who, f, err)
		}
	}
	if f.meid.IsZero() { // 5-2-2
		return f, nil
	}
	if !l.inUse { // empty lists make every MEID Normal
		f.known = v.config.CheckEquipment
		return f, nil
	}
	var err error
	f.status, err = v.askEIR(t, f.meid, routine)
	f.known = err == nil
	return f, err
}

// askEIR is steps 7 to 13.
func (v *VLR) askEIR(t *task.Task, meid ident.MEID, routine bool) (ansi41.EquipmentStatus, error) {
	invoke := v.Invoke
	if routine {
		invoke = v.InvokeRoutinely
	}
	result, err := invoke(t, v.config.EIR, ansi41.CheckMEID, ansi41.Set{ansi41.MEID.Of(meid)}) // 7 to 9, under CMT
	if err != nil {
		return 0, err // 11, 12
	}
	v.eirIsDown = false
	status, _ := ansi41.MEIDStatus.Get(result) // 10
	return status, nil
}

// statusRequest is X.S0008 7.1.
func (v *VLR) statusRequest(t *task.Task, who ident.Identity) (ident.MEID, error) {
	set := ansi41.Set{ansi41.MSID(who), ansi41.RecordType.Of(ansi41.RecordTypeMEID)}
	result, err := v.Invoke(t, v.config.MSC, ansi41.StatusRequest, set) // 1 to 3, under STRT
	if err != nil {
		return ident.MEID{}, err // 5-2, 6-1
	}
	record, _ := ansi41.InformationRecord.Get(result)
	meid, ok := record.MEID()
	if !ok {
		return ident.MEID{}, errors.New("the handset did not give it when asked") // 4-3-1
	}
	return meid, nil // 4-2-1
}
