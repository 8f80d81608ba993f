package msc

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// X.S0008 2.3.
func TestMEIDIsAskedForAndValidated(t *testing.T) {
	l := newLab(t)
	l.hideRelays = false
	l.provision(imsi, "145", goodMEID, "")
	l.access(a1.PowerUpRegistration, meidHandset(imsi, goodMEID))
	l.expect(`
		MSC>BSC RequestMEID
		MSC>VLR REGNOT IMSI 001012025550123 ESN 8016B128 MEID AF0123450ABCDE
		VLR>HLR REGNOT IMSI 001012025550123 ESN 8016B128 MEID AF0123450ABCDE
		HLR>VLR regnot MDN 145 MEIDValidated
		VLR>MSC regnot MDN 145 MEIDValidated
		MSC registered: registered as 145, MEID validated
		MSC>BSC Accept`)
	l.expectRegistered(1)
	for _, e := range l.events {
		if e.Identity != extendedHandset(imsi, goodMEID).Identity {
			t.Errorf("%q is about %+v", e.Text, e.Identity)
		}
	}

	l.hideRelays = true
	l.access(a1.TimerRegistration, meidHandset(imsi, goodMEID))
	l.expect(`
		MSC>BSC RequestMEID
		MSC>VLR REGNOT IMSI 001012025550123 ESN 8016B128 MEID AF0123450ABCDE
		VLR>MSC regnot MDN 145 MEIDValidated
		MSC registered: registered again as 145, MEID validated
		MSC>BSC Accept`)
	r := must(l.db.Registrations())[0]
	if !r.MEIDValidated || r.Registered.Sub(start) != time.Second || r.LastSeen.Sub(start) != 21*time.Second {
		t.Errorf("stored %+v", r)
	}
}

func TestRefusalOrSilenceSendsREGNOTWithoutTheMEID(t *testing.T) {
	for _, cause := range []error{a1.ErrRefused, a1.ErrNoAnswer} {
		l := newLab(t)
		l.provision(imsi, "145", goodMEID, "")
		l.statusErr = cause
		l.access(a1.PowerUpRegistration, meidHandset(imsi, goodMEID))
		l.expect(`
			MSC>BSC RequestMEID
			MSC meid_missing: registering without the MEID: ` + cause.Error() + `
			MSC>VLR REGNOT IMSI 001012025550123 ESN 8016B128
			VLR>MSC regnot MDN 145
			MSC registered: registered as 145
			MSC>BSC Accept`)
	}
}

func TestWrongMEIDIsDenied(t *testing.T) {
	l := newLab(t)
	l.provision(imsi, "145", otherMEID, "")
	l.access(a1.PowerUpRegistration, meidHandset(imsi, goodMEID))
	l.expect(`
		MSC>BSC RequestMEID
		MSC>VLR REGNOT IMSI 001012025550123 ESN 8016B128 MEID AF0123450ABCDE
		HLR subscriber_mismatch: subscriber 145 is provisioned with MEID A0000000002329, not AF0123450ABCDE
		VLR>MSC regnot AuthorizationDenied 2 (invalid serial number)
		MSC denied: denied: wrong MEID: AF0123450ABCDE is not the handset provisioned for this subscriber
		MSC>BSC Reject`)
	l.expectRegistered(0)
}

func TestWhoIsServed(t *testing.T) {
	type record struct{ msid, meid, esn string } // its MDN is its place, from 1
	const foreignIMSI = "310552025550123"
	for _, test := range []struct {
		name        string
		subscribers []record
		handset     a1.Handset
		want        string
	}{
		{"ESN", []record{{imsi, "", "12345678"}}, esnHandset(imsi, "12345678"), "registered as 1."},
		{"wrong ESN", []record{{imsi, "", "12345678"}}, esnHandset(imsi, "12345679"), "denied. wrong ESN: 12345679"},
		{"unknown", nil, esnHandset(imsi, "12345678"), "denied. unknown subscriber: IMSI " + imsi},
		{"unknown MIN", nil, esnHandset(bareMIN, "12345678"), "denied. unknown subscriber: MIN " + bareMIN},
		{"any handset", []record{{imsi, "", ""}}, extendedHandset(imsi, goodMEID), "registered as 1."},
		{"MEID sent unasked", []record{{imsi, goodMEID, ""}}, extendedHandset(imsi, goodMEID), "registered as 1, MEID validated"},
		{"only the pESN provisioned", []record{{imsi, "", "8016B128"}}, extendedHandset(imsi, goodMEID), "registered as 1."},
		{"no MEID sent, wrong pESN", []record{{imsi, goodMEID, ""}}, esnHandset(imsi, "8016B129"), "denied. wrong ESN"},
		{"wrong MEID, right pESN", []record{{imsi, goodMEID, ""}}, withESN(extendedHandset(imsi, otherMEID), "8016B128"), "denied. wrong MEID"},
		{"R-UIM", []record{{imsi, goodMEID, ""}}, withESN(extendedHandset(imsi, goodMEID), "AB000001"), "registered as 1, MEID validated"},
		{"wrong R-UIM", []record{{imsi, goodMEID, "AB000002"}}, withESN(extendedHandset(imsi, goodMEID), "AB000001"), "denied. wrong MEID or ESN"},
		{"R-UIM, no MEID sent", []record{{imsi, goodMEID, "AB000001"}}, esnHandset(imsi, "AB000001"), "registered as 1."},
		{"MIN provisioned, IMSI sent", []record{{bareMIN, "", "12345678"}}, esnHandset(foreignIMSI, "12345678"), "registered as 1."},
		{"IMSI provisioned, MIN sent", []record{{imsi, "", "12345678"}}, esnHandset(bareMIN, "12345678"), "registered as 1."},
		{"short IMSI", []record{{"001011234", "", ""}}, esnHandset("001011234", "12345678"), "registered as 1."},
		{"another network's IMSI", []record{{imsi, "", ""}}, esnHandset(foreignIMSI, "12345678"), "denied. unknown subscriber"},
		{"shared MIN, by IMSI", []record{{bareMIN, "", ""}, {foreignIMSI, "", ""}, {imsi, "", ""}}, esnHandset(imsi, "12345678"), "registered as 3."},
		{"shared MIN, by ESN", []record{{imsi, "", ""}, {bareMIN, "", "12345678"}, {bareMIN, "", "12345679"}}, esnHandset(bareMIN, "12345678"), "registered as 2."},
		{"shared MIN, by MEID", []record{{bareMIN, otherMEID, ""}, {bareMIN, goodMEID, ""}}, extendedHandset(imsi, goodMEID), "registered as 2, MEID validated"},
		{"shared MIN, no telling", []record{{imsi, "", ""}, {foreignIMSI, "", ""}}, esnHandset(bareMIN, "12345678"), "denied. the HLR denied service"},
	} {
		t.Run(test.name, func(t *testing.T) {
			l := newLab(t)
			for i, s := range test.subscribers {
				l.provision(s.msid, fmt.Sprint(i+1), s.meid, s.esn)
			}
			l.access(a1.PowerUpRegistration, test.handset)
			var outcomes []string
			for _, e := range l.events {
				if e.Kind == event.Registered || e.Kind == event.Denied {
					outcomes = append(outcomes, e.Text+". "+e.Reason)
				}
			}
			if len(outcomes) != 1 || !strings.HasPrefix(outcomes[0], test.want) || l.ladder[0] == "MSC>BSC RequestMEID" {
				t.Errorf("want %q and no Status Request, got:\n%s", test.want, strings.Join(l.ladder, "\n"))
			}
		})
	}
}

func TestAccessesWhileOneIsInHandShareItsProcedure(t *testing.T) {
	l := newLab(t)
	l.provision(imsi, "145", goodMEID, "")
	handset := meidHandset(imsi, goodMEID)
	l.Access(a1.Access{Kind: a1.PowerUpRegistration, Handset: handset})
	l.wait(0)
	l.expect(`MSC>BSC RequestMEID`)
	for range 50 {
		l.Access(a1.Access{Kind: a1.TimerRegistration, Handset: handset})
	}
	l.access(a1.PowerDownRegistration, handset)
	l.expect(`
		MSC>VLR REGNOT IMSI 001012025550123 ESN 8016B128 MEID AF0123450ABCDE
		VLR>MSC regnot MDN 145 MEIDValidated
		MSC registered: registered as 145, MEID validated
		MSC>BSC Accept
		MSC detached: detached: it powered down
		MSC>VLR MSINACT IMSI 001012025550123 ESN 8016B128 DeregistrationType 3 (power-down) MEID AF0123450ABCDE
		VLR>MSC msinact`)
	l.expectRegistered(0)
}

// X.S0008 4.2 step 8: with no authentication, the registration comes before the dialled number.
func TestOriginationRegistersImplicitly(t *testing.T) {
	l := newLab(t)
	l.provision(imsi, "145", "", "12345678")
	for _, number := range []string{bareMIN, "2025550999"} {
		p := &phone{lab: l, Handset: esnHandset(number, "12345678"), name: "MS"}
		l.phones[p.Key()] = p
		p.dial("7000")
	}
	l.expect(`
		MSC call_started: call to 7000 started
		MSC>MS Connect 3
		MSC>VLR REGNOT MIN 2025550123 ESN 12345678
		VLR>MSC regnot IMSI 001012025550123 MDN 145
		MSC registered: registered as 145
		MSC call_answered: call from 145 to 7000 answered
		MSC call_started: call to 7000 started
		MSC>MS Connect 3
		MSC>VLR REGNOT MIN 2025550999 ESN 12345678
		VLR>MSC regnot AuthorizationDenied 5 (unassigned number)
		MSC denied: denied: unknown subscriber: MIN 2025550999 is not provisioned
		MSC call_refused: call to 7000 refused: unknown subscriber: MIN 2025550999 is not provisioned
		MSC>MS Release`)
	l.expectRegistered(1)
}

func TestChangesFromAnotherProcessApplyAtTheNextAccess(t *testing.T) {
	who := store.Selector{MSID: imsi}
	for denial, change := range map[string]func(*store.DB){
		`HLR subscriber_mismatch: subscriber 145 is provisioned with ESN 00000001, not 12345678
		VLR>MSC regnot AuthorizationDenied 2 (invalid serial number)
		MSC denied: denied: wrong ESN: 12345678 is not the handset provisioned for this subscriber`: func(db *store.DB) {
			must(db.ChangeSubscriber(who, func(s *store.Subscriber) { s.ESN = ident.NewESN(1) }))
		},
		`VLR>MSC regnot AuthorizationDenied 5 (unassigned number)
		MSC denied: denied: unknown subscriber: IMSI 001012025550123 is not provisioned`: func(db *store.DB) {
			must(db.RemoveSubscriber(who))
		},
	} {
		dir := t.TempDir()
		l := labIn(t, dir, task.Lockstep, Config{})
		l.provision(imsi, "145", "", "12345678")
		l.attach(esnHandset(imsi, "12345678"))
		other := must(store.Open(dir))
		change(other)
		check(other.Close())
		l.access(a1.TimerRegistration, esnHandset(imsi, "12345678"))
		l.expect(`
			MSC>VLR REGNOT IMSI 001012025550123 ESN 12345678
			` + denial + `
			MSC detached: detached: its service was withdrawn
			MSC>BSC Reject
			MSC>VLR MSINACT IMSI 001012025550123 ESN 12345678 DeregistrationType 2 (administrative)
			VLR>MSC msinact`)
		l.expectRegistered(0)
	}
}

func TestAnImpostorDoesNotUnseatTheSubscriber(t *testing.T) {
	l := newLab(t)
	l.provision(imsi, "145", goodMEID, "")
	l.attach(meidHandset(imsi, goodMEID))
	impostor := withESN(extendedHandset(imsi, otherMEID), "8016B128")
	l.access(a1.PowerUpRegistration, impostor)
	l.access(a1.PowerDownRegistration, impostor)
	l.expectRegistered(1)
	if rejected := l.Rejected(); len(rejected) != 1 || rejected[0].Handset != impostor {
		t.Errorf("rejected: %+v", rejected)
	}
}

func TestStrangersStayInAShortListAndOffTheDisk(t *testing.T) {
	dir := t.TempDir()
	l := labIn(t, dir, task.Lockstep, Config{})
	stranger := func(i int) a1.Handset { return extendedHandset(fmt.Sprintf("310557775550%03d", i), otherMEID) }
	for i := range 150 {
		l.access(a1.PowerUpRegistration, stranger(i))
	}
	l.access(a1.PowerUpRegistration, stranger(60))
	rejected := l.Rejected()
	if len(rejected) != 100 || rejected[0].Handset != stranger(60) || rejected[0].Attempts != 2 || rejected[99].Handset != stranger(50) {
		t.Errorf("%d rejected, the latest %+v", len(rejected), rejected[0])
	}
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*"))) {
		if file := must(os.ReadFile(path)); bytes.Contains(file, []byte("7775550")) || bytes.Contains(file, []byte(otherMEID)) {
			t.Errorf("%s names a stranger", path)
		}
	}

	l.provision(stranger(60).IMSI.String(), "145", otherMEID, "")
	l.attach(stranger(60))
	if got := len(l.Rejected()); got != 99 {
		t.Errorf("%d rejected after enrolling one", got)
	}
}

// registerAll has handsets register together, with the disk on other goroutines as under a radio.
func registerAll(l *lab, handsets []a1.Handset) {
	l.ladder, l.events = nil, nil
	for _, handset := range handsets {
		l.Access(a1.Access{Kind: a1.PowerUpRegistration, Handset: handset})
	}
	for accepted, read := 0, 0; ; <-l.loop.Wake() {
		for l.wait(0); read < len(l.ladder); read++ {
			switch l.ladder[read] {
			case "MSC>BSC Accept":
				accepted++
			case "MSC>BSC Reject":
				l.t.Fatal(l.Rejected())
			}
		}
		if accepted == len(handsets) {
			return
		}
	}
}

func provisionMany(l *lab, count int) (handsets []a1.Handset) {
	var subscribers []store.Subscriber
	for i := range count {
		h := extendedHandset(fmt.Sprintf("00101202%07d", i), fmt.Sprintf("A0000001%06X", i))
		handsets = append(handsets, h)
		subscribers = append(subscribers, store.Subscriber{IMSI: h.IMSI, MIN: h.MIN, MEID: h.MEID, MDN: fmt.Sprint(i)})
	}
	check(l.db.AddSubscribers(subscribers...))
	return handsets
}

func TestManyAtOnceInRealTime(t *testing.T) {
	l := labIn(t, t.TempDir(), task.RealTime, Config{})
	registerAll(l, provisionMany(l, 200))
	l.expectRegistered(200)
}

func BenchmarkRegistration(b *testing.B) {
	l := labIn(b, b.TempDir(), task.RealTime, Config{RegistrationPeriod: period})
	handsets := provisionMany(l, 100_000)
	const together = 100
	for i := 0; b.Loop(); i = (i + together) % len(handsets) {
		registerAll(l, handsets[i:i+together])
	}
	b.ReportMetric(float64(b.N*together)/b.Elapsed().Seconds(), "registrations/s")
}
