package msc

import (
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"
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

func TestEmptyListsAreNotAsked(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.register(phoneA)
	r.register(lessMEID(phoneB))
	r.pass(time.Minute)
	r.expectOf("EIR STATREQ equipment", ``)
	r.expectStatus(phoneA, "normal")
	r.expectStatus(phoneB, "unknown")
}

// X.S0008 2.1.
func TestVLRAsksForTheMEIDAndChecksIt(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.list(store.AllowList, phoneA)
	r.answer(ansi41.StatusRequest, ansi41.InformationRecord.Of(ansi41.MEIDRecord(phoneA.MEID)))
	r.register(lessMEID(phoneA))
	r.pass(time.Minute)
	r.expect(`
		MSC>VLR REGNOT A
		VLR>MSC STATREQ MIN 2025550123 Record_Type 39 (MEID)
		MSC>VLR statreq Information_Record MEID AF0123450ABCDE
		VLR>EIR CHECKMEID MEID AF0123450ABCDE
		EIR>VLR checkmeid MEIDStatus 0 (Normal)
		VLR>HLR REGNOT A MEID AF0123450ABCDE
		HLR>VLR regnot MDN 145 MEIDValidated
		VLR>MSC regnot MDN 145 MEIDValidated`)
	r.expectStatus(phoneA, "normal")
}

// X.S0008 2.2, and the failures of 7.1.
func TestUnsuccessfulStatusRequest(t *testing.T) {
	scripts := map[string]func(*rig){
		"the handset did not give it when asked":          func(*rig) {},
		"the MSC did not answer StatusRequest within 10s": func(r *rig) { r.neverAnswer(ansi41.StatusRequest) },
	}
	for _, failure := range []*ansi41.Failure{
		{Code: ansi41.UnrecognizedMIN}, {Code: ansi41.ResourceShortage}, {Code: ansi41.OperationNotSupported}, {Code: ansi41.ParameterError},
		{Code: ansi41.SystemFailure}, {Code: ansi41.UnrecognizedIMSI}, {Problem: tcap.UnknownOperation},
	} {
		scripts["the MSC answered StatusRequest with "+failure.Error()] = func(r *rig) {
			r.msc.Handle(ansi41.StatusRequest, func(*task.Task, node.Request) (ansi41.Set, error) { return nil, failure })
		}
	}
	for reason, script := range scripts {
		r := newRig(t, RegisterConfig{})
		r.list(store.BlockList, phoneB)
		script(r)
		r.register(lessMEID(phoneA))
		r.pass(time.Minute)
		r.expectOf("VLR>MSC EIR equipment", `
			VLR>MSC STATREQ MIN 2025550123 Record_Type 39 (MEID)
			VLR equipment_unchecked: its MEID cannot be checked: `+reason+`
			VLR>MSC regnot MDN 145`)
	}
}

func TestRequireMEIDDeniesOnlyThoseThatWithholdOne(t *testing.T) {
	r := newRig(t, RegisterConfig{RequireMEID: true})
	r.register(lessMEID(phoneA))
	r.expect(`
		MSC>VLR REGNOT A
		VLR>MSC STATREQ MIN 2025550123 Record_Type 39 (MEID)
		MSC>VLR statreq
		VLR equipment_unchecked: its MEID cannot be checked: the handset did not give it when asked
		VLR equipment_denied: equipment denied: it withheld its MEID, and one is required
		VLR>MSC regnot AuthorizationDenied 13 (unknown MEID)`)
	r.attach(phoneA)
	old := ident.Identity{MIN: must(ident.ParseMIN("2025550999")), ESN: ident.NewESN(0x12345678)}
	r.subscribe(old, "147")
	r.attach(old)
}

func TestBlockAndNoEntryAreDenied(t *testing.T) {
	r := newRig(t, RegisterConfig{DeniedPeriod: 10 * time.Minute})
	r.list(store.BlockList, phoneA)
	r.list(store.AllowList, phoneA)
	r.list(store.TrackList, phoneB)
	result := r.register(phoneA)
	r.register(phoneB)
	r.expect(`
		MSC>VLR REGNOT A MEID AF0123450ABCDE
		VLR>EIR CHECKMEID MEID AF0123450ABCDE
		EIR>VLR checkmeid MEIDStatus 1 (Block)
		VLR equipment_denied: equipment denied: MEID AF0123450ABCDE is on the block list
		VLR>MSC regnot AuthorizationDenied 12 (blocked MEID)
		MSC>VLR REGNOT B MEID A0000000002329
		VLR>EIR CHECKMEID MEID A0000000002329
		EIR>VLR checkmeid MEIDStatus 3 (No Entry)
		VLR equipment_denied: equipment denied: MEID A0000000002329 is not on the allow list
		VLR>MSC regnot AuthorizationDenied 13 (unknown MEID)`)
	if got := valueOf(ansi41.DeniedAuthorizationPeriod, result); got != (ansi41.Period{Unit: ansi41.Minutes, Value: 10}) {
		t.Errorf("denied for %v", got)
	}
	r.expectStatus(phoneA, "block")
	r.expectStatus(phoneB, "no-entry")
	r.expectLocations(0)
}

func TestEquipmentSettingsCanServeListedHandsets(t *testing.T) {
	for _, test := range []struct {
		policy RegisterConfig
		want   string
	}{
		{RegisterConfig{ServeBlocked: true}, `
			VLR equipment_listed: serving it, as the settings say: MEID AF0123450ABCDE is on the block list
			VLR equipment_denied: equipment denied: MEID A0000000002329 is not on the allow list`},
		{RegisterConfig{ServeNoEntry: true}, `
			VLR equipment_denied: equipment denied: MEID AF0123450ABCDE is on the block list
			VLR equipment_listed: serving it, as the settings say: MEID A0000000002329 is not on the allow list`},
		{RegisterConfig{SkipEquipmentCheck: true}, ``},
	} {
		r := newRig(t, test.policy)
		r.list(store.BlockList, phoneA)
		r.list(store.AllowList, phoneA)
		r.register(phoneA)
		r.register(phoneB)
		r.pass(time.Minute)
		r.expectOf("equipment", test.want)
		r.expectLocations(2 - strings.Count(test.want, "equipment_denied"))
	}
}

// Footnote 2 of X.S0008 6.1.
func TestRegistrationIsSuppressedForTheDeniedPeriod(t *testing.T) {
	r := newRig(t, RegisterConfig{DeniedPeriod: time.Minute})
	r.list(store.BlockList, phoneA)
	r.register(phoneA)
	r.ladder = nil
	r.pass(59 * time.Second)
	r.register(phoneA)
	r.register(lessMEID(phoneA))
	r.expect(`
		MSC>VLR REGNOT A MEID AF0123450ABCDE
		VLR>MSC regnot AuthorizationDenied 12 (blocked MEID)
		MSC>VLR REGNOT A
		VLR>MSC regnot AuthorizationDenied 12 (blocked MEID)`)
	r.pass(time.Second)
	r.register(phoneA)
	r.expectOf("CHECKMEID", `VLR>EIR CHECKMEID MEID AF0123450ABCDE`)
}

func TestSuppressionEndsWithAnotherHandsetOrAnUnblocking(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	card := ident.Identity{MIN: must(ident.ParseMIN("2025550999")), ESN: ident.NewESN(0xAB000001)}
	r.subscribe(card, "147")
	r.list(store.BlockList, phoneA)
	card.MEID = phoneA.MEID
	r.register(card)
	r.expectStatus(card, "block")
	card.MEID = phoneB.MEID
	r.attach(card)
	r.expectStatus(card, "normal")

	r.register(phoneA)
	r.expectStatus(phoneA, "block")
	r.unlist(store.BlockList, phoneA)
	r.attach(phoneA) // with no time gone by
}

// Step 10-3-3 of X.S0008 6.1.
func TestAListChangeReachesARegisteredHandset(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	r.pass(5 * time.Second)
	r.list(store.BlockList, phoneA)
	r.pass(time.Second)
	r.powerDown(phoneA) // as a switch may, having ended the registration
	r.expect(`
		VLR>EIR CHECKMEID MEID AF0123450ABCDE
		EIR>VLR checkmeid MEIDStatus 1 (Block)
		VLR equipment_denied: equipment denied: MEID AF0123450ABCDE is on the block list
		VLR>MSC QUALDIR A AuthorizationDenied 12 (blocked MEID)
		MSC>VLR qualdir
		VLR>HLR MSINACT A DeregistrationType 2 (administrative) MEID AF0123450ABCDE
		HLR>VLR msinact
		MSC>VLR MSINACT A DeregistrationType 3 (power-down)
		VLR>MSC msinact`)
	r.expectLocations(0)
	r.unlist(store.BlockList, phoneA)
	r.pass(time.Minute)
	r.expect(`VLR equipment_cleared: MEID AF0123450ABCDE may register again`)
}

func TestASwitchThatIgnoresADenialStillLosesTheHandset(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	r.neverAnswer(ansi41.QualificationDirective)
	r.list(store.AllowList, phoneB)
	r.pass(time.Minute)
	r.expectOf("QUALDIR fault MSINACT", `
		VLR>MSC QUALDIR A AuthorizationDenied 13 (unknown MEID)
		VLR network_fault: the MSC may not know the handset's new status: the MSC did not answer QualificationDirective within 6s
		VLR>HLR MSINACT A DeregistrationType 2 (administrative) MEID AF0123450ABCDE`)
}

func TestANewListHasTheVLRAskHandsetsThatGaveNoMEID(t *testing.T) {
	dir := t.TempDir()
	r := rigIn(t, dir, task.Lockstep, RegisterConfig{})
	check(r.db.SaveRegistration(store.Registration{Handset: a1.Handset{Identity: lessMEID(phoneA)}}))
	r.list(store.BlockList, phoneA)
	r.stop()

	r = rigIn(t, dir, task.Lockstep, RegisterConfig{})
	r.answer(ansi41.StatusRequest, ansi41.InformationRecord.Of(ansi41.MEIDRecord(phoneA.MEID)))
	r.pass(time.Minute)
	r.expectOf("VLR>", `
		VLR>MSC STATREQ MIN 2025550123 Record_Type 39 (MEID)
		VLR>EIR CHECKMEID MEID AF0123450ABCDE
		VLR>MSC QUALDIR A AuthorizationDenied 12 (blocked MEID)
		VLR>HLR MSINACT A DeregistrationType 2 (administrative) MEID AF0123450ABCDE`)
}

func TestABlockedTwinDoesNotUnseatTheSubscriber(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.list(store.BlockList, phoneB)
	r.attach(phoneA)
	twin := phoneA
	twin.MEID = phoneB.MEID
	r.register(twin)
	r.pass(time.Minute)
	r.expectOf("VLR>MSC VLR>HLR", `VLR>MSC regnot AuthorizationDenied 12 (blocked MEID)`)
	r.expectStatus(phoneA, "normal")
	r.expectLocations(1)
}

func TestARemoteEIRIsRecheckedQuietly(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	cell := r.remoteCell()
	cell.attach(phoneA)
	r.events = nil
	r.pass(30 * time.Second)
	if len(r.events) != 2*10 || slices.ContainsFunc(r.events, func(e event.Event) bool { return e.Level != event.Detail }) {
		t.Errorf("30 s of rechecks: %+v", r.events)
	}
	r.list(store.BlockList, phoneA)
	r.pass(DefaultRecheckPeriod)
	r.expectOf("VLR>", `
		VLR>MSC QUALDIR A AuthorizationDenied 12 (blocked MEID)
		VLR>HLR MSINACT A DeregistrationType 2 (administrative) MEID AF0123450ABCDE`)
	r.unlist(store.BlockList, phoneA)
	r.pass(DefaultRecheckPeriod)
	cell.attach(phoneA)

	r.silence(r.plan.eir)
	r.pass(time.Minute)
	r.expect(`VLR equipment_unchecked: handsets keep the status that they had: the EIR did not answer CheckMEID within 6s`)
	cell.expectStatus(phoneA, "normal")
}

// Steps 11 and 12 of X.S0008 6.1, with the errors of its table 7.
func TestAnEIRThatGivesNoStatus(t *testing.T) {
	scripts := map[string]func(*rig){"the EIR did not answer CheckMEID within 6s": func(r *rig) { r.silence(r.plan.eir) }}
	for _, failure := range []*ansi41.Failure{
		{Code: ansi41.ResourceShortage}, {Code: ansi41.OperationNotSupported}, {Code: ansi41.ParameterError},
		{Code: ansi41.SystemFailure}, {Problem: tcap.UnknownOperation},
	} {
		scripts["the EIR answered CheckMEID with "+failure.Error()] = func(r *rig) { r.failing(r.plan.eir, ansi41.CheckMEID, failure) }
	}
	for reason, script := range scripts {
		for deny, want := range map[bool]string{
			false: "VLR equipment_unchecked: serving it unchecked: %s\nVLR>MSC regnot MDN 145 MEIDValidated",
			true:  "VLR equipment_unchecked: denying it unchecked: %s\nVLR>MSC regnot error SystemFailure",
		} {
			r := newRig(t, RegisterConfig{DenyWithoutEIR: deny})
			r.list(store.BlockList, phoneB)
			script(r)
			r.register(phoneA)
			r.expectOf("equipment VLR>MSC", fmt.Sprintf(want, reason))
			r.expectStatus(phoneA, "unknown")
		}
	}
}

// X.S0008 6.2.
func TestEIRErrors(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.ask(ansi41.CheckMEID, ansi41.Set{{Tag: ansi41.MEID.Tag(), Contents: []byte{1, 2}}}, r.plan.eir)
	r.ask(ansi41.MSInactive, node.Naming(phoneA), r.plan.eir)
	check(r.db.Close())
	r.ask(ansi41.CheckMEID, ansi41.Set{ansi41.MEID.Of(phoneA.MEID)}, r.plan.eir)
	var got []string
	for _, e := range r.events {
		if e.Node == event.EIR && e.Message != nil {
			got = append(got, e.Text)
		}
	}
	r.ladder = got
	r.expect(`
		checkmeid error ParameterError (parameter 9F8306)
		msinact error OperationNotSupported
		checkmeid error SystemFailure`)
}

// Step 10-5 of X.S0008 6.1.
func TestTrackedAccessesAreRecorded(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	r.list(store.TrackList, phoneA)
	r.pass(time.Second)
	stranger := phoneWith("2025550999", phoneA.MEID.String())
	results := []ansi41.Set{r.qualify(lessMEID(phoneA)), r.register(phoneA)}
	r.register(stranger)
	r.expectOf("equipment QUALDIR", `
		VLR equipment_tracked: tracked MEID AF0123450ABCDE: it is registered here
		VLR>MSC QUALDIR A
		VLR equipment_tracked: tracked MEID AF0123450ABCDE: origination
		VLR equipment_tracked: tracked MEID AF0123450ABCDE: autonomous registration
		VLR equipment_tracked: tracked MEID AF0123450ABCDE: autonomous registration`)
	for _, result := range results {
		if got := ansi41.AuthorizationPeriod.All(result); len(got) != 1 || got[0].Unit != ansi41.PerCall {
			t.Errorf("a tracked handset is authorized for %v, so its calls would go unrecorded", got)
		}
	}
	r.do(func(task *task.Task) {
		want := []store.TrackedAccess{
			{Identity: phoneA, Time: r.loop.Now(), Access: ansi41.AccessRegistration}, {Identity: phoneA, Time: r.loop.Now(), Access: ansi41.AccessOrigination},
		}
		if got := must(r.TrackedAccesses(task, 10)); !slices.Equal(got, want) {
			t.Errorf("stored %+v", got)
		}
	})
}

func TestRegisterPeriodsAreValidated(t *testing.T) {
	for _, policy := range []RegisterConfig{{DeniedPeriod: -time.Hour}, {RecheckPeriod: time.Millisecond}, {SMSValidity: 256 * 24 * time.Hour}} {
		if policy.Validate() == nil {
			t.Errorf("%+v was taken", policy)
		}
	}
}

// BenchmarkRegisters has 100 handsets at a time register through VLR, EIR, HLR and disk.
func BenchmarkRegisters(b *testing.B) {
	const subscribers, together = 100_000, 100
	r := rigIn(b, b.TempDir(), task.RealTime, RegisterConfig{})
	var handsets []ident.Identity
	var records []store.Subscriber
	var entries []store.EquipmentEntry
	for i := range subscribers {
		who := phoneWith(fmt.Sprintf("202%07d", i), fmt.Sprintf("A0000001%06X", i))
		handsets = append(handsets, who)
		records = append(records, store.Subscriber{MIN: who.MIN, MEID: who.MEID, MDN: fmt.Sprint(i)})
		entries = append(entries, entryFor(store.AllowList, who), entryFor(store.BlockList, phoneWith("2025550123", fmt.Sprintf("A0000002%06X", i))))
	}
	check(r.db.AddSubscribers(records...))
	must(r.db.AddEquipment(entries...))
	began := cpuSeconds()
	for i := 0; b.Loop(); i = (i + together) % subscribers {
		r.ladder, r.events, r.records = nil, nil, nil
		left := together
		for _, who := range handsets[i : i+together] {
			r.loop.Go(func(t *task.Task) {
				if result, err := r.msc.Invoke(t, r.plan.vlr, ansi41.RegistrationNotification, r.regnot(who)); !ansi41.MEIDValidated.In(result) {
					b.Errorf("not registered: %v", err)
				}
				left--
			})
		}
		for r.pass(0); left > 0; r.pass(0) {
			<-r.loop.Wake()
		}
		if len(r.records) != 6*together {
			b.Fatalf("%d packages, and each registration needs 6", len(r.records))
		}
	}
	b.ReportMetric(float64(b.N*together)/b.Elapsed().Seconds(), "registrations/s")
	b.ReportMetric(float64(b.N*together)/(cpuSeconds()-began), "registrations/CPU-s")
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}
