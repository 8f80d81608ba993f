package msc

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
	"github.com/cdma1x/cdma1x/msc/trace"
)

func (l *lab) block(p *phone) {
	must(l.db.AddEquipment(store.EquipmentEntry{List: store.BlockList, First: p.meid, Last: p.meid}))
}

// keyed subscribes handset 1 with an A-key, in a cell that authenticates.
func (l *lab) keyed() *phone {
	key := must(store.ParseAKey("C442F56BE9E17158"))
	p := l.subscribe(1, func(s *store.Subscriber) { s.AKey = key })
	p.signs, p.aKey = true, key.CAVE()
	return p
}

func TestScenario21TheVLRAsksForTheMEID(t *testing.T) {
	l := callLab(t, Config{})
	p := l.subscribe(1)
	l.statusErr = a1.ErrNoAnswer
	l.attach(p.Handset)
	l.statusErr = nil
	l.block(l.newPhone(2)) // which gives the VLR a reason to check
	l.wait(5 * time.Second)
	l.expect(`
		VLR>MSC STATREQ MIN 2025550101 Record_Type 39 (MEID)
		MSC>BSC RequestMEID
		MSC>VLR statreq Information_Record MEID A0000000000001
		VLR>EIR CHECKMEID MEID A0000000000001
		EIR>VLR checkmeid MEIDStatus 0 (Normal)`)
}

func TestScenario22TheHandsetRejectsTheRequest(t *testing.T) {
	l := callLab(t, Config{})
	l.block(l.newPhone(2))
	l.statusErr = a1.ErrRefused
	l.subscribe(1).register() // the VLR asks while the REGNOT is waiting, and the handset is not asked twice
	l.expectOnly("MSC> >MSC", `
		MSC>BSC RequestMEID
		MSC>VLR REGNOT MIN 2025550101 ESN 801D0FC7
		VLR>MSC STATREQ MIN 2025550101 Record_Type 39 (MEID)
		MSC>VLR statreq
		VLR>MSC regnot MDN 101
		MSC>BSC Accept`)
}

func TestScenario24RegistrationWithAuthenticationActive(t *testing.T) {
	l := callLab(t, Config{})
	p := l.subscribe(1)
	p.signs, l.hideRelays = true, false
	p.register()
	l.expect(`
		MSC>BSC RequestMEID
		MSC>VLR AUTHREQ MIN 2025550101 ESN 801D0FC7
		VLR>HLR AUTHREQ MIN 2025550101 ESN 801D0FC7
		HLR>VLR authreq
		VLR>MSC authreq
		MSC>VLR REGNOT MIN 2025550101 ESN 801D0FC7 MEID A0000000000001
		VLR>HLR REGNOT MIN 2025550101 ESN 801D0FC7 MEID A0000000000001
		HLR>VLR regnot MDN 101 MEIDValidated
		VLR>MSC regnot MDN 101 MEIDValidated
		MSC registered: registered as 101, MEID validated
		MSC>BSC Accept`)
	p.register() // 4.1 step 1-1: it is now known to need none
	l.expectOnly("AUTHREQ Accept", `MSC>BSC Accept`)
}

func TestScenario25OriginationAsTheFirstAccess(t *testing.T) {
	l := callLab(t, Config{})
	p := l.subscribe(1)
	p.signs = true
	p.dial("7000")
	l.expect(`
		MSC call_started: call to 7000 started
		MSC>101 Connect 3
		MSC>BSC RequestMEID
		MSC>VLR QUALREQ MIN 2025550101 ESN 801D0FC7
		MSC>VLR AUTHREQ MIN 2025550101 ESN 801D0FC7 Digits 7000
		VLR>MSC qualreq MDN 101
		VLR>MSC authreq
		MSC call_answered: call from 101 to 7000 answered
		MSC>VLR REGNOT MIN 2025550101 ESN 801D0FC7 MEID A0000000000001
		VLR>MSC regnot MDN 101 MEIDValidated
		MSC registered: registered as 101, MEID validated`)
	p.end(nil)
	if r := l.expectOutcome(store.CallNormal, ""); r.Caller.MEID != p.meid || r.Caller.Number != "101" {
		t.Errorf("the record is %+v", r)
	}
}

func TestScenario26ValidationFailsAndTheCallIsCleared(t *testing.T) {
	l := callLab(t, Config{})
	callee, p := l.subscribe(2), l.subscribe(1)
	callee.MEID = callee.meid
	l.attach(callee.Handset)
	p.signs, p.meid = true, l.meid
	p.dial("102")
	l.expectOnly("MSC>1 MSC>BSC REGNOT regnot denied call_", `
		MSC call_started: call to 102 started
		MSC>101 Connect 3
		MSC>BSC RequestMEID
		MSC>102 Summon 3
		MSC>102 Connect 3
		MSC>101 Play ringback
		MSC>102 Ring 101
		MSC>VLR REGNOT MIN 2025550101 ESN 801D0FC7 MEID AF0123450ABCDE
		VLR>MSC regnot AuthorizationDenied 2 (invalid serial number)
		MSC denied: denied: wrong MEID or ESN: AF0123450ABCDE with 801D0FC7 is not the handset provisioned for this subscriber
		MSC call_ended: call from 101 to 102 ended: wrong MEID or ESN: AF0123450ABCDE with 801D0FC7 is not the handset provisioned for this subscriber
		MSC>101 Play reorder
		MSC>102 Release`)
}

func TestScenario27AnMEIDThatWasNotValidatedIsNotCheckedAgain(t *testing.T) {
	l := callLab(t, Config{Registers: RegisterConfig{SkipMEIDValidation: true}})
	p := l.attached(1)
	p.meid = l.meid
	p.dial("7000")
	p.end(nil)
	l.expectOnly("MSC> call_answered", `
		MSC>101 Connect 3
		MSC call_answered: call from 101 to 7000 answered`)

	p.MEID = p.meid // sent unasked, it is news for the registers but no ground for denial
	p.dial("7000")
	l.expectOnly("REGNOT call_answered", `
		MSC>VLR REGNOT MIN 2025550101 ESN 801D0FC7 MEID AF0123450ABCDE
		MSC call_answered: call from 101 to 7000 answered`)
}

// X.S0008 4.2 step 4, and 4.3.
func TestAValidatedMEIDIsCheckedAgain(t *testing.T) {
	l := callLab(t, Config{})
	p := l.attached(1)
	p.meid = l.meid
	p.dial("7000")
	l.expect(`
		MSC call_started: call from 101 to 7000 started
		MSC>101 Connect 3
		MSC>BSC RequestMEID
		MSC denied: denied: wrong MEID: AF0123450ABCDE is not the handset that registered, A0000000000001
		MSC call_refused: call from 101 to 7000 refused: wrong MEID: AF0123450ABCDE is not the handset that registered, A0000000000001
		MSC>101 Release`)
	l.expectRegistered(1)

	l.statusErr = a1.ErrRefused // 4-1-2: with none received there is nothing to compare
	p.dial("7000")
	p.end(nil)
	p.register() // nor does registering without it end the checks
	l.expectOnly("meid_missing call_answered", `
		MSC meid_missing: going on without the MEID: the handset rejected the request
		MSC call_answered: call from 101 to 7000 answered
		MSC meid_missing: registering without the MEID: the handset rejected the request`)
	p.MEID = l.meid // 4-2-1
	p.dial("7000")
	l.expectOnly("RequestMEID call_refused", `
		MSC call_refused: call to 7000 refused: wrong MEID: AF0123450ABCDE is not the handset that registered, A0000000000001`)
}

// X.S0008 4.2 steps 8 and 9.
func TestAnAuthorizationLastsItsPeriod(t *testing.T) {
	for period, want := range map[time.Duration][2]string{time.Hour: {"", "REGNOT"}, time.Minute: {"QUALREQ", "QUALREQ"}} {
		l := callLab(t, Config{Registers: RegisterConfig{AuthorizationPeriod: period, SkipEquipmentCheck: true}})
		p := l.attached(1)
		for _, operation := range want {
			p.dial("7000")
			p.end(nil)
			if operation != "" {
				operation = "MSC>VLR " + operation + " MIN 2025550101 ESN " + p.ESN.String() + " MEID A0000000000001"
			}
			l.expectOnly("MSC>VLR", operation)
			l.wait(time.Hour)
		}
	}
}

func TestAWithheldMEIDIsDeniedIfOneIsRequired(t *testing.T) {
	l := callLab(t, Config{Registers: RegisterConfig{RequireMEID: true}})
	l.provision(bareMIN, "145", "", "AB000001")
	l.statusErr = a1.ErrRefused
	l.access(a1.PowerUpRegistration, withESN(meidHandset(bareMIN, goodMEID), "AB000001"))
	l.expect(`
		MSC>BSC RequestMEID
		MSC meid_missing: the MEID was withheld: the handset rejected the request
		MSC denied: denied: MEID withheld, and the network requires one: the handset rejected the request
		MSC>MS SMS from 0 "No service: this handset is not allowed on this network."
		MSC>BSC Reject`)
}

func TestABlockReachesAHandsetThatIsIdleOrInACall(t *testing.T) {
	l := callLab(t, Config{})
	a, b, idle := l.attached(1), l.attached(2), l.attached(3)
	a.dial("102")
	b.party.Answered()
	l.ladder = nil
	l.block(b)
	l.expectOutcome(store.CallDenied, "blocked MEID: A0000000000002")
	l.expectOnly("QUALDIR MSC>1 MSC>BSC denied: call_", `
		VLR equipment_denied: equipment denied: MEID A0000000000002 is on the block list
		VLR>MSC QUALDIR MIN 2025550102 ESN 801EACD0 AuthorizationDenied 12 (blocked MEID)
		MSC denied: denied: blocked MEID: A0000000000002 is on the equipment register's block list
		MSC call_ended: call from 101 to 102 ended after 1s: blocked MEID: A0000000000002 is on the equipment register's block list
		MSC>101 Release
		MSC>102 Release`)
	l.block(idle)
	l.wait(2 * time.Second)
	idle.register() // it is told only once
	l.expectOnly("MSC>1 MSC>BSC", `
		MSC>103 SMS from 0 "No service: this handset is blocked on this network."
		MSC>BSC Reject
		MSC>BSC RequestMEID
		MSC>BSC Reject`)
	l.expectRegistered(1)
}

func TestAuthenticationOfEachKindOfAccess(t *testing.T) {
	l := callLab(t, Config{})
	p := l.keyed()
	p.register()
	l.expectOnly("MSC> >MSC", `
		MSC>BSC RequestMEID
		MSC>VLR AUTHREQ MIN 2025550101 ESN 801D0FC7
		VLR>MSC authreq
		MSC>101 UpdateSSD
		MSC>VLR BSCHALL MIN 2025550101 ESN 801D0FC7 MEID A0000000000001
		VLR>MSC bschall
		MSC>101 Challenge
		MSC>VLR ASREPORT MIN 2025550101 ESN 801D0FC7 MEID A0000000000001 SSDUpdateReport 3 (successful) UniqueChallengeReport 3 (successful)
		VLR>MSC asreport
		MSC>VLR REGNOT MIN 2025550101 ESN 801D0FC7 MEID A0000000000001
		VLR>MSC regnot MDN 101 MEIDValidated
		MSC>BSC Accept`)

	p.register()
	p.dial("7000")
	l.run(func(t *task.Task) { check(l.UpdateCount(t, p.Identity)) })
	p.end(nil)
	must(l.HangUp(must(l.place(CallRequest{To: p.Identity, Loopback: true})).ID))
	p.text("101", 1, "hello")
	l.run(func(t *task.Task) { check(l.Challenge(t, p.Identity)) })
	l.expectOnly("AUTH ASREPORT authenticat", `
		MSC>VLR AUTHREQ MIN 2025550101 ESN 801D0FC7
		AC authenticated: authenticated by the global challenge
		MSC>VLR AUTHREQ MIN 2025550101 ESN 801D0FC7 Digits 7000
		AC authenticated: authenticated by the global challenge
		VLR>MSC AUTHDIR MIN 2025550101 ESN 801D0FC7
		MSC>VLR ASREPORT MIN 2025550101 ESN 801D0FC7 MEID A0000000000001 CountUpdateReport 3 (successful)
		MSC>VLR AUTHREQ MIN 2025550101 ESN 801D0FC7
		AC authenticated: authenticated by the global challenge
		MSC>VLR AUTHREQ MIN 2025550101 ESN 801D0FC7 Digits 101
		AC authenticated: authenticated by the global challenge
		VLR>MSC AUTHDIR MIN 2025550101 ESN 801D0FC7
		MSC>VLR ASREPORT MIN 2025550101 ESN 801D0FC7 MEID A0000000000001 UniqueChallengeReport 3 (successful)
		AC authenticated: authenticated by a unique challenge`)
	l.run(func(tk *task.Task) {
		if err := l.UpdateCount(tk, p.Identity); err == nil || !strings.Contains(err.Error(), "did not attempt") {
			t.Errorf("a COUNT update with no channel: %v", err)
		}
	})
}

func TestAFailedAuthenticationDeniesTheAccessButNotTheSubscriber(t *testing.T) {
	for want, spoil := range map[string]func(*phone, *a1.Access){
		"SSDUpdateReport 4 (failed) UniqueChallengeReport 1": func(p *phone, a *a1.Access) { p.aKey++; a.Signature.AUTHR ^= 1 },
		"SSDUpdateReport 2 (no response)":                    func(p *phone, a *a1.Access) { p.unheard = a1.ErrNoAnswer; a.Signature.COUNT += 9 },
		"UniqueChallengeReport 4 (failed)":                   func(p *phone, a *a1.Access) { p.ssd.A++; a.Signature.Given = false },
	} {
		l := callLab(t, Config{})
		p := l.keyed()
		p.register()
		access := p.signed(a1.Access{Kind: a1.Origination, Digits: "7000", Option: a1.EVRC}, "7000")
		spoil(p, &access)
		l.Access(access)
		l.wait(5 * time.Second)
		if ladder := strings.Join(l.ladder, "\n"); !strings.Contains(ladder, want) || !strings.Contains(ladder, "refused: authentication failed") || p.party != nil {
			t.Errorf("want %q, got:\n%s", want, ladder)
		}
		l.expectRegistered(1)
	}
}

func TestAFailedChallengeOfARegisteredHandsetWithdrawsItsService(t *testing.T) {
	l := callLab(t, Config{})
	p := l.keyed()
	p.register()
	p.dial("7000")
	p.ssd.A++
	l.run(func(t *task.Task) { _ = l.Challenge(t, p.Identity) })
	l.expectOutcome(store.CallDenied, "the unique challenge failed")
	l.expectRegistered(0)
}

// X.S0008 section 9.
func TestTheMEIDIsInExactlyTheOperationsThatTakeIt(t *testing.T) {
	withMEID := map[string]bool{}
	l := callLab(t, Config{Trace: func(r trace.Record) {
		c := must(tcap.Decode(r.Package)).Components[0]
		operation, isInvoke := ansi41.OperationOf(c)
		switch has := ansi41.MEID.In(c.Parameters); {
		case r.From.Subsystem != ansi41.MSC:
		case isInvoke:
			withMEID[fmt.Sprint(operation, " ", has)] = true
		case has:
			t.Errorf("a result has the MEID: %x", r.Package)
		}
	}})
	a, b := l.keyed(), l.attached(2)
	a.MEID = a.meid
	a.dial("102")
	a.end(nil)
	b.unheard = a1.ErrNoAnswer
	a.text("102", 1, "hello")
	b.unheard = nil
	check(l.page(ident.Identity{MIN: b.MIN}))
	l.access(a1.PowerDownRegistration, b.Handset)
	for operation := range withMEID {
		l.ladder = append(l.ladder, "invoked "+operation)
	}
	slices.Sort(l.ladder)
	l.expectOnly("invoked", `
		invoked AuthenticationRequest true
		invoked AuthenticationStatusReport true
		invoked BaseStationChallenge true
		invoked LocationRequest false
		invoked MSInactive true
		invoked QualificationRequest true
		invoked RegistrationNotification true
		invoked SMSDeliveryPointToPoint false
		invoked SMSNotification true`)
}
