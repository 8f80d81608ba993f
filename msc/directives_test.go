package msc

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// askSwitch invokes an operation in another node's name, and returns the switch's answer as the ladder has it.
func (l *lab) askSwitch(from ansi41.Subsystem, operation ansi41.Operation, set ansi41.Set) string {
	l.t.Helper()
	query := tcap.Package{Type: tcap.QueryWithPermission, OriginatingID: 1, Components: []tcap.Component{operation.Invoke(1, set)}}
	read := len(l.ladder)
	check(l.transport.Send(addressOf(from), addressOf(ansi41.MSC), must(query.Encode())))
	for range 600 {
		for l.wait(airTime); read < len(l.ladder); read++ {
			if answer, ok := strings.CutPrefix(l.ladder[read], "MSC>"+from.String()+" "); ok {
				return answer
			}
		}
	}
	l.t.Fatalf("%v was not answered", operation)
	return ""
}

func directive(p *phone, more ...tcap.Parameter) ansi41.Set {
	return append(node.Naming(p.Identity, ansi41.QualificationInformationCode.Of(ansi41.ProfileOnly), ansi41.SystemMyTypeCode.Of(0)), more...)
}

// X.S0008 7.2, with its table 8.
func TestEveryAnswerToAStatusRequest(t *testing.T) {
	l := callLab(t, Config{})
	p := l.attached(1)
	ours, meid := ansi41.MIN.Of(p.MIN), ansi41.RecordType.Of(ansi41.RecordTypeMEID)
	for _, test := range []struct {
		from ansi41.Subsystem
		set  ansi41.Set
		air  error
		want string
	}{
		{ansi41.VLR, ansi41.Set{ours, meid}, nil, "statreq Information_Record MEID A0000000000001"},
		{ansi41.VLR, ansi41.Set{ours, ansi41.RecordType.Of(0x0D)}, nil, "statreq Information_Record record type 13"},
		{ansi41.VLR, ansi41.Set{ours, meid}, a1.ErrRefused, "statreq"},
		{ansi41.VLR, ansi41.Set{ours, meid}, a1.ErrNoAnswer, "statreq"},
		{ansi41.VLR, ansi41.Set{ours, meid}, a1.ErrBusy, "statreq error ResourceShortage"},
		{ansi41.VLR, ansi41.Set{ansi41.MIN.Of(must(ident.ParseMIN(bareMIN))), meid}, nil, "statreq error UnrecognizedMIN"},
		{ansi41.VLR, ansi41.Set{ansi41.IMSI.Of(must(ident.ParseIMSI(imsi))), meid}, nil, "statreq error UnrecognizedIMSI/TMSI"},
		{ansi41.VLR, ansi41.Set{{Tag: ours.Tag, Contents: octets("02525510A2")}, meid}, nil, "statreq error ParameterError (parameter 88)"},
		{ansi41.VLR, ansi41.Set{ours, ansi41.RecordType.Of(0x77)}, nil, "statreq error UnrecognizedParameterValue"},
		{ansi41.EIR, ansi41.Set{ours, meid}, nil, "statreq error OperationNotSupported"},
	} {
		l.statusErr = test.air
		if got := l.askSwitch(test.from, ansi41.StatusRequest, test.set); got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
	check(l.Close())
	if got := l.askSwitch(ansi41.VLR, ansi41.StatusRequest, ansi41.Set{ours, meid}); got != "statreq error SystemFailure" {
		t.Errorf("with no cell: %q", got)
	}
}

func TestRegistrationCancellation(t *testing.T) {
	l := callLab(t, Config{Calls: CallConfig{EmergencyRoute: "7000"}})
	a, b, c := l.attached(1), l.attached(2), l.attached(3)
	a.dial("7000")
	b.dial("911")
	l.ladder = nil
	l.askSwitch(ansi41.VLR, ansi41.RegistrationCancellation, node.Naming(a.Identity, ansi41.CancellationType.Of(2)))
	for _, p := range []*phone{a, b, c, c} {
		l.askSwitch(ansi41.VLR, ansi41.RegistrationCancellation, node.Naming(p.Identity))
	}
	l.expect(`
		MSC>VLR regcanc CancellationDenied 2 (busy)
		MSC detached: detached: the HLR cancelled its registration
		MSC call_ended: call from 101 to 7000 ended after 5s: the HLR cancelled its registration
		MSC>101 Release
		MSC>VLR regcanc
		MSC detached: detached: the HLR cancelled its registration
		MSC>VLR regcanc
		MSC detached: detached: the HLR cancelled its registration
		MSC>VLR regcanc
		MSC>VLR regcanc`)
	if len(l.Registered())+len(must(l.db.Registrations())) != 0 || b.party == nil {
		t.Errorf("registered: %+v", l.Registered())
	}
}

func TestAQualificationDirectiveChangesTheProfile(t *testing.T) {
	l := callLab(t, Config{})
	p := l.attached(1)
	l.askSwitch(ansi41.VLR, ansi41.QualificationDirective, directive(p, ansi41.MobileDirectoryNumber.Of(ansi41.PhoneNumber("777")),
		ansi41.OriginationIndicator.Of(2), ansi41.SMSOriginationRestrictions.Of([]byte{0})))
	p.dial("7000")
	p.text("777", 1, "hello")
	l.askSwitch(ansi41.VLR, ansi41.QualificationDirective, directive(l.newPhone(2)))
	l.askSwitch(ansi41.VLR, ansi41.AuthenticationDirective, directive(l.newPhone(2)))
	l.expectOnly("refused acknowledge error", `
		MSC call_refused: call from 777 to 7000 refused: the subscription does not allow calls to be made
		MSC sms_refused: a message from the handset was refused: the subscription does not allow messages to be sent
		MSC>101 SMS acknowledge {ReplySeq:1 Class:3 Code:97}
		MSC>VLR qualdir error UnrecognizedMIN
		MSC>VLR authdir error UnrecognizedMIN`)
	if stored := must(l.db.Registrations()); stored[0].MDN != "777" {
		t.Errorf("stored %+v", stored)
	}
}

func TestTemporaryNumbersAreBoundedAndExpire(t *testing.T) {
	l := callLab(t, Config{})
	p := l.attached(1)
	set := directive(p, ansi41.BillingID.Of(ansi41.Call{}), ansi41.MSCID.Of(ansi41.Switch{}))
	query := must(tcap.Package{Type: tcap.QueryWithPermission, Components: []tcap.Component{ansi41.RoutingRequest.Invoke(1, set)}}.Encode())
	for range node.MaxServing {
		check(l.transport.Send(addressOf(ansi41.VLR), addressOf(ansi41.MSC), query))
		l.wait(0)
	}
	l.ladder = nil
	l.askSwitch(ansi41.VLR, ansi41.RoutingRequest, set)
	l.wait(20 * time.Second)
	l.askSwitch(ansi41.VLR, ansi41.RoutingRequest, set)
	l.access(a1.PowerDownRegistration, p.Handset)
	l.askSwitch(ansi41.VLR, ansi41.RoutingRequest, set)
	l.expectOnly("routreq", `
		MSC>VLR routreq error ResourceShortage
		MSC>VLR routreq Digits 0010004097
		MSC>VLR routreq AccessDeniedReason 2 (inactive)`)
}

// script puts in a node's place one that gives these results, and has no answer to any other operation.
func (l *lab) script(subsystem ansi41.Subsystem, results map[ansi41.Operation]ansi41.Set, otherwise error) {
	n := node.New(node.Shared{Loop: l.loop, Transport: l.transport}, addressOf(subsystem))
	for operation := range ansi41.Operation(255) {
		n.Handle(operation, func(t *task.Task, _ node.Request) (ansi41.Set, error) {
			result, ok := results[operation]
			if ok {
				return result, nil
			}
			if otherwise == nil {
				t.Sleep(time.Hour)
			}
			return nil, otherwise
		})
	}
}

func TestEachTimerOfACallAndEachErrorInItsPlace(t *testing.T) {
	grant := ansi41.Set{ansi41.SystemMyTypeCode.Of(0)}
	for operation, timer := range map[ansi41.Operation]string{
		ansi41.QualificationRequest: "6s", ansi41.AuthenticationRequest: "6s", ansi41.BaseStationChallenge: "3s",
		ansi41.AuthenticationStatusReport: "6s", ansi41.RegistrationNotification: "12s", ansi41.LocationRequest: "16s",
	} {
		for want, failure := range map[string]error{
			"did not answer " + operation.String() + " within " + timer:    nil,
			"answered " + operation.String() + " with error SystemFailure": errors.New("broken"),
		} {
			l := callLab(t, Config{})
			results := map[ansi41.Operation]ansi41.Set{
				ansi41.QualificationRequest: grant, ansi41.RegistrationNotification: grant,
				ansi41.AuthenticationRequest:      {ansi41.RANDSSD.Of(make([]byte, 7))},
				ansi41.BaseStationChallenge:       {ansi41.AUTHBS.Of(0)},
				ansi41.AuthenticationStatusReport: nil,
			}
			delete(results, operation)
			dialled := "7000"
			switch operation {
			case ansi41.BaseStationChallenge:
				results[ansi41.AuthenticationStatusReport] = ansi41.Set{ansi41.DenyAccess.Of(2)}
			case ansi41.LocationRequest:
				dialled = "102"
			}
			l.script(ansi41.VLR, results, failure)
			l.script(ansi41.HLR, results, failure)
			p := l.newPhone(1)
			p.signs = true
			p.dial(dialled)
			l.wait(20 * time.Second)
			if ladder := strings.Join(l.ladder, "\n"); !strings.Contains(ladder, want) || p.party != nil || len(l.Calls()) > 0 {
				t.Errorf("want %q and the call cleared, got:\n%s", want, ladder)
			}
		}
	}
}

func TestACalleeAtAnotherSwitch(t *testing.T) {
	l := callLab(t, Config{})
	a, b := l.attached(1), l.newPhone(2)
	l.script(ansi41.HLR, map[ansi41.Operation]ansi41.Set{
		ansi41.LocationRequest: node.Naming(b.Identity, ansi41.MSCID.Of(ansi41.Switch{MarketID: 9, Number: 3})),
	}, nil)
	a.dial("102")
	l.expectOutcome(store.CallNoRoute, "102 is at another switch (market 9 switch 3)")
}

func TestAnAuthorizationThatHoldsOutlastsAFailureOfTheRegisters(t *testing.T) {
	l := callLab(t, Config{})
	p := l.attached(1)
	l.replace(ansi41.VLR, 0, "")
	p.register()
	p.dial("7000")
	l.expectOnly("fault Accept call_answered", `
		MSC network_fault: the handset stays registered on its earlier authorization: the VLR did not answer RegistrationNotification within 12s
		MSC>BSC Accept
		MSC call_answered: call from 101 to 7000 answered`)
}
