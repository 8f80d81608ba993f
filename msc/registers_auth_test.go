package msc

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

const (
	publishedAKey = "C442F56BE9E17158" // S.S0053
	cellRAND      = 0x34A2B05F
)

// keyedPhone is a handset's half of CAVE, with its switch's part in the ladders.
type keyedPhone struct {
	cell  *scriptedCell
	who   ident.Identity
	key   cave.AKey
	ssd   cave.SSD
	count uint8
	// lies has it confirm an SSD update whatever the network answered.
	lies bool
}

func (r *rig) keyed() *keyedPhone {
	key := must(store.ParseAKey(publishedAKey))
	r.change("145", func(s *store.Subscriber) { s.AKey = key })
	p := &keyedPhone{cell: r.scriptedCell, who: phoneA, key: key.CAVE()}
	r.msc.Handle(ansi41.AuthenticationDirective, func(_ *task.Task, request node.Request) (ansi41.Set, error) {
		r.loop.Go(func(t *task.Task) { p.obey(t, request.Set) })
		return nil, nil
	})
	return p
}

func (c *scriptedCell) authreq(who ident.Identity, more ...tcap.Parameter) ansi41.Set {
	set := node.Naming(who, c.id(), ansi41.SystemAccessType.Of(ansi41.AccessRegistration), ansi41.SystemCapabilities.Of(1))
	return append(node.WithMEID(set, who.MEID), more...)
}

// signed makes an access that is signed over authData, and obeys what comes back.
func (p *keyedPhone) signed(authData uint32, more ...tcap.Parameter) {
	more = append(more, ansi41.RAND.Of(cellRAND), ansi41.AUTHR.Of(p.ssd.Sign(p.who.ESN, cellRAND, authData)), ansi41.CallHistoryCount.Of(p.count))
	p.request(more...)
}

func (p *keyedPhone) request(more ...tcap.Parameter) {
	orders := p.cell.ask(ansi41.AuthenticationRequest, p.cell.authreq(p.who, more...))
	p.cell.rig.do(func(t *task.Task) { p.obey(t, orders) })
}

func (p *keyedPhone) access() { p.signed(cave.AuthData(p.who.MIN, "")) }

func (p *keyedPhone) obey(t *task.Task, orders ansi41.Set) {
	invoke := func(operation ansi41.Operation, more ...tcap.Parameter) ansi41.Set {
		return must(p.cell.msc.Invoke(t, p.cell.plan.vlr, operation, node.WithMEID(node.Naming(p.who, more...), p.who.MEID)))
	}
	report := func(ok bool) uint8 { return map[bool]uint8{true: 3, false: 4}[ok] }
	var reports ansi41.Set
	confirmed := true
	if randssd, ok := ansi41.RANDSSD.Get(orders); ok {
		const randbs = 0x6C000258
		ssd := p.key.NewSSD(p.who.ESN, binary.BigEndian.Uint64(append([]byte{0}, randssd...)))
		authbs := valueOf(ansi41.AUTHBS, invoke(ansi41.BaseStationChallenge, ansi41.RANDBS.Of(randbs)))
		if confirmed = p.lies || authbs == ssd.Sign(p.who.ESN, randbs, cave.AuthData(p.who.MIN, "")); confirmed {
			p.ssd = ssd
		}
		reports = append(reports, ansi41.SSDUpdateReport.Of(report(confirmed)))
	}
	if randu, ok := ansi41.RANDU.Get(orders); ok && confirmed {
		reports = append(reports, ansi41.UniqueChallengeReport.Of(report(p.ssd.SignUnique(p.who.ESN, p.who.MIN, randu) == valueOf(ansi41.AUTHU, orders))))
	}
	if ansi41.UpdateCount.In(orders) {
		p.count = (p.count + 1) % 64
		reports = append(reports, ansi41.CountUpdateReport.Of(report(true)))
	}
	if len(reports) > 0 {
		invoke(ansi41.AuthenticationStatusReport, append(reports, ansi41.SystemCapabilities.Of(1))...)
	}
}

const (
	acEvents  = "authenticat ssd_updated"
	passed    = "AC authenticated: authenticated by the global challenge\n"
	recovered = "\nAC ssd_updated: SSD updated\nAC authenticated: authenticated by a unique challenge\n"
)

// Steps c to f of X.S0008 2.4.
func TestNoAuthenticationIsRequiredWithoutAKey(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.ask(ansi41.AuthenticationRequest, r.authreq(lessMEID(phoneA), ansi41.RAND.Of(1), ansi41.AUTHR.Of(2)))
	r.expect(`
		MSC>VLR AUTHREQ A
		VLR>HLR AUTHREQ A
		HLR>VLR authreq
		VLR>MSC authreq`)
	r.keyed()
	for who, want := range map[ident.Identity]uint8{phoneA: 2, phoneB: 1} {
		if got := valueOf(ansi41.AuthenticationCapability, r.register(who)); got != want {
			t.Errorf("%v has AuthenticationCapability %d", who.MIN, got)
		}
	}
}

func TestAKeylessSubscriberOfTheSameMINIsNoWayRoundAKey(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.keyed()
	impostor := phoneA
	impostor.ESN = ident.NewESN(0x12345678)
	check(r.db.AddSubscribers(store.Subscriber{MIN: phoneA.MIN, MDN: "2", ESN: impostor.ESN}))
	if result := r.ask(ansi41.AuthenticationRequest, r.authreq(lessMEID(impostor))); len(result) > 0 {
		t.Fatalf("the keyless subscriber was given %v", result)
	}
	for who, wantDenied := range map[ident.Identity]bool{impostor: true, phoneA: false, lessMEID(impostor): false} {
		result := r.ask(ansi41.RegistrationNotification, append(r.regnot(who), ansi41.SystemCapabilities.Of(1)))
		if ansi41.AuthorizationDenied.In(result) != wantDenied {
			t.Errorf("%v: %v", who, result)
		}
	}
}

func TestFirstContactUpdatesTheSSD(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	p := r.keyed()
	p.who = lessMEID(phoneA)
	p.access()
	r.expectOf("AC", `
		HLR>AC AUTHREQ A
		AC authentication_doubted: updating its SSD: it has had none from this network
		AC>HLR authreq
		HLR>AC BSCHALL A
		AC>HLR bschall
		HLR>AC ASREPORT A SSDUpdateReport 3 (successful) UniqueChallengeReport 3 (successful)`+recovered+`AC>HLR asreport`)
	r.stop()

	r = rigIn(t, r.dir, task.Lockstep, RegisterConfig{})
	p.cell, p.who = r.scriptedCell, phoneA // the MEID is no input
	p.access()
	r.expectOf(acEvents, passed)
}

// The key, RANDSSD, challenges and signatures are those published in S.S0053.
func TestTheACGivesThePublishedSignatures(t *testing.T) {
	const randssdThenRANDU = "\x4D\x18\xEE\xAA\x05\x89\x5C\x00\x00\x01"
	r := newRig(t, RegisterConfig{Random: strings.NewReader(randssdThenRANDU)})
	who := ident.Identity{MIN: must(ident.NewMIN(0x792971)), ESN: ident.NewESN(0xD75A96EC)}
	check(r.db.AddSubscribers(store.Subscriber{MIN: who.MIN, MDN: "1", AKey: must(store.ParseAKey(publishedAKey))}))
	r.ask(ansi41.AuthenticationRequest, r.authreq(who))
	if got := valueOf(ansi41.AUTHBS, r.ask(ansi41.BaseStationChallenge, node.Naming(who, ansi41.RANDBS.Of(0x6C000258)))); got != 0x08A8A {
		t.Errorf("AUTHBS is %05X", got)
	}
	r.ask(ansi41.BaseStationChallenge, node.Naming(who, ansi41.RANDBS.Of(1)))
	r.expectOf("AC>HLR", "AC>HLR authreq\nAC>HLR bschall\nAC>HLR bschall error OperationSequenceProblem")

	// A switch may report in two steps.
	r.ask(ansi41.AuthenticationStatusReport, node.Naming(who, ansi41.SystemCapabilities.Of(1), ansi41.SSDUpdateReport.Of(3)))
	r.ask(ansi41.AuthenticationStatusReport, node.Naming(who, ansi41.SystemCapabilities.Of(1), ansi41.UniqueChallengeReport.Of(3)))
	r.ask(ansi41.AuthenticationRequest, r.authreq(who, ansi41.RAND.Of(0x34A2B05F), ansi41.AUTHR.Of(0x366F6)))
	r.expectOf(acEvents, recovered+passed)
}

func TestSignaturesOverDialledDigits(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	p := r.keyed()
	p.access()
	r.ladder = nil
	dialled := func(digits string) tcap.Parameter { return ansi41.Digits.Of(ansi41.PhoneNumber(digits)) }
	p.signed(0x5512A3, dialled("18005551203"))
	p.signed(cave.AuthData(p.who.MIN, "146"), dialled("146"))
	p.signed(0x000146, dialled("146"))
	p.signed(0x000146, dialled("147"))
	r.expectOf(acEvents, passed+passed+passed+"AC authentication_doubted: updating its SSD: its signature is wrong"+recovered)
}

func TestAWrongKeyIsDeniedAndLeavesTheSSDAlone(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	p := r.keyed()
	p.access()
	r.ladder = nil
	impostor := keyedPhone{cell: p.cell, who: p.who, key: 1}
	impostor.access()
	impostor.lies = true
	impostor.access()
	impostor.request() // unsigned
	impostor.who.MEID = phoneB.MEID
	impostor.access()
	p.access()
	r.ladder = strings.Split(strings.ReplaceAll(strings.Join(r.ladder, "\n"), "VLR>MSC a", "to the switch: a"), "\n")
	r.expectOf("authenticat ssd_updated switch:", `
		AC authentication_doubted: updating its SSD: its signature is wrong
		to the switch: authreq
		AC authentication_failed: authentication failed: the handset rejected the SSD update, so its A-key is not the subscriber's
		to the switch: asreport DenyAccess 2 (SSD update failed)
		AC authentication_doubted: updating its SSD: its signature is wrong
		to the switch: authreq
		AC authentication_failed: authentication failed: its answer to the unique challenge is wrong
		to the switch: asreport DenyAccess 4 (unique challenge failed)
		AC authentication_doubted: challenging it: its access had no signature
		to the switch: authreq
		AC authentication_failed: authentication failed: its answer to the unique challenge is wrong
		to the switch: asreport DenyAccess 4 (unique challenge failed)
		AC authentication_failed: authentication failed: it is not a handset provisioned for this subscriber
		to the switch: authreq DenyAccess 10 (MIN, IMSI, MEID or ESN not authorized)
		`+passed+`to the switch: authreq`)
}

func TestCOUNTShowsUpAClone(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	p := r.keyed()
	p.count = 63
	p.access()
	r.attach(phoneA)
	clone := *p
	clone.key = 1
	r.do(func(t *task.Task) { check(r.UpdateCount(t, phoneA)) })
	p.access()
	clone.access()
	r.expectOf(acEvents, passed+`AC authentication_doubted: updating its SSD: its COUNT is 63 and not 0, so it may have been cloned
		AC authentication_failed: authentication failed: the handset rejected the SSD update, so its A-key is not the subscriber's`)

	// The handset obeys, and the report is lost.
	r.answer(ansi41.AuthenticationDirective)
	r.do(func(task *task.Task) {
		if err := r.UpdateCount(task, phoneA); err == nil || err.Error() != "the switch did not report within 1m0s" {
			t.Errorf("got %v", err)
		}
	})
	p.count++
	p.access()
	r.expectOf(acEvents, passed)
}

func TestANewKeyNeedsANewSSD(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	p := r.keyed()
	p.access()
	r.ladder = nil
	r.change("145", func(s *store.Subscriber) { s.AKey = must(store.ParseAKey("0000000000000001")) })
	p.access()
	r.expectOf("doubted AC>HLR", `
		AC authentication_doubted: updating its SSD: it has had none from this network
		AC>HLR authreq
		AC>HLR bschall
		AC>HLR asreport DenyAccess 2 (SSD update failed)`)
}

func TestTheOperatorOrdersAuthentication(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	p, cell := r.keyed(), r.remoteCell()
	outcome := func(order func(*task.Task, ident.Identity) error, who ident.Identity) (err error) {
		r.do(func(t *task.Task) { err = order(t, ident.Identity{MIN: who.MIN}) })
		return err
	}
	if err := outcome(r.Challenge, phoneA); !errors.Is(err, ErrNotRegistered) {
		t.Errorf("before it registers: %v", err)
	}
	if err := outcome(cell.Challenge, phoneA); !errors.Is(err, ErrHomeElsewhere) {
		t.Errorf("from a remote cell: %v", err)
	}
	r.attach(phoneA)
	r.attach(phoneB)
	got := []error{outcome(r.Challenge, phoneB), outcome(r.Challenge, phoneA), outcome(r.UpdateSSD, phoneA), outcome(r.Challenge, phoneA)}
	p.ssd.A++
	got = append(got, outcome(r.Challenge, phoneA))
	r.neverAnswer(ansi41.AuthenticationDirective)
	got = append(got, outcome(r.Challenge, phoneA))
	r.ladder = nil
	for _, err := range got {
		r.ladder = append(r.ladder, fmt.Sprint(err))
	}
	r.expect("the subscriber has no A-key: give it one with `cdma1x subscriber set --a-key`" + `
		the handset has no SSD from this network yet: run an SSD update first
		<nil>
		<nil>
		its answer to the unique challenge is wrong
		the order did not reach the switch: the HLR did not answer AuthenticationDirective within 6s`)
}

func TestALateReportStoresNothing(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	r.keyed()
	r.ask(ansi41.AuthenticationRequest, r.authreq(phoneA))
	r.pass(time.Minute)
	r.ask(ansi41.AuthenticationStatusReport, node.Naming(phoneA, ansi41.SystemCapabilities.Of(1), ansi41.SSDUpdateReport.Of(3)))
	r.expectOf("VLR>MSC ssd_updated", "VLR>MSC authreq\nVLR>MSC asreport error OperationSequenceProblem")
}

func TestNoSecretLeavesTheAC(t *testing.T) {
	r := newRig(t, RegisterConfig{})
	p := r.keyed()
	p.access()
	p.access()
	secret, found, err := r.db.SharedSecret(1, phoneA.ESN)
	if !found || secret.SSD != p.ssd {
		t.Fatalf("the AC and the handset disagree: %v", err)
	}
	told := bytes.ToLower(fmt.Appendf(must(json.Marshal([]any{r.events, secret})), "%+v %#v", secret, secret))
	for _, record := range r.records {
		told = fmt.Appendf(told, "%x", record.Package)
	}
	for _, value := range []uint64{uint64(p.key), p.ssd.A, p.ssd.B} {
		if bytes.Contains(told, fmt.Appendf(nil, "%x", value)) || bytes.Contains(told, fmt.Append(nil, value)) {
			t.Errorf("%x was told", value)
		}
	}
}
