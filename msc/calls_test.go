package msc

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

func callLab(t testing.TB, config Config) *lab { return labIn(t, t.TempDir(), task.Lockstep, config) }

func (l *lab) records() (records []store.CallRecord) {
	l.run(func(t *task.Task) { records = must(l.CallRecords(t, 2000)) })
	return records
}

// expectOutcome checks the latest call record, and that no call or channel is left.
func (l *lab) expectOutcome(cause store.CallCause, reason string) store.CallRecord {
	l.t.Helper()
	l.wait(5 * time.Second)
	records := l.records()
	if len(records) == 0 || records[0].Cause != cause || !strings.Contains(records[0].Reason, reason) {
		l.t.Fatalf("want %s (%s), got %+v after:\n%s", cause, reason, records, strings.Join(l.ladder, "\n"))
	}
	for _, p := range l.phones {
		if p.party != nil || len(l.Calls()) > 0 {
			l.t.Errorf("%s still has a channel, or a call is left: %+v", p.name, l.Calls())
		}
	}
	return records[0]
}

func speech(n byte) a1.Packet { return a1.Packet{Rate: a1.Rate(1 + n%4), Bits: [34]byte{n, 0xA5}} }

func TestACallBetweenHandsets(t *testing.T) {
	l := callLab(t, Config{})
	a, b := l.attached(1), l.attached(2)
	l.hideRelays = false
	a.dial("102")
	a.party.Speech(speech(9)) // nobody has answered
	if calls := l.Calls(); len(calls) != 1 || calls[0].State != CallRinging || calls[0].CalleeChannel != b.stats {
		t.Errorf("calls: %+v", calls)
	}
	b.party.Answered()
	a.party.Speech(speech(1))
	b.party.Speech(speech(2))
	a.party.Digit('#')
	l.wait(10 * time.Second)
	a.stats.ReverseFrames, a.stats.ReverseErrors, b.stats.ForwardFrames, b.stats.ForwardErrors = 500, 3, 480, 5
	b.end(nil)
	l.expect(`
		MSC call_started: call from 101 to 102 started
		MSC>101 Connect 3
		MSC>BSC RequestMEID
		MSC>HLR LOCREQ Digits 102
		HLR>VLR ROUTREQ MIN 2025550102 ESN 801EACD0 MDN 102
		VLR>MSC ROUTREQ MIN 2025550102 ESN 801EACD0 MDN 102
		MSC>VLR routreq Digits 0010000001
		VLR>HLR routreq Digits 0010000001
		HLR>MSC locreq MIN 2025550102 ESN 801EACD0 MDN 102 Digits 0010000001 MEID A0000000000002
		MSC>102 Summon 3
		MSC>102 Connect 3
		MSC>BSC RequestMEID
		MSC>101 Play ringback
		MSC>102 Ring 101
		MSC call_answered: call from 101 to 102 answered
		MSC>101 Play nothing
		MSC dtmf: key # pressed
		MSC>102 SendDigits #
		MSC call_ended: call from 101 to 102 ended after 10s: the called party hung up
		MSC>101 Release`)
	if !slices.Equal(b.heard, []a1.Packet{speech(1)}) || !slices.Equal(a.heard, []a1.Packet{speech(2)}) {
		t.Errorf("they heard %v and %v", a.heard, b.heard)
	}
	r := l.expectOutcome(store.CallNormal, "the called party hung up")
	want := [2]store.CallParty{
		{Number: "101", Identity: a.Identity, RC: 1, Reverse: store.FrameCount{Frames: 500, Errors: 3}},
		{Number: "102", Identity: b.Identity, RC: 1, Forward: store.FrameCount{Frames: 480, Errors: 5}},
	}
	want[0].MEID, want[1].MEID = a.meid, b.meid
	if [2]store.CallParty{r.Caller, r.Callee} != want || r.Option != a1.EVRC || r.Duration() != 10*time.Second || r.Answered.Sub(r.Started) != 3*time.Second {
		t.Errorf("the record is %+v", r)
	}
}

func TestCallsThatFail(t *testing.T) {
	for name, test := range map[string]struct {
		before, after func(a, b *phone)
		dial          string
		cause         store.CallCause
		reason, air   string
	}{
		"unknown":      {dial: "555", cause: store.CallUnknownNumber, reason: "no subscriber has the number 555", air: "MSC>101 Play reorder"},
		"not a number": {dial: "x", cause: store.CallUnknownNumber, reason: `"x" is not a telephone number`, air: "MSC>101 Play reorder"},
		"to itself":    {dial: "101", cause: store.CallBusy, reason: "101 is busy", air: "MSC>101 Play busy"},
		"switched off": {
			before: func(a, b *phone) { a.lab.access(a1.PowerDownRegistration, b.Handset) },
			cause:  store.CallAbsent, reason: "102 is not registered", air: "MSC>101 Play reorder",
		},
		"out of reach": {
			before: func(_, b *phone) { b.unheard = a1.ErrNoAnswer },
			cause:  store.CallAbsent, reason: "did not answer its page", air: "MSC>101 Play reorder",
		},
		"paging channel full": {
			before: func(_, b *phone) { b.unheard = a1.ErrBusy },
			cause:  store.CallFailed, reason: "the paging channel is full", air: "MSC>101 Play reorder",
		},
		"option refused": {
			before: func(_, b *phone) { b.prefers = new(a1.ServiceOption) },
			cause:  store.CallFailed, reason: "refused service option 3", air: "MSC>BSC Dismiss",
		},
		"no channel for the caller": {
			before: func(a, _ *phone) { a.connectErr = fmt.Errorf("assigning: %w", a1.ErrNoChannel) },
			cause:  store.CallNoChannel, reason: "no traffic channel is free", air: "call_refused",
		},
		"shared mask": {
			before: func(_, b *phone) { b.connectErr = a1.ErrMaskInUse },
			cause:  store.CallMaskInUse, reason: "the same pESN", air: "MSC>101 Play reorder",
		},
		"no preamble": {
			before: func(a, _ *phone) { a.connectErr = errors.New("no preamble came within 5s") },
			cause:  store.CallFailed, reason: "no preamble came within 5s", air: "call_refused",
		},
		"will not ring": {
			before: func(_, b *phone) { b.ringErr = a1.ErrRefused },
			cause:  store.CallFailed, reason: "could not be made to ring", air: "MSC>102 Release",
		},
		"another handset answers": {
			before: func(a, b *phone) { b.meid = a.meid },
			cause:  store.CallAbsent, reason: "answered the page was denied service", air: "MSC>102 Release",
		},
		"no answer": {
			after: func(a, _ *phone) { a.lab.wait(time.Minute) },
			cause: store.CallNoAnswer, reason: "nobody answered within 1m0s", air: "call_ended",
		},
		"declined":  {after: func(_, b *phone) { b.end(nil) }, cause: store.CallDeclined, reason: "declined", air: "MSC>101 Play busy"},
		"cancelled": {after: func(a, _ *phone) { a.end(nil) }, cause: store.CallCancelled, reason: "before an answer", air: "MSC>102 Release"},
		"faded": {
			after: func(a, b *phone) { b.party.Answered(); a.end(errors.New("no good frame for 5s")) },
			cause: store.CallDropped, reason: "no good frame for 5s", air: "MSC>102 Release",
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := callLab(t, Config{})
			a, b := l.attached(1), l.attached(2)
			if test.before != nil {
				test.before(a, b)
			}
			if test.dial == "" {
				test.dial = "102"
			}
			if a.dial(test.dial); test.after != nil {
				test.after(a, b)
			}
			r := l.expectOutcome(test.cause, test.reason)
			if ladder := strings.Join(l.ladder, "\n"); !strings.Contains(ladder, test.air) || r.Caller.MEID != a.meid || r.Callee.MEID == a.meid || strings.Contains(r.Reason, a.meid.String()) {
				t.Errorf("want %q, got %+v after:\n%s", test.air, r, ladder)
			}
		})
	}
}

func TestACallerWhoGivesUpDuringThePageLetsTheCalleeGo(t *testing.T) {
	l := callLab(t, Config{})
	a, _ := l.attached(1), l.attached(2)
	a.originate("102", a1.EVRC)
	l.wait(airTime + time.Second + airTime/2)
	a.end(nil)
	l.expectOutcome(store.CallCancelled, "")
	l.expectOnly("MSC>102 Dismiss", `
		MSC>102 Summon 3
		MSC>BSC Dismiss`)
}

func TestABusyCalleeIsNotDisturbed(t *testing.T) {
	l := callLab(t, Config{RegistrationPeriod: period})
	a, b := l.attached(1), l.attached(2)
	b.dial("7000")
	l.ladder = nil
	a.dial("102")
	l.wait(3 * time.Second)
	l.expectOnly("MSC>10 routreq call_", `
		MSC call_started: call from 101 to 102 started
		MSC>101 Connect 3
		MSC>VLR routreq AccessDeniedReason 3 (busy)
		MSC call_refused: call from 101 to 102 refused: 102 is busy
		MSC>101 Play busy
		MSC>101 Release`)
	l.wait(10 * period) // nor does it register during a call
	if registered := l.Registered(); len(registered) != 1 || registered[0].MDN != "102" || b.party == nil {
		t.Errorf("registered: %+v", registered)
	}
}

func TestRepeatedAndRenewedOriginations(t *testing.T) {
	l := callLab(t, Config{})
	a := l.attached(1)
	a.originate("7000", a1.EVRC)
	a.dial("7000") // while the channel is on its way
	a.dial("7000") // having lost that channel
	l.expectOnly("MSC>101 call_", `
		MSC call_started: call from 101 to 7000 started
		MSC>101 Connect 3
		MSC call_answered: call from 101 to 7000 answered
		MSC call_started: call from 101 to 7000 started
		MSC call_ended: call from 101 to 7000 ended after 1.9s: the handset has left its channel and begun another call
		MSC>101 Release
		MSC>101 Connect 3
		MSC call_answered: call from 101 to 7000 answered`)
}

func TestTheEchoReturnsFramesAfterItsDelay(t *testing.T) {
	l := callLab(t, Config{Calls: CallConfig{EchoNumber: "*1", EchoDelay: 200 * time.Millisecond}})
	a := l.attached(1)
	a.originate("*1", a1.Voice13kOldCode)
	l.wait(2 * time.Second)
	var said []a1.Packet
	for n := range byte(25) {
		said = append(said, speech(n))
		a.party.Speech(speech(n))
	}
	if !slices.Equal(a.heard, said[:15]) || a.stats.Option != a1.Voice13kOldCode {
		t.Errorf("heard %d packets of option %d: %v", len(a.heard), a.stats.Option, a.heard)
	}
}

func TestBothEndsGetOneServiceOption(t *testing.T) {
	for name, test := range map[string]struct {
		asked  a1.ServiceOption
		pRev   uint8
		listed []uint16 // nil: it does not answer the question
		want   string
	}{
		"13k to one that has it":     {32768, 6, []uint16{3, 17}, "101 Connect 32768, 102 Connect 17"},
		"13k to one that has not":    {32768, 6, []uint16{3, 6}, "101 Connect 3, 102 Connect 3"},
		"13k to a silent IS-95 one":  {17, 3, nil, "101 Connect 17, 102 Connect 32768"},
		"13k to a silent IS-2000":    {17, 6, nil, "101 Connect 3, 102 Connect 3"},
		"8k to one that has 13k":     {1, 3, []uint16{32768}, "101 Connect 17, 102 Connect 32768"},
		"EVRC-B":                     {68, 6, nil, "101 Connect 3, 102 Connect 3"},
		"packet data is not offered": {33, 6, nil, "BSC RefuseCall"},
	} {
		t.Run(name, func(t *testing.T) {
			l := callLab(t, Config{})
			a, b := l.attached(1), l.subscribe(2)
			b.MobPRev, b.options = test.pRev, test.listed
			l.attach(b.Handset)
			if test.listed == nil {
				b.unheard = a1.ErrNoAnswer
			}
			a.originate("102", test.asked)
			l.wait(2 * airTime)
			b.unheard = nil
			l.wait(3 * time.Second)
			l.expectOnly("Connect RefuseCall", "MSC>"+strings.ReplaceAll(test.want, ", ", "\nMSC>"))
		})
	}
}

func TestAnEmergencyCallWithNoRouteAlertsTheOperator(t *testing.T) {
	l := callLab(t, Config{})
	l.newPhone(1).dial("112")
	l.expect(`
		MSC call_started: emergency call to 112 started
		MSC emergency_unrouted: someone dialled the emergency number 112, and was not connected: no route is set for emergency calls: find the handset, and see that its user can reach help
		MSC call_refused: emergency call to 112 refused: no route is set for emergency calls
		MSC>BSC RefuseCall`)
	if l.events[1].Level != event.Warning {
		t.Errorf("the alert is %+v", l.events[1])
	}

	// The digits may end on the traffic channel.
	p := l.attached(2)
	p.dialled = "911"
	l.Access(a1.Access{Kind: a1.Origination, Handset: p.Handset, Option: a1.EVRC, Digits: "9", MoreDigits: true})
	if r := l.expectOutcome(store.CallNoRoute, "no route is set"); !r.Emergency || r.Callee.Number != "911" {
		t.Errorf("the record is %+v", r)
	}
}

//nolint:unparam // the cases share one signature
func TestNoCheckEndsAnEmergencyCall(t *testing.T) {
	for name, prepare := range map[string]func(*lab) (p *phone, during func()){
		"stranger":   func(l *lab) (*phone, func()) { return l.newPhone(1), nil },
		"wrong MEID": func(l *lab) (*phone, func()) { p := l.attached(1); p.meid = l.meid; return p, nil },
		"blocked":    func(l *lab) (*phone, func()) { p := l.subscribe(1); l.block(p); return p, nil },
		"withheld":   func(l *lab) (*phone, func()) { p := l.attached(1); l.statusErr = a1.ErrRefused; return p, nil },
		"wrong key":  func(l *lab) (*phone, func()) { p := l.keyed(); p.aKey++; return p, nil },
		"the registers are down": func(l *lab) (*phone, func()) {
			l.replace(ansi41.VLR, 0, "")
			l.replace(ansi41.HLR, 0, "")
			return l.newPhone(1), nil
		},
		"blocked during the call": func(l *lab) (*phone, func()) {
			p := l.attached(1)
			return p, func() { l.block(p) }
		},
		"removed during the call": func(l *lab) (*phone, func()) {
			return l.attached(1), func() { must(l.db.RemoveSubscriber(store.Selector{MDN: "101"})) }
		},
		"a twin dials": func(l *lab) (*phone, func()) {
			p := l.attached(1)
			return p, func() { p.originate("7000", a1.EVRC) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := callLab(t, Config{Calls: CallConfig{EmergencyRoute: "109"}, Registers: RegisterConfig{RequireMEID: true}})
			desk := l.subscribe(9)
			desk.MEID = desk.meid
			l.attach(desk.Handset)
			p, during := prepare(l)
			p.dial("911")
			if desk.party == nil {
				t.Fatalf("not put through:\n%s", strings.Join(l.ladder, "\n"))
			}
			if desk.party.Answered(); during != nil {
				during()
			}
			l.wait(time.Minute)
			calls, ladder := l.Calls(), strings.Join(l.ladder, "\n")
			if len(calls) != 1 || calls[0].State != CallConnected || !calls[0].Emergency || p.party == nil ||
				!strings.Contains(ladder, "MSC denied") && !strings.Contains(ladder, "RefuseCall") {
				t.Errorf("want a check to fail and the call to last, got %+v after:\n%s", calls, ladder)
			}
		})
	}
}

func TestCallsOfStrangersStayOffTheDisk(t *testing.T) {
	dir := t.TempDir()
	l := labIn(t, dir, task.Lockstep, Config{Calls: CallConfig{EmergencyRoute: "7000"}})
	stranger, wrong := l.newPhone(1), l.subscribe(2)
	wrong.meid, wrong.signs = must(ident.ParseMEID(otherMEID)), true
	for _, p := range []*phone{stranger, wrong} {
		for _, digits := range []string{"7000", "911"} {
			if p.dial(digits); p.party != nil {
				p.end(nil)
			}
		}
	}
	if records := l.records(); len(records) > 0 {
		t.Errorf("recorded %+v", records)
	}
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*"))) {
		if file := must(os.ReadFile(path)); bytes.Contains(file, []byte(stranger.MIN.String())) || bytes.Contains(file, []byte(otherMEID)) {
			t.Errorf("%s names a stranger", path)
		}
	}
}

func TestAThousandCallsLeaveNothingBehind(t *testing.T) {
	l := callLab(t, Config{})
	a, b := l.attached(1), l.attached(2)
	usage := func(calls int) (goroutines int, heap uint64) {
		for i := range calls {
			switch a.dial([]string{"102", "102", "7000", "555"}[i%4]); i % 4 {
			case 0:
				b.party.Answered()
				b.end(nil)
			case 1, 2:
				a.end(nil)
			}
			l.wait(2 * time.Second)
			l.ladder, l.events = nil, nil
		}
		l.wait(time.Minute)
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return runtime.NumGoroutine(), m.HeapAlloc
	}
	goroutines, heap := usage(120)
	if goroutinesAfter, heapAfter := usage(1000); goroutinesAfter > goroutines || heapAfter > heap+40_000 {
		t.Errorf("goroutines went from %d to %d, and the heap from %d to %d", goroutines, goroutinesAfter, heap, heapAfter)
	}
	if l.expectOutcome(store.CallUnknownNumber, ""); len(l.records()) != 1120 {
		t.Errorf("%d records", len(l.records()))
	}
}
