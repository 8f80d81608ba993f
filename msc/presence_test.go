package msc

import (
	"errors"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
)

func TestPowerDownDetaches(t *testing.T) {
	l := newLab(t)
	l.provision(bareMIN, "145", goodMEID, "")
	l.attach(meidHandset(bareMIN, goodMEID))
	l.hideRelays = false
	l.access(a1.PowerDownRegistration, meidHandset(bareMIN, goodMEID))
	l.access(a1.PowerDownRegistration, meidHandset(bareMIN, goodMEID))
	l.wait(10 * period)
	l.expect(`
		MSC detached: detached: it powered down
		MSC>VLR MSINACT MIN 2025550123 ESN 8016B128 DeregistrationType 3 (power-down) MEID AF0123450ABCDE
		VLR>HLR MSINACT MIN 2025550123 ESN 8016B128 DeregistrationType 3 (power-down) MEID AF0123450ABCDE
		HLR>VLR msinact
		VLR>MSC msinact`)
	l.expectRegistered(0)
}

func TestMissedTimerRegistrationsDetach(t *testing.T) {
	l := newLab(t)
	l.provision(imsi, "145", "", "")
	handset := esnHandset(imsi, "12345678")
	l.attach(handset)
	l.wait(2 * period)
	l.access(a1.PageResponse, handset)
	l.wait(2 * period)
	check(l.page(handset.Identity)) // answered a second ago
	l.expect(``)                    // and both were within its authorization

	l.pageErr = a1.ErrNoAnswer
	if err := l.page(handset.Identity); !errors.Is(err, a1.ErrNoAnswer) {
		t.Errorf("an unanswered page gives %v", err)
	}
	l.wait(146 * time.Second)
	l.expect(``)
	l.wait(time.Second)
	l.expect(`
		MSC detached: detached: it missed two timer registrations: nothing heard for 2m30s
		MSC>VLR MSINACT IMSI 001012025550123 ESN 12345678 DeregistrationType 1 (unspecified)
		VLR>MSC msinact`)
	l.expectRegistered(0)
}

func TestAnAccessInHandOutlivesTheTimer(t *testing.T) {
	l := newLab(t)
	l.provision(imsi, "145", goodMEID, "")
	l.attach(meidHandset(imsi, goodMEID))
	l.loop.Advance(start.Add(150*time.Second + 500*time.Millisecond))
	l.access(a1.TimerRegistration, meidHandset(imsi, goodMEID))
	l.expectRegistered(1)
}

func TestHandsetsThatShareAMINOrAPseudoESNStayApart(t *testing.T) {
	l := newLab(t)
	l.provision(bareMIN, "1", "", "8016B128")
	l.provision(bareMIN, "2", "", "12345678")
	l.provision("2025550999", "3", goodMEID, "")
	handsets := []a1.Handset{esnHandset(bareMIN, "8016B128"), esnHandset(bareMIN, "12345678"), extendedHandset("2025550999", goodMEID)}
	for _, handset := range handsets {
		l.Access(a1.Access{Kind: a1.PowerUpRegistration, Handset: handset})
	}
	l.wait(time.Second)
	l.expectRegistered(3)
	for _, handset := range handsets {
		if err := l.page(handset.Identity); err != nil || l.lastPaged != handset {
			t.Errorf("paged %+v for %+v: %v", l.lastPaged, handset, err)
		}
	}
	byMIN := ident.Identity{MIN: handsets[0].MIN}
	if err := l.page(byMIN); !errors.Is(err, ErrAmbiguous) {
		t.Errorf("paging a shared MIN: %v", err)
	}
	l.access(a1.PowerDownRegistration, handsets[0])
	l.expectRegistered(2)
	if err := l.page(byMIN); err != nil || l.lastPaged != handsets[1] {
		t.Errorf("paged %+v: %v", l.lastPaged, err)
	}
	if err := l.page(handsets[0].Identity); !errors.Is(err, ErrNotRegistered) {
		t.Errorf("paging one that left: %v", err)
	}
}

func TestRegistrationsSurviveARestart(t *testing.T) {
	dir, config := t.TempDir(), Config{RegistrationPeriod: period}
	l := labIn(t, dir, task.Lockstep, config)
	l.provision(imsi, "145", goodMEID, "")
	want := meidHandset(bareMIN, goodMEID)
	l.attach(want)
	want.MEID = l.meid
	if got := l.events[len(l.events)-1].IMSI.String(); got != imsi {
		t.Errorf("a handset that sent its MIN registered as %q", got)
	}
	l.close()

	l = labIn(t, dir, task.Lockstep, config)
	if err := l.page(ident.Identity{IMSI: must(ident.ParseIMSI(imsi))}); err != nil || l.lastPaged != want {
		t.Errorf("paged %+v, want %+v: %v", l.lastPaged, want, err)
	}
	if err := l.page(ident.Identity{IMSI: must(ident.ParseIMSI("310552025550123"))}); !errors.Is(err, ErrNotRegistered) {
		t.Errorf("paging another IMSI with that MIN: %v", err)
	}
	l.close()

	l = labIn(t, dir, task.Lockstep, config)
	l.wait(3 * period)
	l.expectRegistered(0)
}
