package bsc_test

import (
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/bsc"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/band"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

var evrc = a1.Setup{Option: a1.EVRC}

const origination, ecam, serviceConnect, completion = "ach < Origination to 5550142", "pch > Extended Channel Assignment", "tch > Service Connect (", "tch < Service Connect Completion"

func TestOrigination(t *testing.T) {
	b := newBench(t, nil)
	p := b.phone(alice, 6)
	check(p.originate(a1.EVRC, evrc))
	b.expect(origination, "pch > Extended Channel Assignment to Walsh code 8, RC3", "tch > Service Connect (option 3)", completion)
	if got := b.accesses[0]; got.Kind != a1.Origination || got.Option != a1.EVRC || got.Digits != "5550142" || got.Signature.Asked {
		t.Errorf("the switch heard %+v", got)
	}
	if e := b.elements[0]; e.DelayChips != 12.5 || e.FreqHz != -80 || e.SubchannelGainDB != 3 || !p.paging[0].ValidAck || p.paging[0].AckReq {
		t.Errorf("opened %+v, assigned by %+v", e.Assignment, p.paging[0])
	}
	if heard, channel := b.bsc.Heard()[0], b.bsc.Channels()[0]; heard.Probe.FreqHz != -80 || heard.IMSI != p.id.IMSI || channel.State != "connected" || channel.Walsh != 8 {
		t.Errorf("listed %+v and %+v", heard, channel)
	}

	p.hangUp(0)
	b.expectNoChannel()
	b.expect("tch < Order: Release", "tch > Order: Release")
	if p.expectTold("ended"); p.endCause != nil {
		t.Error(p.endCause)
	}
}

func TestTermination(t *testing.T) {
	b := newBench(t, nil)
	p := b.phone(alice, 6)
	check(b.do(func(task *task.Task) error {
		response := must(b.bsc.Summon(task, p.handset(), a1.EVRC))
		if response.Kind != a1.PageResponse || response.Option != a1.EVRC || response.Handset.Key() != p.handset().Key() {
			t.Errorf("got %+v", response)
		}
		// It answers a second page too, which must not cost it the call.
		p.send(&message.PageResponse{Station: p.station, ServiceOption: 3, Radio: p.radio})
		check(p.connect(task, evrc))
		return p.call.Ring(task, "2025550143")
	}))
	p.order(message.OrderConnect, 0)
	b.run(0.2)
	p.call.Release()
	b.run(0.5)
	b.expect("pch > General Page in slot", "ach < Page Response", "ach < Page Response", ecam, serviceConnect, completion,
		"tch > Alert With Information (ring, from 2025550143)", "tch < Order: Connect", "tch > Order: Release", "tch < Order: Release")
	if p.expectTold("answered"); len(b.accesses)+len(b.bsc.Channels()) > 0 {
		t.Errorf("accesses %+v, channels %+v", b.accesses, b.bsc.Channels())
	}
}

func TestEachKindOfHandsetGetsItsOwnSetUp(t *testing.T) {
	const cam, proposal, accepted = "pch > Channel Assignment", "tch > Service Request (propose option 3)", "tch < Service Response (accept)"
	for name, c := range map[string]struct {
		mobPRev       uint8
		band          band.Class
		asked         a1.ServiceOption
		setup         a1.Setup
		rc            traffic.RC
		mode, granted uint8
		ladder        []string
	}{
		"13k":                {6, 0, 17, a1.Setup{Option: 17}, 2, 4, 2, []string{ecam, serviceConnect, completion}},
		"RC1 on request":     {6, 0, 3, a1.Setup{Option: 3, RC: 1}, 1, 4, 2, []string{ecam, serviceConnect, completion}},
		"EVRC for 13k":       {6, 0, 32768, evrc, 3, 4, 2, []string{ecam, proposal, accepted, serviceConnect, completion}},
		"TSB74 13k":          {3, 0, 32768, a1.Setup{Option: 32768}, 2, 4, 2, []string{cam, serviceConnect, completion}},
		"TSB74 EVRC for 13k": {3, 0, 32768, evrc, 1, 4, 0, []string{cam, proposal, accepted, serviceConnect, completion}},
		"J-STD-008":          {1, 1, 32768, a1.Setup{Option: 32768}, 2, 4, 2, []string{cam, serviceConnect, completion}},
		"IS-95-A":            {2, 0, 1, a1.Setup{Option: 1}, 1, 0, 0, []string{cam, "tch > Order: Service Option Response (option 1)"}},
		"IS-95-A EVRC for 13k": {2, 0, 32768, evrc, 1, 0, 0,
			[]string{cam, "tch > Order: Service Option Request (option 3)", "tch < Order: Service Option Response (option 3)"}},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, func(config *bsc.Config) { config.BandClass = c.band })
			p := b.phone(alice, c.mobPRev)
			check(p.originate(c.asked, c.setup))
			b.expect(append([]string{origination}, c.ladder...)...)
			var got [2]uint8
			switch m := p.paging[0].Message.(type) {
			case *message.ChannelAssignment:
				got = [2]uint8{uint8(m.Mode), m.GrantedMode}
			case *message.ExtendedChannelAssignment:
				got = [2]uint8{uint8(m.Mode), m.GrantedMode}
			}
			if stats := p.call.Stats(); got != [2]uint8{c.mode, c.granted} || p.tuned.RC != c.rc || stats.Option != c.setup.Option {
				t.Errorf("ASSIGN_MODE and GRANTED_MODE %v, %+v", got, stats)
			}
		})
	}
}

func TestAHandsetWithoutRC3GetsRC1(t *testing.T) {
	b := newBench(t, nil)
	p := b.phone(alice, 6)
	p.radio.FCH.Reverse = message.NewRCMap(1, 2)
	b.fails(p.originate(a1.EVRC, a1.Setup{Option: a1.EVRC, RC: 3}), "RC3, which the handset does not have")
	if b.run(0.2); p.originate(a1.EVRC, evrc) != nil || p.tuned.RC != traffic.RC1 {
		t.Errorf("%v, RC%d", p.err, p.tuned.RC)
	}
}

func TestAProposalThatCrossesOursIsCountered(t *testing.T) {
	b := newBench(t, nil)
	p := b.phone(alice, 3)
	own := on(func(*message.ServiceRequest) {
		p.send(&message.ServiceRequest{ServReqSeq: 4, Purpose: message.PurposePropose, Configuration: message.NewServiceConfiguration(32768, 2)})
	})
	yield := on(func(m *message.ServiceResponse) {
		if m.ServReqSeq == 4 {
			p.send(&message.ServiceRequest{ServReqSeq: 5})
		}
	})
	p.script = func(m message.Message) bool { return own(m) || yield(m) }
	check(p.originate(32768, evrc))
	b.expect(origination, "pch > Channel Assignment", "tch > Service Request (propose option 3)", "tch < Service Request (propose option 32768)",
		"tch > Service Response (propose option 3)", "tch < Service Request (accept)", serviceConnect, completion)
}

func TestAutoAnswer(t *testing.T) {
	for _, mobPRev := range []uint8{2, 6} {
		b := newBench(t, nil)
		p := b.phone(alice, mobPRev)
		check(b.do(func(t *task.Task) error {
			must(b.bsc.Summon(t, p.handset(), a1.SMS))
			return p.connect(t, a1.Setup{Option: a1.SMS, AutoAnswer: true})
		}))
		if b.run(0.2); mobPRev == 2 {
			b.expect("pch > General Page", "ach < Page Response", "pch > Channel Assignment", "tch > Order: Service Option Response", "tch > Alert With Information")
		} else if !p.paging[0].Message.(*message.ExtendedChannelAssignment).BypassAlertAnswer {
			t.Error("the handset would ring")
		}
	}
}

func TestOriginationContinuation(t *testing.T) {
	const number = "0114420794600001234#"
	b := newBench(t, nil)
	p := b.phone(alice, 6)
	p.dial(a1.EVRC, number)
	b.fails(b.do(func(t *task.Task) error { return p.connect(t, evrc) }), "waiting for the Origination Continuation Message")
	b.expectNoChannel()

	p.script = on(func(*message.ServiceConnect) {
		p.send(&message.ServiceConnectCompletion{})
		p.send(&message.DataBurst{BurstType: message.BurstSMS, NumMsgs: 1, Data: []byte("early")})
		p.send(&message.OriginationContinuation{Digits: number[16:]})
	})
	p.dial(a1.EVRC, number)
	check(b.do(func(t *task.Task) error { return p.connect(t, evrc) }))
	if p.expectTold("burst early"); p.call.Digits() != number || !b.accesses[1].MoreDigits {
		t.Errorf("dialled %s", p.call.Digits())
	}
}

func TestAFailedSetUpNamesItsStepAndFreesItsChannel(t *testing.T) {
	const reorder, release = "pch > Order: Reorder", "tch > Order: Release"
	for want, c := range map[string]struct {
		mobPRev uint8
		prepare func(*phone)
		order   string
	}{
		"waiting for the handset's preamble":         {6, func(p *phone) { p.deaf = true }, reorder},
		"Base Station Acknowledgment Order":          {6, func(p *phone) { p.mute = true }, release},
		"answer to the proposal of service option 3": {6, func(p *phone) { p.script = ignore[*message.ServiceRequest]() }, release},
		"waiting for the Service Connect Completion": {6, func(p *phone) { p.script = ignore[*message.ServiceConnect]() }, release},
		"waiting for the Service Option Response":    {2, func(p *phone) { p.script = ignore[*message.Order]() }, release},
		"could not open the channel: no room":        {6, func(p *phone) { p.openErr = errors.New("no room") }, reorder},
		"Extended Channel Assignment Message with Mobile Station Reject (capability": {6, func(p *phone) {
			p.script = on(func(m *message.ExtendedChannelAssignment) { p.reject(m) })
		}, reorder},
		"Service Connect Message with Mobile Station Reject": {6, func(p *phone) { p.script = on(func(m *message.ServiceConnect) { p.reject(m) }) }, release},
		"released the channel while the cell waited for the Service Connect": {6, func(p *phone) {
			p.script = on(func(*message.ServiceConnect) { p.hangUp(0) })
		}, release},
		"refused service option 3": {3, func(p *phone) {
			p.script = on(func(*message.ServiceRequest) { p.send(&message.ServiceResponse{Purpose: message.PurposeReject}) })
		}, release + " (service option rejected)"},
	} {
		t.Run(want, func(t *testing.T) {
			b := newBench(t, nil)
			p := b.phone(alice, c.mobPRev)
			c.prepare(p)
			b.fails(p.originate(32768, evrc), want)
			b.expectNoChannel()
			if p.expectTold(); !slices.ContainsFunc(b.events, func(e event.Event) bool {
				return e.Node == event.BSC && e.Text == c.order[6:] && (e.Message.Protocol == "paging") == (c.order == reorder)
			}) {
				b.expect(c.order)
			}
		})
	}
}

func TestARepeatedOriginationGetsThePendingChannel(t *testing.T) {
	b := newBench(t, nil)
	p := b.phone(alice, 6)
	p.deaf = true
	p.dial(a1.EVRC, "5550142")
	b.loop.Go(func(t *task.Task) { _ = p.connect(t, evrc) })
	b.run(4.5)
	p.dial(a1.EVRC, "5550142")
	b.run(2)
	p.deaf = false
	if b.run(1.5); p.call == nil || p.tuned.Walsh != 8 || len(b.accesses) != 1 {
		t.Errorf("%v; on %+v after %d accesses", p.err, p.tuned, len(b.accesses))
	}
}

func TestAnotherOriginationReplacesTheFirst(t *testing.T) {
	b := newBench(t, nil)
	p := b.phone(alice, 6)
	var first error
	p.deaf = true
	p.dial(a1.EVRC, "1")
	b.loop.Go(func(t *task.Task) { first = p.connect(t, evrc) })
	b.run(0.5)
	p.deaf, b.events = false, nil
	check(p.originate(a1.EVRC, evrc))
	b.fails(first, "began another call")
	b.expect(origination, ecam+" to Walsh code 9", serviceConnect, completion)
}

func TestNoCallsAboveRevision6(t *testing.T) {
	b := newBench(t, func(c *bsc.Config) { c.PRev = 11 })
	p := b.phone(alice, 6)
	b.fails(p.originate(a1.EVRC, evrc), "P_REV 6 or lower")
	b.fails(b.do(func(t *task.Task) error { _, err := b.bsc.Summon(t, p.handset(), a1.EVRC); return err }), "P_REV 6 or lower")
	b.run(0.2)
	b.expect(origination, "pch > Order: Reorder")
}

func TestTwoHandsetsWithOnePESN(t *testing.T) {
	for _, mecam := range []bool{false, true} {
		b := newBench(t, func(c *bsc.Config) { c.MECAM = mecam })
		first, twin := b.inCall(alice, 6, a1.EVRC), b.phone(bob, 6)
		twin.id.ESN = first.id.ESN
		err := twin.originate(a1.EVRC, evrc)
		if b.run(0.2); mecam {
			b.expect(origination, "pch > MEID Extended Channel Assignment", serviceConnect, completion)
		} else {
			b.expect(origination, "pch > Order: Reorder")
		}
		if first.expectTold(); mecam && (err != nil || twin.tuned.Mask == first.tuned.Mask) || !mecam && !errors.Is(err, a1.ErrMaskInUse) {
			t.Errorf("MECAM %v: %v", mecam, err)
		}

		// A handset with no MEID cannot take another mask. It may wait for a release, though.
		old := b.phone(carol, 3)
		if old.id.ESN = first.id.ESN; !errors.Is(old.originate(a1.EVRC, evrc), a1.ErrMaskInUse) {
			t.Errorf("got %v", old.err)
		}
		b.run(0.2)
		first.call.Release()
		check(old.originate(a1.EVRC, evrc))
	}
}

func TestAnEmergencyCallTakesAChannel(t *testing.T) {
	emergency := a1.Setup{Option: a1.EVRC, Emergency: true}
	b := newBench(t, func(c *bsc.Config) { c.MaxCalls = 2 })
	older, newer, p := b.inCall(alice, 6, a1.EVRC), b.inCall(bob, 6, a1.EVRC), b.phone(carol, 6)
	if !errors.Is(p.originate(a1.EVRC, evrc), a1.ErrNoChannel) {
		t.Errorf("got %v", p.err)
	}
	b.run(0.2)

	// One that waits for the same channel does not get it.
	rival := b.phone("001012025550104", 6)
	p.dial(a1.EVRC, "911")
	b.loop.Go(func(t *task.Task) { _ = p.connect(t, emergency) })
	if !errors.Is(rival.originate(a1.EVRC, evrc), a1.ErrNoChannel) {
		t.Errorf("the rival got %v", rival.err)
	}
	b.run(1)
	b.fails(newer.endCause, "taken for an emergency call")
	if older.expectTold(); p.call == nil {
		t.Fatal(p.err)
	}

	// It also takes a mask, but nothing from another emergency call.
	rival.id.ESN = older.id.ESN
	check(rival.originate(a1.EVRC, emergency))
	b.fails(older.endCause, "taken for an emergency call")
	if p.expectTold(); !errors.Is(newer.originate(a1.EVRC, emergency), a1.ErrNoChannel) {
		t.Errorf("got %v", newer.err)
	}
}

func TestAnEmergencyAssignmentGoesFirst(t *testing.T) {
	b := newBench(t, nil)
	b.run(1)
	for i := range 60 {
		other := b.phone("0010120255502"+string(rune('0'+i/10))+string(rune('0'+i%10)), 6)
		other.dial(a1.EVRC, "1")
		b.bsc.RefuseCall(other.handset())
	}
	p, began := b.phone(alice, 6), b.now
	check(p.originate(a1.EVRC, a1.Setup{Option: a1.EVRC, Emergency: true}))
	if took := (b.now - began).Duration(); took.Seconds() > 0.3 || len(b.phones[50].paging) > 0 {
		t.Errorf("it took %v", took)
	}
}

func TestAThousandCallsLeaveNothingBehind(t *testing.T) {
	b := newBench(t, nil)
	for i := range 10 {
		b.phone("00101202555030"+string(rune('0'+i)), uint8(2+i%5))
	}
	codes := map[int]bool{}
	rounds := func(count int) (goroutines int, heap int64) {
		for round := range count {
			for _, p := range b.phones {
				p.dial(a1.EVRC, "1")
				b.loop.Go(func(t *task.Task) { check(p.connect(t, evrc)) })
			}
			b.run(1)
			for i, p := range b.phones {
				switch codes[p.tuned.Walsh] = true; (round + i) % 3 {
				case 0:
					p.hangUp(0)
				case 1:
					p.link = nil
					fallthrough
				default:
					p.call.Release()
				}
				p.paging, p.speech, p.told = nil, nil, nil
			}
			b.expectNoChannel()
			b.events, b.accesses = nil, nil
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return runtime.NumGoroutine(), int64(stats.HeapAlloc)
	}
	goroutines, heap := rounds(10)
	if moreGoroutines, moreHeap := rounds(100); moreGoroutines > goroutines || moreHeap-heap > 64<<10 {
		t.Errorf("goroutines went from %d to %d, and the heap from %d to %d", goroutines, moreGoroutines, heap, moreHeap)
	}
	if len(codes) != 61 || codes[0] || codes[1] || codes[32] {
		t.Errorf("used the codes %v", codes)
	}
}
