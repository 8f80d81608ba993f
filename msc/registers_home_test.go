package msc

import (
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Step 1-5-3 of X.S0008 5.2.
func TestAHandsetThatMovesIsCancelledAtItsOldVLR(t *testing.T) {
	r := newRig(t, RegisterConfig{SkipEquipmentCheck: true})
	first, second := r.remoteCell(), r.remoteCell()
	first.attach(phoneA)
	second.register(phoneA)
	first.powerDown(phoneA)
	r.expect(`
		MSC>VLR REGNOT A MEID AF0123450ABCDE
		VLR>HLR REGNOT A MEID AF0123450ABCDE
		HLR>VLR REGCANC A
		VLR>MSC REGCANC A
		MSC>VLR regcanc
		VLR>HLR regcanc
		HLR>VLR regnot MDN 145 MEIDValidated
		VLR>MSC regnot MDN 145 MEIDValidated
		MSC>VLR MSINACT A DeregistrationType 3 (power-down)
		VLR>MSC msinact`)
	// Nor does a late word from another VLR clear the pointer.
	first.ask(ansi41.MSInactive, node.Naming(phoneA, ansi41.DeregistrationType.Of(ansi41.DeregisterPowerDown)), r.plan.hlr)
	if got := must(r.db.Locations()); len(got) != 1 || got[0].VLR != second.plan.vlr || got[0].SMSAddress.Address != second.plan.msc {
		t.Errorf("the HLR has %+v", got)
	}
}

// Step 1-5-3-4.
func TestADeniedCancellationDeniesTheNewRegistration(t *testing.T) {
	for why, want := range map[uint8]string{1: "7 (multiple access)", 2: "4 (duplicate unit)"} {
		r := newRig(t, RegisterConfig{})
		r.attach(phoneA)
		r.answer(ansi41.RegistrationCancellation, ansi41.CancellationDenied.Of(why))
		r.remoteCell().register(phoneA)
		r.expectOf("Authorization", "HLR>VLR regnot AuthorizationDenied "+want+"\nVLR>MSC regnot AuthorizationDenied "+want)
		r.expectStatus(phoneA, "normal")
		if got := must(r.db.Locations()); len(got) != 1 || got[0].VLR != r.plan.vlr {
			t.Errorf("the HLR has %+v", got)
		}
	}
}

// RCT, and step 1-1-1.
func TestADeadCellDoesNotHoldItsHandsets(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	second, third := r.remoteCell(), r.remoteCell()
	r.attach(phoneA)
	r.silence(r.plan.vlr)
	r.loop.Go(func(t *task.Task) {
		must(second.msc.Invoke(t, second.plan.vlr, ansi41.RegistrationNotification, second.regnot(phoneA)))
	})
	r.pass(time.Second)
	third.register(phoneA)
	r.pass(6 * time.Second)
	r.expectOf("HLR>VLR fault", `
		HLR>VLR REGCANC A
		HLR>VLR regnot AuthorizationDenied 7 (multiple access)
		HLR network_fault: the VLR at 1-1-7 may not know that the handset has moved: the VLR did not answer RegistrationCancellation within 6s
		HLR>VLR regnot MDN 145 MEIDValidated`)
}

// Steps d to g and n to q of X.S0008 2.5 and 2.6.
func TestQualificationComesBeforeTheMEID(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	wrong := phoneWith("2025550123", "A0000000002329")
	result := r.qualify(lessMEID(wrong))
	r.register(wrong)
	r.qualify(phoneWith("2025550999", "A0000000002329"))
	r.expectOf("HLR>VLR mismatch", `
		HLR>VLR qualreq MDN 145
		HLR subscriber_mismatch: subscriber 145 is provisioned with MEID AF0123450ABCDE, not A0000000002329
		HLR>VLR regnot AuthorizationDenied 2 (invalid serial number)
		HLR>VLR qualreq AuthorizationDenied 5 (unassigned number)`)
	if got := valueOf(ansi41.AuthenticationCapability, result); got != 1 {
		t.Errorf("AuthenticationCapability is %d", got)
	}
	r.expectLocations(0)
}

// X.S0008 2.7.
func TestAnHLRSetNotToValidateMEIDs(t *testing.T) {
	r := newRig(t, RegisterConfig{SkipMEIDValidation: true})
	twin := phoneA
	twin.MEID = phoneB.MEID
	r.register(twin)
	r.register(phoneWith("2025550123", "A0000000002329"))
	r.expectOf("VLR>MSC", `
		VLR>MSC regnot MDN 145
		VLR>MSC regnot AuthorizationDenied 2 (invalid serial number)`)
}

// Step 1-5-10.
func TestAuthorizationPeriods(t *testing.T) {
	for set, want := range map[time.Duration]string{0: "24 hours", time.Minute: "per call", 90 * time.Minute: "1 hours", 1000 * time.Hour: "41 days"} {
		if got := valueOf(ansi41.AuthorizationPeriod, newRig(t, RegisterConfig{AuthorizationPeriod: set}).register(phoneA)); got.String() != want {
			t.Errorf("%v is granted as %v, want %s", set, got, want)
		}
	}
}

func TestAChangedSubscriberIsRequalified(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	cell := r.remoteCell()
	cell.attach(phoneA)
	cell.attach(phoneB)
	r.change("145", func(s *store.Subscriber) { s.Name = "of no interest to a switch" })
	r.pass(time.Second)
	r.change("145", func(s *store.Subscriber) { s.MDN = "150" })
	r.pass(time.Second)
	r.expect(`
		HLR>VLR QUALDIR A MDN 150
		VLR>MSC QUALDIR A MDN 150
		MSC>VLR qualdir
		VLR>HLR qualdir`)
	r.change("150", func(s *store.Subscriber) { s.MEID = ident.NewMEID(0xA1000000000001) })
	r.pass(time.Second)
	must(r.open(r.dir).RemoveSubscriber(store.Selector{MDN: "146"}))
	r.pass(time.Minute)
	r.expectOf("VLR>MSC mismatch", `
		HLR subscriber_mismatch: subscriber 150 is provisioned with MEID A1000000000001, not AF0123450ABCDE
		VLR>MSC QUALDIR A AuthorizationDenied 2 (invalid serial number)
		VLR>MSC QUALDIR B AuthorizationDenied 5 (unassigned number)`)
	r.expectLocations(0)
	cell.expectStatus(phoneA, "unknown")
	if left := must(r.db.Requalifications(0, 10)); len(left) != 0 {
		t.Errorf("still to send: %+v", left)
	}
}

// QDT.
func TestARequalificationIsRepeatedAndSurvivesARestart(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	r.silence(r.plan.vlr)
	must(r.db.RemoveSubscriber(store.Selector{MDN: "145"}))
	r.pass(13 * time.Second)
	r.expect(`
		HLR>VLR QUALDIR A AuthorizationDenied 5 (unassigned number)
		HLR network_fault: the VLR at 1-1-7 has yet to hear of a change to the subscriber: the VLR did not answer QualificationDirective within 6s
		HLR>VLR QUALDIR A AuthorizationDenied 5 (unassigned number)`)
	r.stop()
	r = rigIn(t, r.dir, task.Lockstep, RegisterConfig{})
	r.pass(time.Minute)
	r.expect(`
		HLR>VLR QUALDIR A AuthorizationDenied 5 (unassigned number)
		VLR>HLR qualdir error UnrecognizedMIN`)
}

func (c *scriptedCell) locate(number string) ansi41.Set {
	return c.ask(ansi41.LocationRequest, ansi41.Set{
		ansi41.BillingID.Of(ansi41.Call{ID: 7}), ansi41.Digits.Of(ansi41.PhoneNumber(number)), c.id(), ansi41.SystemMyTypeCode.Of(node.NoVendor),
	}, c.plan.hlr)
}

func TestLocationRequest(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	cell := r.remoteCell()
	cell.attach(phoneA)
	cell.answer(ansi41.RoutingRequest, cell.id(), ansi41.Digits.Of(ansi41.PhoneNumber("9001")))
	if got := valueOf(ansi41.MSCID, r.locate("145")); got.Number != cell.plan.switchNumber {
		t.Errorf("served by %v", got)
	}
	r.expect(`
		MSC>HLR LOCREQ Digits 145
		HLR>VLR ROUTREQ A MDN 145
		VLR>MSC ROUTREQ A MDN 145
		MSC>VLR routreq Digits 9001
		VLR>HLR routreq Digits 9001
		HLR>MSC locreq A MDN 145 Digits 9001 MEID AF0123450ABCDE`)

	const nobody = "HLR>MSC locreq MIN 0000000000 ESN 00000000 AccessDeniedReason "
	r.locate("999")
	r.locate("146")
	cell.answer(ansi41.RoutingRequest, cell.id(), ansi41.AccessDeniedReason.Of(3))
	r.locate("145")
	cell.neverAnswer(ansi41.RoutingRequest)
	r.locate("145")
	cell.ask(ansi41.MSInactive, node.Naming(phoneA))
	r.locate("145")
	r.expectOf("locreq routed", nobody+`1 (unassigned number)
		`+nobody+`2 (inactive)
		HLR>MSC locreq A MDN 145 AccessDeniedReason 3 (busy) MEID AF0123450ABCDE
		HLR network_fault: a call could not be routed: the VLR did not answer RoutingRequest within 10s
		`+nobody+`6 (unavailable)
		`+nobody+`2 (inactive)`)
	r.expectLocations(1)
}

func TestOnlyTheHomeNetworkMayDirectAVLR(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	r.ask(ansi41.RegistrationCancellation, node.Naming(phoneA))
	r.ask(ansi41.AuthenticationDirective, node.Naming(phoneA), r.plan.hlr)
	r.expectOf("error", `
		VLR>MSC regcanc error OperationNotSupported
		HLR>MSC authdir error OperationNotSupported`)
	r.expectStatus(phoneA, "normal")
}

func TestTheVLRsTimersTowardsASilentHLR(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.attach(phoneA)
	r.silence(r.plan.hlr)
	r.register(phoneA)
	r.qualify(phoneA)
	r.ask(ansi41.AuthenticationRequest, r.authreq(phoneA))
	r.ask(ansi41.BaseStationChallenge, node.Naming(phoneA, ansi41.RANDBS.Of(1)))
	r.ask(ansi41.AuthenticationStatusReport, node.Naming(phoneA, ansi41.SystemCapabilities.Of(1)))
	r.powerDown(phoneA)
	r.expectOf("fault", `
		VLR network_fault: RegistrationNotification failed: the HLR did not answer RegistrationNotification within 12s
		VLR network_fault: QualificationRequest failed: the HLR did not answer QualificationRequest within 6s
		VLR network_fault: AuthenticationRequest failed: the HLR did not answer AuthenticationRequest within 6s
		VLR network_fault: BaseStationChallenge failed: the HLR did not answer BaseStationChallenge within 3s
		VLR network_fault: AuthenticationStatusReport failed: the HLR did not answer AuthenticationStatusReport within 6s
		VLR network_fault: MSInactive failed: the HLR did not answer MSInactive within 6s`)
}

// Table 6 of X.S0008.
func TestHLRErrorsReachTheSwitch(t *testing.T) {
	r := newRig(t, RegisterConfig{SkipEquipmentCheck: true})
	cell := r.remoteCell()
	cell.ask(ansi41.RegistrationNotification, append(cell.regnot(phoneA)[1:], ansi41.Set{{Tag: 8, Contents: []byte{0xAA, 1, 1, 1, 1}}}...), r.plan.hlr)
	cell.ask(ansi41.SMSRequest, nil, r.plan.hlr)
	check(r.db.Close())
	cell.register(phoneA)
	r.expectOf(">MSC", `
		HLR>MSC regnot error ParameterError (parameter 88)
		HLR>MSC smsreq error MissingParameter (parameter 88)
		VLR>MSC regnot error SystemFailure`)
	for _, code := range []ansi41.ErrorCode{
		ansi41.MSIDHLRMismatch, ansi41.ResourceShortage, ansi41.OperationNotSupported, ansi41.ParameterError,
		ansi41.SystemFailure, ansi41.UnrecognizedParameterValue, ansi41.MissingParameter,
	} {
		r.failing(r.plan.hlr, ansi41.RegistrationNotification, &ansi41.Failure{Code: code})
		cell.register(phoneA)
		r.expectOf(">MSC", "VLR>MSC regnot error "+code.String())
	}
}
