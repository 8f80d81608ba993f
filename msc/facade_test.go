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
)

func (l *lab) place(request CallRequest) (call Call, err error) {
	l.run(func(t *task.Task) { call, err = l.PlaceCall(t, request) })
	return call, err
}

func TestTheNetworkCallsAHandset(t *testing.T) {
	l := callLab(t, Config{})
	p := l.attached(1)
	l.loop.After(3*time.Second, func() { p.party.Answered() })
	call := must(l.place(CallRequest{To: ident.Identity{MEID: p.meid}, CallerID: "5551212", Duration: 5 * time.Second}))
	for n := range byte(51) {
		p.party.Speech(speech(n))
	}
	if call.State != CallConnected || len(p.heard) != 1 || p.heard[0] != speech(0) {
		t.Errorf("%+v heard %v", call, p.heard)
	}
	l.run(func(t *task.Task) { call = must(l.AwaitCall(t, call.ID, time.Second)) })
	if call.State != CallConnected {
		t.Errorf("after a second it is %v", call.State)
	}
	l.run(func(t *task.Task) { call = must(l.AwaitCall(t, call.ID, task.Forever)) })
	l.expect(`
		MSC call_started: call from 5551212 to 101 started
		MSC>101 Summon 3
		MSC>101 Connect 3
		MSC>BSC RequestMEID
		MSC>101 Ring 5551212
		MSC call_answered: call from 5551212 to 101 answered
		MSC call_ended: call from 5551212 to 101 ended after 5s: it had lasted its 5s
		MSC>101 Release`)
	if r := l.expectOutcome(store.CallNormal, ""); r != call.CallRecord || must(l.HangUp(call.ID)) != call {
		t.Errorf("stored %+v for %+v", r, call)
	}

	call, err := l.place(CallRequest{To: p.Identity})
	if !errors.Is(err, ErrNotConnected) || call.Cause != store.CallNoAnswer || call.Caller.Number != "7000" {
		t.Errorf("unanswered: %+v, %v", call, err)
	}
	if _, err := l.HangUp(99); !errors.Is(err, ErrNoSuchCall) {
		t.Errorf("hanging up no call: %v", err)
	}
}

func TestRequestsThatCannotBePlaced(t *testing.T) {
	l := callLab(t, Config{})
	p := l.subscribe(1)
	p.MobPRev = 3
	l.attach(p.Handset)
	for want, request := range map[string]CallRequest{
		"is no loopback":       {Loopback: true, Option: a1.EVRC},
		"neither voice":        {Option: a1.SMS},
		"does not fit RC1":     {Option: a1.Loopback13k, RC: 1},
		"does not fit RC2":     {Option: a1.EVRC, RC: 2},
		"no RC4":               {RC: 4},
		"this is of 3":         {RC: 3},
		"at most 15 digits":    {CallerID: "me"},
		"the duration is -1ns": {Duration: -1},
	} {
		request.To = p.Identity
		if _, err := l.place(request); !errors.Is(err, ErrBadCall) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if _, err := l.place(CallRequest{}); !errors.Is(err, ErrNotRegistered) {
		t.Errorf("calling nobody: %v", err)
	}
	l.expect(``)
	for _, config := range []CallConfig{
		{EchoNumber: "911"}, {EchoNumber: "echo"}, {EmergencyNumbers: []string{""}}, {EmergencyRoute: "sip:a"}, {EchoDelay: time.Hour}, {RingTime: -1},
	} {
		if _, err := New(l.loop, nil, l.db, Config{Calls: config}); err == nil {
			t.Errorf("%+v was taken", config)
		}
	}
}

// shifted puts two bits of quality before a packet of that many bits.
func shifted(p a1.Packet, bits int) a1.Packet {
	out := a1.Packet{Rate: p.Rate}
	for i := range bits - 2 {
		out.Bits[(i+2)/8] |= p.Bits[i/8] >> (7 - i%8) & 1 << (7 - (i+2)%8)
	}
	return out
}

func TestLoopbackMeasuresEachDirection(t *testing.T) {
	for _, test := range []struct {
		request            CallRequest
		option             a1.ServiceOption
		bits, delay, shift int
	}{
		{CallRequest{Loopback: true}, a1.Loopback8k, 171, 2, 0},
		{CallRequest{Loopback: true, RC: 2}, a1.Loopback13k, 266, 7, 2},
		{CallRequest{Loopback: true, RC: 3}, a1.LoopbackAnyRC, 171, 40, 2},
		{CallRequest{Option: a1.LoopbackAnyRC, RC: 2}, a1.LoopbackAnyRC, 266, 3, 0},
	} {
		l := callLab(t, Config{})
		p := l.attached(1)
		test.request.To = p.Identity
		call := must(l.place(test.request))
		filler := a1.Packet{Rate: a1.Eighth, Bits: [34]byte{0x80}}
		for range test.delay - len(p.heard) {
			p.party.Speech(filler)
		}
		for i := range 1000 {
			packet := p.heard[i]
			if packet.Bits[test.bits/8]<<(test.bits%8) != 0 {
				t.Fatalf("a packet has more than %d bits: %X", test.bits, packet.Bits)
			}
			if test.shift > 0 {
				packet = shifted(packet, test.bits)
			}
			switch i % 100 {
			case 10, 11: // lost on the way out
				packet = filler
			case 20: // damaged on the way out, unnoticed
				packet.Bits[20] ^= 0x80
			case 12, 30, 40, 50: // lost on the way back
				packet = a1.Packet{}
			case 60: // the handset's signalling
				packet = a1.Packet{Rate: a1.Blank}
			case 70: // our own
				packet = filler
				p.stats.ForwardBlanked++
			}
			p.party.Speech(packet)
		}
		call = must(l.HangUp(call.ID))
		want := Loopback{
			Locked: true, DelayFrames: test.delay, ShiftBits: test.shift,
			Forward: store.FrameCount{Frames: 940, Errors: 30}, Reverse: store.FrameCount{Frames: 998 + test.delay, Errors: 40},
		}
		if *call.Loopback != want || call.Option != test.option || strings.Contains(strings.Join(l.ladder, ""), "Ring") {
			t.Errorf("option %d measured %#v, want %#v", call.Option, *call.Loopback, want)
		}
		if r := l.expectOutcome(store.CallNormal, "operator"); r.Callee.Forward != want.Forward || r.Callee.Reverse != want.Reverse {
			t.Errorf("the record is %+v", r)
		}
	}
}

func TestLoopbackThatNeverComesBackOrStops(t *testing.T) {
	l := callLab(t, Config{})
	p := l.attached(1)
	p.originate("", a1.Loopback8k) // a handset may ask for one too
	l.wait(2 * time.Second)
	for range 50 {
		p.party.Speech(speech(3))
	}
	if m := l.Calls()[0].Loopback; m.Locked || !strings.HasPrefix(m.String(), "no packet was looped back") {
		t.Errorf("measured %v", m)
	}
	p.party.Speech(p.heard[0])
	p.party.Speech(speech(0)) // for a frame that had no packet to carry
	p.party.Speech(p.heard[1])
	for range 98 {
		p.party.Speech(speech(0))
	}
	if m := l.Calls()[0].Loopback; m.Forward != (store.FrameCount{Frames: 100, Errors: 98}) {
		t.Errorf("measured %v", m)
	}
}

func TestHandsetsAreFoundByAnyIdentity(t *testing.T) {
	l := callLab(t, Config{})
	l.provision(imsi, "2025550145", goodMEID, "")
	l.attach(meidHandset(imsi, goodMEID))
	l.attached(1)
	for _, text := range []string{imsi, bareMIN, "+1 (202) 555-0145", "af 01 23 45 0a bc de", "293608736500703710", "0x8016B128"} {
		if r, err := l.Find(text); err != nil || r.MDN != "2025550145" {
			t.Errorf("%q finds %+v: %v", text, r, err)
		}
	}
	for _, text := range []string{"", "102", otherMEID} {
		if _, err := l.Find(text); !errors.Is(err, ErrNotRegistered) {
			t.Errorf("%q: %v", text, err)
		}
	}
	l.run(func(tk *task.Task) {
		records, err := l.Status(tk, ident.Identity{ESN: l.meid.PseudoESN()})
		if err != nil || records.Identity().MEID != l.meid || records.Terminal() == nil {
			t.Errorf("status: %v, %v", records, err)
		}
	})
}

func TestCloseEndsCallsAndKeepsTheirRecords(t *testing.T) {
	dir := t.TempDir()
	for id := range int64(2) {
		l := labIn(t, dir, task.Lockstep, Config{})
		p := l.newPhone(1)
		if id == 0 {
			p = l.subscribe(1)
		}
		p.dial("7000")
		l.loop.Close()
		check(l.Close())
		if r := must(l.db.CallRecords(1))[0]; r.ID != id+1 || r.Reason != "the network was stopped" || p.party != nil {
			t.Errorf("the record is %+v", r)
		}
		if err := l.Page(nil, p.Identity); !errors.Is(err, ErrClosed) {
			t.Errorf("paging afterwards: %v", err)
		}
		l.close()
	}
}

func TestAHomeNetworkAnswersEveryRequest(t *testing.T) {
	home := new(Network)
	home.Attach(nil)
	home.Access(a1.Access{})
	var who ident.Identity
	second := func(_ any, err error) error { return err }
	for i, err := range []error{
		home.Page(nil, who), second(home.Find("1")), second(home.Status(nil, who)),
		second(home.PlaceCall(nil, CallRequest{})), second(home.AwaitCall(nil, 1, 0)), second(home.HangUp(1)),
	} {
		if !errors.Is(err, ErrNoCell) {
			t.Errorf("request %d: %v", i, err)
		}
	}
	if len(home.Calls())+len(home.Registered())+len(home.Rejected())+len(must(home.CallRecords(nil, 1))) != 0 || home.Close() != nil {
		t.Error("it has something to list, or does not close")
	}
}
