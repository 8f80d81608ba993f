package msc

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/speechtest"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/evrc"
	"github.com/cdma1x/cdma1x/msc/internal/sip"
	"github.com/cdma1x/cdma1x/msc/internal/tone"
)

func (p *phone) sound() (sound []int16) {
	decoder := evrc.NewDecoder(evrc.DecoderConfig{})
	for _, packet := range p.heard {
		var frame evrc.Frame
		decoder.Decode(&frame, packet.EVRC())
		sound = append(sound, frame[:]...)
	}
	return sound
}

// expectTone checks that a tone holds most of the last tenth of a second that is not silent.
func expectTone(t *testing.T, sound []int16, hertz float64) {
	t.Helper()
	for len(sound) > 800 && speechtest.Energy(sound[len(sound)-160:]) < 160*1e5 {
		sound = sound[:len(sound)-160]
	}
	sound = sound[max(len(sound)-800, 0):]
	var sine, cosine float64
	for n, v := range sound {
		s, c := math.Sincos(2 * math.Pi * hertz * float64(n) / evrc.SampleRate)
		sine, cosine = sine+s*float64(v), cosine+c*float64(v)
	}
	if share := 2 * (sine*sine + cosine*cosine) / float64(len(sound)) / speechtest.Energy(sound); !(share > 0.8) {
		t.Errorf("%v Hz is %.2f of the sound", hertz, share)
	}
}

func TestTheDialPlan(t *testing.T) {
	l := callLab(t, Config{Voice: VoiceConfig{Routes: []Route{
		{Pattern: "7001", To: ToTone}, {Pattern: "*8X", To: ToAnnouncement, Sound: tone.Sum(time.Second, -10, 600)},
		{Pattern: "55.", To: ToSubscriber, Strip: 2, Prepend: "10"}, {Pattern: "7XXX", To: ToEcho},
	}}})
	a, b := l.attached(1), l.attached(2)
	a.originate("7001", a1.Voice13k)
	l.wait(4 * time.Second)
	a.end(nil)
	l.expectOnly("Connect", "MSC>101 Connect 3")
	expectTone(t, a.sound(), 1004)
	l.expectOutcome(store.CallNormal, "the caller hung up")

	a.heard = nil
	a.dial("*84")
	if r := l.expectOutcome(store.CallNormal, "the announcement was over"); len(a.heard) < 99 || len(a.heard) > 100 {
		t.Errorf("%d frames in %v", len(a.heard), r.Duration())
	}
	expectTone(t, a.sound(), 600)

	for _, number := range []string{"*8#", "*8", "*844", "55"} {
		a.dial(number)
		l.expectOutcome(store.CallUnknownNumber, number)
	}
	l.ladder = nil
	a.originate("7002", a1.Voice13k)
	l.wait(3 * time.Second)
	a.end(nil)
	a.dial("552")
	b.end(nil)
	l.expectOnly("Connect", "MSC>101 Connect 17\nMSC>101 Connect 3\nMSC>102 Connect 3")
	l.expectOutcome(store.CallDeclined, "")

	b.heard = nil
	l.loop.After(2*time.Second, func() { b.party.Answered() })
	l.run(func(t *task.Task) {
		must(l.PlaceCall(t, CallRequest{To: b.Identity, CallerID: "7001", Duration: time.Second}))
	})
	l.expectOutcome(store.CallNormal, "it had lasted")
	expectTone(t, b.sound(), 1004)
	l.run(func(task *task.Task) {
		if _, err := l.PlaceCall(task, CallRequest{To: b.Identity, CallerID: "7001", Option: a1.Voice13k}); !errors.Is(err, ErrBadCall) {
			t.Errorf("a tone in 13k voice: %v", err)
		}
	})
}

func TestAHandsetDeniedForItsMEIDIsTold(t *testing.T) {
	for _, announcement := range [][]int16{nil, tone.Sum(time.Second, -10, 600)} {
		l := callLab(t, Config{Voice: VoiceConfig{Denied: announcement}})
		p := l.subscribe(1)
		l.block(p)
		p.originate("7000", a1.Voice13k)
		l.wait(8 * time.Second)
		if announcement == nil {
			l.expectOnly("Connect Play Release", "MSC>101 Connect 17\nMSC>101 Play reorder\nMSC>101 Release")
			continue
		}
		l.expectOnly("Connect Play Release", "MSC>101 Connect 3\nMSC>101 Release")
		expectTone(t, p.sound(), 600)
	}
}

type memoryTape struct {
	caller, callee []a1.Packet
	closed         int
}

func (m *memoryTape) Close() { m.closed++ }

func (m *memoryTape) Write(caller, callee a1.Packet) {
	m.caller, m.callee = append(m.caller, caller), append(m.callee, callee)
}

func TestRecordingPrefersEVRCAndLeavesThePacketsAlone(t *testing.T) {
	var tape memoryTape
	l := callLab(t, Config{Voice: VoiceConfig{Record: func(store.CallRecord) Recording { return &tape }}})
	a, b := l.attached(1), l.attached(2)
	a.originate("102", a1.Voice13k)
	l.wait(3 * time.Second)
	b.party.Answered()
	a.party.Speech(speech(1))
	a.party.Speech(speech(2))
	b.party.Speech(speech(3))
	a.end(nil)
	if !slices.Equal(tape.caller, b.heard) || !slices.Equal(tape.callee, []a1.Packet{speech(3), {Rate: a1.Blank}}) || tape.closed != 1 {
		t.Errorf("%+v", tape)
	}
	l.expectOnly("Connect", "MSC>101 Connect 3\nMSC>102 Connect 3")

	b.options = []uint16{17}
	l.run(func(t *task.Task) { _, _ = l.Status(t, b.Identity) })
	l.loop.After(2*time.Second, func() { b.party.Answered() })
	l.run(func(t *task.Task) { must(l.PlaceCall(t, CallRequest{To: b.Identity, Option: a1.Voice13k})) })
	l.expectOnly("recording", "MSC recording_failed: call 2 is not recorded: there is no vocoder for service option 17")
}

// await lets the loop's clock follow the host's until something has happened.
func (l *lab) await(what string, happened func() bool) {
	l.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !happened(); l.wait(10 * time.Millisecond) {
		if time.Sleep(time.Millisecond); time.Now().After(deadline) {
			l.t.Fatalf("no %s after:\n%q", what, l.ladder)
		}
	}
}

// fakeCard hums, and keeps what it plays.
type fakeCard struct {
	mu     sync.Mutex
	played []int16
	open   int
	fault  error
}

func (c *fakeCard) with(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
}

func (c *fakeCard) Exchange(play, record *evrc.Frame) (err error) {
	time.Sleep(2 * time.Millisecond)
	copy(record[:], tone.Sum(20*time.Millisecond, -10, 500))
	c.with(func() { c.played, err = append(c.played, play[:]...), c.fault })
	return err
}

func (c *fakeCard) Close() error {
	c.with(func() { c.open-- })
	return nil
}

func TestTheOperatorTakesOneCallAndAnEmergencyFirst(t *testing.T) {
	var card fakeCard
	l := callLab(t, Config{Calls: CallConfig{EmergencyRoute: "0"}, Voice: VoiceConfig{
		Routes:   []Route{{Pattern: "0", To: ToOperator}},
		OpenCard: func() (SoundCard, error) { card.with(func() { card.open++ }); return &card, nil },
	}})
	a, b := l.attached(1), l.attached(2)
	a.dial("0")
	l.await("hum", func() bool { return len(a.heard) > 150 && speechtest.Energy(a.sound()) > 1e11 })
	b.dial("0")
	l.wait(5 * time.Second)
	if r := l.records()[0]; r.Cause != store.CallBusy {
		t.Errorf("a second call: %+v", r)
	}
	stranger := l.newPhone(3)
	stranger.originate("911", a1.Voice13k)
	l.wait(3 * time.Second)
	if calls := l.Calls(); a.party != nil || len(calls) != 1 || !calls[0].Emergency || calls[0].State != CallConnected || calls[0].Option != a1.EVRC {
		t.Errorf("%+v", calls)
	}
	card.with(func() { card.fault = errors.New("unplugged") })
	l.await("failure", func() bool { return len(l.Calls()) == 0 })
	check(l.Close())
	if expectTone(t, card.played[:1600], 440); card.open != 0 {
		t.Errorf("the card is open %d times", card.open)
	}
}

// pbx is the other end of the gateway's trunk.
type pbx struct {
	*sip.Agent
	lab     *lab
	gateway sip.Account
	calls   chan *sip.Call
	events  chan sip.Event
}

func newPBX(t *testing.T, config Config) *pbx {
	p := &pbx{calls: make(chan *sip.Call, 9), events: make(chan sip.Event, 99)}
	anyPort := netip.MustParseAddrPort("127.0.0.1:0")
	p.Agent = must(sip.Start(sip.Config{
		Listen: anyPort, Peers: []sip.Peer{{Hosts: netip.MustParsePrefix("127.0.0.1/32")}},
		Incoming: func(c *sip.Call) func(sip.Event) { p.calls <- c; return p.notify },
	}))
	t.Cleanup(p.Close)
	config.Voice.SIP = &SIPConfig{Listen: anyPort, Account: SIPAccount{Server: p.Addr()}, TakesUnknown: true}
	p.lab = callLab(t, config)
	p.lab.wait(0)
	p.gateway.Server = netip.AddrPortFrom(anyPort.Addr(), uint16(p.lab.events[0].Values["port"]))
	return p
}

func (p *pbx) notify(e sip.Event) { p.events <- e }

func (p *pbx) expect(want sip.Event) {
	p.lab.t.Helper()
	p.lab.await(fmt.Sprintf("%+v", want), func() bool { return len(p.events) > 0 })
	if got := <-p.events; got != want {
		p.lab.t.Fatalf("got %+v, want %+v", got, want)
	}
}

func (p *pbx) call() *sip.Call {
	p.lab.t.Helper()
	p.lab.await("call", func() bool { return len(p.calls) > 0 })
	return <-p.calls
}

func TestCallsFromSIP(t *testing.T) {
	p := newPBX(t, Config{Calls: CallConfig{RingTime: 2 * time.Second}, Voice: VoiceConfig{Routes: []Route{{Pattern: "9.", To: ToSIP}}}})
	l := p.lab
	a, busy := l.attached(1), l.attached(2)
	l.subscribe(3)
	busy.dial("7000")
	for number, status := range map[string]sip.Status{"102": sip.Busy, "103": sip.Unavailable, "555": sip.NotFound, "9555": sip.NotFound, "bob": sip.NotFound} {
		p.Dial(p.gateway, "200", number, p.notify)
		p.expect(sip.Event{Kind: sip.Ended, Status: status})
	}
	if busy.end(nil); len(p.calls) > 0 {
		t.Error("a call from SIP went back out")
	}
	ring := func() *sip.Call {
		c := p.Dial(p.gateway, "200", "101", p.notify)
		p.expect(sip.Event{Kind: sip.Ringing})
		return c
	}
	ring()
	p.expect(sip.Event{Kind: sip.Ended, Status: sip.Unavailable})
	l.expectOutcome(store.CallNoAnswer, "")
	ring()
	a.end(nil)
	p.expect(sip.Event{Kind: sip.Ended, Status: sip.Declined})
	ring().HangUp(sip.OK)
	l.await("release", func() bool { return a.party == nil })
	l.expectOutcome(store.CallCancelled, "")

	l.ladder = nil
	c := ring()
	a.party.Answered()
	p.expect(sip.Event{Kind: sip.Answered})
	a.party.Digit('4')
	a.party.Speech(a1.Packet{Rate: a1.Blank})
	p.expect(sip.Event{Kind: sip.Pressed, Key: '4'})
	c.Press('#')
	c.Send(new(evrc.Frame))
	l.await("key", func() bool { return slices.Contains(l.ladder, "MSC>101 SendDigits #") })
	a.end(nil)
	p.expect(sip.Event{Kind: sip.Ended, Status: sip.OK})
	l.expectOnly("Ring", "MSC>101 Ring 200")
	if r := l.expectOutcome(store.CallNormal, "the called party hung up"); r.Callee.MEID != a.meid || r.Caller.Number != "200" {
		t.Errorf("%+v", r)
	}
}

func TestCallsToSIP(t *testing.T) {
	p := newPBX(t, Config{Calls: CallConfig{EmergencyRoute: "9112"}, Voice: VoiceConfig{Routes: []Route{{Pattern: "9.", To: ToSIP, Strip: 1}}}})
	l := p.lab
	a := l.attached(1)
	for status, cause := range map[sip.Status]store.CallCause{
		sip.Busy: store.CallBusy, sip.NotFound: store.CallUnknownNumber, sip.Unavailable: store.CallAbsent, sip.Declined: store.CallDeclined, sip.Forbidden: store.CallFailed,
	} {
		a.dial("9200")
		p.call().HangUp(status)
		l.await("end", func() bool { return len(l.Calls()) == 0 })
		l.expectOutcome(cause, "the SIP peer answered "+status.String())
	}
	a.dial("911")
	p.call().HangUp(sip.Busy)
	l.await("end", func() bool { return len(l.Calls()) == 0 })
	if last := l.events[len(l.events)-1]; last.Kind != "call_refused" || last.Level != "warning" {
		t.Errorf("an emergency call that failed: %+v", last)
	}
	l.wait(5 * time.Second)
	for dialled, called := range map[string]string{"9200": "200", "555": "555", "911": "112"} {
		l.ladder = nil
		a.originate(dialled, a1.Voice13k)
		c := p.call()
		if c.Caller != "101" || c.Called != called || a.stats.Option != a1.EVRC {
			t.Errorf("%s: %s calls %s in option %d", dialled, c.Caller, c.Called, a.stats.Option)
		}
		c.Ring()
		l.await("ringback", func() bool { return slices.Contains(l.ladder, "MSC>101 Play ringback") })
		if dialled == "555" {
			a.end(nil)
			p.expect(sip.Event{Kind: sip.Ended, Status: sip.Cancelled})
			continue
		}
		c.Answer()
		l.await("answer", func() bool { return slices.Contains(l.ladder, "MSC>101 Play nothing") })
		c.HangUp(sip.OK)
		l.await("release", func() bool { return a.party == nil })
		l.expectOutcome(store.CallNormal, "the called party hung up")
	}
}
