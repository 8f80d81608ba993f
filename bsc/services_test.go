package bsc_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/bsc"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

func TestSpeechPassesUntouched(t *testing.T) {
	for _, option := range []a1.ServiceOption{a1.EVRC, a1.Voice13k} {
		b := newBench(t, nil)
		p := b.inCall(alice, 6, option)
		for i := range 8 { // two more than may wait
			p.call.Speak(a1.Packet{Rate: a1.Rate(1 + i%4), Bits: [34]byte{byte(i)}})
		}
		b.run(0.2)
		p.speech = nil
		p.frame()
		p.says = mux.Packet{Rate: traffic.Half, Bits: [34]byte{9}}
		p.frame()
		p.mute = true
		p.frame()
		if !slices.Equal(p.speech, []a1.Packet{{Rate: a1.Blank}, {Rate: a1.Half, Bits: [34]byte{9}}, {Rate: a1.Erased}}) ||
			len(p.hears) != 6 || p.hears[1] != (mux.Packet{Rate: traffic.Full, Bits: [34]byte{3}}) {
			t.Errorf("the switch heard %v, and the handset %v", p.speech, p.hears)
		}
		p.call.Play(a1.Ringback)
		p.call.Speak(a1.Packet{Rate: a1.Full})
		p.frame()
		if stats := p.call.Stats(); stats.ForwardBlanked != 1 || stats.ReverseErrors != 2 || stats.EbN0DB != 7 {
			t.Errorf("%+v", stats)
		}
	}
}

func TestKeysTonesAndRequestsInACall(t *testing.T) {
	b := newBench(t, nil)
	p := b.inCall(alice, 6, a1.EVRC)
	p.send(&message.SendBurstDTMF{Digits: "0#"})
	p.order(message.OrderContinuousDTMF, 11)
	p.order(message.OrderContinuousDTMF, message.DTMFStop)
	b.run(0.5)
	p.expectTold("0", "#", "*")

	var keys string
	b.events, p.script = nil, on(func(m *message.SendBurstDTMF) { keys += m.Digits })
	p.call.Play(a1.Ringback)
	p.call.Play(a1.TonesOff)
	p.call.SendDigits("1x0")
	b.run(0.5)
	p.order(message.OrderLongCodeTransition, message.LongCodePrivate)
	b.run(0.2)
	p.send(&message.ServiceRequest{Purpose: message.PurposePropose, Configuration: message.NewServiceConfiguration(33, 3)})
	b.run(0.2)
	p.send(&message.Unknown{Type: 0x77})
	b.run(1)
	b.expect("tch > Alert With Information (ringback)", "tch > Alert With Information (tones off)", "tch > Send Burst DTMF",
		"tch < Order: Long Code Transition Request (private)", "tch > Order: Long Code Transition Request (public)",
		"tch < Service Request (propose option 33)", "tch > Service Response (reject)", "tch < Unknown (MSG_TYPE 119)")
	if keys != "10" {
		t.Errorf("the handset played %q", keys)
	}
}

func TestADeadCallFreesItsChannel(t *testing.T) {
	b := newBench(t, nil)
	p := b.inCall(alice, 6, a1.EVRC)
	p.mute = true
	if b.run(4); b.elements[0].gainDB < 3 {
		t.Errorf("the forward gain is %v dB", b.elements[0].gainDB)
	}
	p.mute = false
	b.run(70) // past the sweep of silent handsets
	if p.expectTold(); len(b.bsc.Heard()) != 1 {
		t.Error("the handset was forgotten during its call")
	}
	p.mute = true
	b.run(6)
	b.fails(p.endCause, "no good reverse frames")
	b.expectNoChannel()
	p.expectTold("ended")
	if err := b.do(func(t *task.Task) error { return p.call.Ring(t, "") }); !errors.Is(err, a1.ErrNoAnswer) {
		t.Errorf("ringing it gives %v", err)
	}
}

func TestPoweringDownInACallIsReported(t *testing.T) {
	b := newBench(t, nil)
	b.inCall(alice, 6, a1.EVRC).hangUp(message.ReleasePowerDown)
	if b.expectNoChannel(); b.accesses[len(b.accesses)-1].Kind != a1.PowerDownRegistration {
		t.Errorf("%+v", b.accesses)
	}
}

func TestForwardPowerFollowsTheHandsetsReports(t *testing.T) {
	b := newBench(t, nil)
	old, rc2 := b.inCall(alice, 3, a1.EVRC), b.inCall(bob, 6, a1.Voice13k)
	report := func(errors uint8, frames uint16) float64 {
		old.send(&message.PowerMeasurementReport{ErrorsDetected: errors, PwrMeasFrames: frames})
		b.run(0.1)
		return b.elements[0].gainDB
	}
	if up, steady, down := report(5, 100), report(1, 100), report(0, 200); up != 2 || steady != 2 || down != 1 || old.call.Stats().ForwardErrors != 6 {
		t.Errorf("gains of %v, %v and %v dB; %+v", up, steady, down, old.call.Stats())
	}
	b.expect() // reports are routine
	b.run(10)
	low := b.elements[1].gainDB
	rc2.erasures = true
	if b.run(1); low > -2 || b.elements[1].gainDB != 6 || rc2.call.Stats().ForwardErrors != 50 {
		t.Errorf("RC2 went from %v dB to %+v", low, rc2.call.Stats())
	}
}

func (p *phone) requestMEID() error {
	return p.do(func(t *task.Task) error {
		meid, err := p.bsc.RequestMEID(t, p.handset())
		if err == nil && meid != p.meid {
			p.t.Errorf("got MEID %v", meid)
		}
		return err
	})
}

func TestStatusInACall(t *testing.T) {
	b := newBench(t, nil)
	p := b.inCall(alice, 6, a1.EVRC)
	check(p.requestMEID())
	b.expect("tch > Status Request for the MEID", "tch < Status Response, MEID AF0123450ABCDE")

	p.script = on(func(m *message.StatusRequest) { p.reject(m) })
	if err := p.requestMEID(); !errors.Is(err, a1.ErrRefused) || !slices.ContainsFunc(b.events, func(e event.Event) bool { return e.Level == event.Warning }) {
		t.Errorf("got %v", err)
	}
	b.expect("tch > Status Request", "tch < Order: Mobile Station Reject (capability not supported) of the Status Request Message")

	p.script = ignore[*message.StatusRequest]()
	if err := p.requestMEID(); !errors.Is(err, a1.ErrNoAnswer) {
		t.Errorf("got %v", err)
	}
	b.expect("tch > Status Request")

	p.script = on(func(*message.StatusRequest) { p.script = nil; p.hangUp(0) })
	check(p.requestMEID())
	b.expect("tch > Status Request", "tch < Order: Release", "tch > Order: Release", "pch > Status Request", "ach < Status Response")

	old := b.inCall(bob, 2, a1.Voice8k)
	check(b.do(func(t *task.Task) error {
		_, err := b.bsc.RequestStatus(t, old.handset(), message.RecordESN)
		return err
	}))
	b.expect("tch > Order: Status Request (ESN)", "tch < Status, ESN 12345601")
}

func TestARequestFollowsItsHandsetIntoACall(t *testing.T) {
	b := newBench(t, nil)
	p := b.phone(alice, 6)
	p.script = on(func(*message.StatusRequest) {
		p.script, p.unacked = nil, nil
		p.dial(a1.EVRC, "5550142")
		b.loop.Go(func(t *task.Task) { check(p.connect(t, evrc)) })
	})
	check(p.requestMEID())
	b.expect("pch > Status Request", origination, ecam, serviceConnect, completion, "tch > Status Request", "tch < Status Response")
}

func TestDataBursts(t *testing.T) {
	b := newBench(t, nil)
	p := b.phone(alice, 6)
	send := func(octets int) error {
		return b.do(func(t *task.Task) error { return b.bsc.SendBurst(t, p.handset(), make([]byte, octets)) })
	}
	p.send(&message.DataBurst{BurstType: message.BurstProvisioning, NumMsgs: 1, Data: []byte("no")})
	p.send(&message.DataBurst{BurstType: message.BurstSMS, NumMsgs: 1, Data: []byte("hi")})
	if b.run(0.5); len(b.accesses) != 1 || b.accesses[0].Kind != a1.DataBurst || b.accesses[0].Burst != "hi" {
		t.Errorf("%+v", b.accesses)
	}
	check(send(120))
	b.expect("ach < Data Burst", "ach < Data Burst", "pch > Data Burst (SMS) in slot")
	if err := send(140); !errors.Is(err, a1.ErrTooLong) {
		t.Errorf("got %v", err)
	}

	b.run(1)
	p.paging, p.script = nil, ignore[*message.DataBurst]()
	if err := send(10); !errors.Is(err, a1.ErrNoAnswer) || len(p.paging) != 2 || p.paging[0].MsgSeq != p.paging[1].MsgSeq || b.bsc.Counts().Shed > 0 {
		t.Errorf("%v after %+v", err, p.paging)
	}

	p.script = nil
	check(p.originate(a1.SMS, a1.Setup{Option: a1.SMS}))
	check(send(246))
	if err := send(247); !errors.Is(err, a1.ErrTooLong) {
		t.Errorf("got %v", err)
	}
	p.script = on(func(m *message.DataBurst) { p.reject(m) })
	if err := send(10); !errors.Is(err, a1.ErrRefused) {
		t.Errorf("got %v", err)
	}
}

func TestGlobalChallenge(t *testing.T) {
	b := newBench(t, func(c *bsc.Config) { c.Authenticate, c.RANDPeriod = true, time.Minute })
	p := b.phone(alice, 6)
	sign := func(rand uint32) a1.Signature {
		p.security = lac.Security{AuthIncl: true, AUTHR: 77, RANDC: uint8(rand >> 24), COUNT: 5}
		p.send(&message.Registration{Station: p.station})
		return b.accesses[len(b.accesses)-1].Signature
	}
	given := func(rand uint32) a1.Signature {
		return a1.Signature{Asked: true, Given: true, RAND: rand, AUTHR: 77, COUNT: 5}
	}
	b.run(59)
	first := b.parameters
	if first.Auth != 1 || sign(first.RAND) != given(first.RAND) || sign(0) != (a1.Signature{Asked: true}) {
		t.Errorf("%+v gives %+v", first, b.accesses)
	}
	b.run(1.2)
	second := b.parameters
	if second.AccMsgSeq != (first.AccMsgSeq+1)%64 || b.page.AccMsgSeq != second.AccMsgSeq ||
		sign(second.RAND) != given(second.RAND) || sign(first.RAND) != given(first.RAND) || first.RAND == second.RAND {
		t.Errorf("%+v gives %+v", second, b.accesses)
	}
	if b.run(31); sign(first.RAND).Given {
		t.Error("the old RAND still holds")
	}
}

func TestAuthenticationOnEitherChannel(t *testing.T) {
	for _, way := range [][2]string{{"pch > ", "ach < "}, {"tch > ", "tch < "}} {
		b := newBench(t, nil)
		p, to, from := b.phone(alice, 6), way[0], way[1]
		if to == "tch > " {
			check(p.originate(a1.EVRC, evrc))
			b.events = nil
		}
		update := func(authbs uint32, fault error) error {
			return b.do(func(task *task.Task) error {
				return b.bsc.UpdateSSD(task, p.handset(), 0x4D18EEAA05895C, func(randbs uint32) (uint32, error) {
					if task.Sleep(time.Second); randbs != 0xAA05895C {
						t.Errorf("RANDBS is %X", randbs)
					}
					return authbs, fault
				})
			})
		}
		check(update(goodAUTHBS, nil))
		check(b.do(func(task *task.Task) error {
			authu, err := b.bsc.Challenge(task, p.handset(), 0x123456)
			if authu != 0x1234 {
				t.Errorf("AUTHU is %X", authu)
			}
			return err
		}))
		b.expect(to+"SSD Update", from+"Order: Base Station Challenge", to+"Order: Base Station Challenge Confirmation", from+"Order: SSD Update Confirmation",
			to+"Authentication Challenge", from+"Authentication Challenge Response")
		if err := update(1, nil); !errors.Is(err, a1.ErrRefused) {
			t.Errorf("a wrong AUTHBS gives %v", err)
		}
		b.fails(update(0, errors.New("no AC")), "no AC")

		b.events = nil
		if err := b.do(func(t *task.Task) error { return b.bsc.UpdateCount(t, p.handset()) }); p.call == nil {
			b.fails(err, "only during a call")
		} else {
			check(err)
			b.expect("tch > Order: Parameter Update", "tch < Order: Parameter Update Confirmation")
		}
	}
}
