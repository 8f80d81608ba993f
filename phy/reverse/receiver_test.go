package reverse

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

func (h *handset) last() Report { return h.reports[len(h.reports)-1] }

func (h *handset) mustHearAll(t *testing.T, from, to systime.Chips) {
	t.Helper()
	if got := h.tally(from, to); got.sent == 0 || got.lost+got.wrong > 0 {
		t.Errorf("RC%d: %+v", h.rc, got)
	}
}

func TestCallsOfEveryKindShareOneReceiver(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		l := newLink(1)
		for n := range 6 {
			l.dial(call{rc: everyRC[n%3], ebN0dB: 9})
		}
		l.run(20)
		for _, h := range l.handsets {
			h.mustHearAll(t, 0, l.now)
			if len(h.acquisitions) != 1 {
				t.Fatalf("RC%d: acquisitions %+v", h.rc, h.acquisitions)
			}
			a, r := h.acquisitions[0], h.last()
			if delay := h.air.DelaySamples / 4; math.Abs(a.DelayChips-delay) > 0.15 || math.Abs(r.DelayChips-delay) > 0.1 ||
				math.Abs(a.FreqHz-h.air.FreqHz) > 15 || math.Abs(r.FreqHz-h.air.FreqHz) > 10 || r.Fingers != 1 {
				t.Errorf("RC%d at %.2f chips and %.0f Hz: %+v, then %+v", h.rc, delay, h.air.FreqHz, a, r)
			}
			for n, r := range h.reports {
				if _, isFrame := h.sent[r.Start]; r.Preamble == isFrame || r.Start != a.At+systime.Chips(n)*systime.Frame {
					t.Errorf("RC%d: report %d is %+v", h.rc, n, r)
				}
			}
		}
	})
}

func TestProbesAreHeardBesideCalls(t *testing.T) {
	l := newLink(2)
	h := l.dial(call{rc: traffic.RC3, ebN0dB: 9})
	message := []byte{8, 1, 2, 3, 0, 0, 0, 0}
	for i, sum := 0, crc.Message30.Sum(message, 34); i < 4; i++ {
		message[7-i] = byte(sum >> (8 * i))
	}
	probe := must(access.NewProbe(accessChannel, message, today+accessChannel.Slot()))
	burst := make([]complex64, probe.FirstSample()-today.Samples(), 12*frameGroups*groupSamples)
	must(probe.Read(burst[len(burst):cap(burst)]))
	heard := 0
	for part := range slices.Chunk(burst[:cap(burst)], groupSamples) {
		samples, first := l.group()
		vec.AddScaled(samples, part, 0.1)
		l.receiver.Process(samples, first, func(c *access.Capsule) {
			if slices.Equal(c.Message, message) {
				heard++
			}
		})
	}
	if h.mustHearAll(t, 0, l.now); heard != 1 {
		t.Errorf("the probe was heard %d times", heard)
	}
}

func TestLevelAndBlockSizeDoNotMatter(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		hear := func(gain complex64, block int) *handset {
			l := newLink(3)
			h := l.dial(call{rc: rc, ebN0dB: 5})
			var air []complex64
			for range 14 * frameGroups {
				samples, _ := l.group()
				air = append(air, samples...)
			}
			vec.Scale(air, air, gain)
			for at := 0; at < len(air); at += block {
				l.receiver.Process(air[at:min(at+block, len(air))], today.Samples()+int64(at), ignore)
			}
			h.mustHearAll(t, 0, l.now)
			return h
		}
		want := hear(1, groupSamples)
		for gain, block := range map[complex64]int{0x1p-20: 777, 0x1p15: 1 << 20} {
			if got := hear(gain, block); !reflect.DeepEqual(got.reports, want.reports) || !reflect.DeepEqual(got.groups, want.groups) {
				t.Errorf("a gain of %g and blocks of %d change the results", real(gain), block)
			}
		}
	})
}

func TestAStrongHandsetKeepsOneFinger(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := newLink(4)
		h := l.dial(call{rc: rc, ebN0dB: 60})
		l.run(40)
		if h.mustHearAll(t, 0, l.now); h.last().Fingers != 1 || h.last().EbNt < 200 {
			t.Errorf("%+v", h.last())
		}
	})
}

func TestAWideWindowFindsAFarHandset(t *testing.T) {
	for _, offChips := range []float64{-140, -29, 29.6, 31, 149} {
		l := newLink(5)
		h := l.dial(call{rc: traffic.RC1, ebN0dB: 8, air: channel.Config{DelaySamples: 2001, FreqHz: 1500}, tweak: func(c *ChannelConfig) {
			c.DelayChips, c.FreqHz, c.WindowChips = 500+offChips, 1050, 150
		}})
		h.preamble = 8
		l.run(14)
		h.mustHearAll(t, 0, l.now)
	}
}

func TestNoiseAndStrangersAreNotAcquired(t *testing.T) {
	l := newLink(6)
	l.dial(call{rc: traffic.RC1, ebN0dB: 20, air: channel.Config{DelaySamples: 40}}).preamble = math.MaxInt
	var absent handset
	for n := range 6 {
		if err := l.receiver.Open(must(NewChannel(ChannelConfig{Channel: traffic.Channel{RC: everyRC[n%3], Mask: traffic.ESNMask(uint32(n))}, Sink: &absent}))); err != nil {
			t.Fatal(err)
		}
	}
	if l.run(150); len(absent.acquisitions) > 0 {
		t.Errorf("acquired %+v", absent.acquisitions)
	}
}

func TestManyHandsetsAreAcquiredInTurn(t *testing.T) {
	l := crowd(24, call{rc: traffic.RC1, ebN0dB: 20})
	l.run(12)
	for _, h := range l.handsets {
		h.mustHearAll(t, 0, l.now)
	}
}

func TestAMutedHandsetGivesErasuresAndComesBack(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := newLink(7)
		h := l.dial(call{rc: rc, ebN0dB: 7})
		l.run(30)
		for _, movedSamples := range []float64{0, 45} {
			h.muted = true
			l.run(2)
			h.reports = nil
			l.run(120)
			for _, r := range h.reports {
				if r.Frame.Rate != traffic.Erased || r.Preamble {
					t.Errorf("silence gave %+v", r)
				}
			}
			h.muted = false
			h.air.DelaySamples += movedSamples
			h.move(h.air)
			from := l.now
			if movedSamples != 0 {
				from += 15 * systime.Frame
			}
			l.run(40)
			h.mustHearAll(t, from, l.now)
		}
	})
}

func TestGapsInTimeCostOnlyTheirFrames(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := newLink(8)
		h := l.dial(call{rc: rc, ebN0dB: 8})
		l.run(10)
		for _, groups := range []int{1, 13, 17, 500} {
			for range groups {
				l.group()
			}
			from := l.now + systime.PowerGroup
			l.run(8)
			h.mustHearAll(t, from, l.now)
		}
		samples, first := l.group()
		samples[5], samples[3000] = complex(float32(math.NaN()), 0), complex(0, float32(math.Inf(1)))
		l.receiver.Process(samples, first, ignore)
		l.receiver.Process(samples, first-systime.Second.Samples(), ignore)
		from := l.now + systime.PowerGroup
		l.run(8)
		if h.mustHearAll(t, from, l.now); h.tally(0, l.now).wrong > 0 {
			t.Errorf("%+v", h.tally(0, l.now))
		}
		for _, g := range h.groups {
			if !(math.Abs(float64(g.EbNt)) < 1e3) {
				t.Fatalf("%+v", g)
			}
		}
	})
}

func TestGroupsAreMeasuredWithoutBias(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		for _, ebN0dB := range []float64{3, 6, 12} {
			l := newLink(9)
			h := l.dial(call{rc: rc, ebN0dB: ebN0dB, rates: speech})
			l.run(100)
			var sum, count float64
			for _, g := range h.groups[20*frameGroups:] {
				frame := h.sent[h.channel.config.FrameStart(g.Start)]
				if g.Sure != (g.LowestRate == traffic.Eighth) || rc == traffic.RC3 && !g.Sure {
					t.Fatalf("%+v", g)
				}
				if frame.Rate >= g.LowestRate {
					sum, count = sum+float64(g.EbNt), count+1
				}
			}
			got := decibels(sum / count)
			if t.Logf("%g dB reads %.2f", ebN0dB, got); !(math.Abs(got-ebN0dB) < 0.5) {
				t.Errorf("%g dB reads %.2f", ebN0dB, got)
			}
		}
	})
}

func TestGroupsArePromptAndFollowThePower(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := newLink(10)
		h := l.dial(call{rc: rc, ebN0dB: 11})
		l.run(8)
		h.groups = nil
		type state struct{ sent, lower bool }
		states := map[systime.Chips]state{}
		for range 30 * frameGroups {
			lower := l.random.IntN(2) == 1
			h.modulator.SetForwardPowerBit(lower)
			h.modulator.SetGainDB(map[bool]float64{false: 3}[lower])
			samples, first := l.group()
			states[l.now-systime.PowerGroup] = state{h.modulator.Sent(l.now - 1), lower}
			l.receiver.Process(samples, first, ignore)
			if late := l.now - h.groups[len(h.groups)-1].Start; late > 2*systime.PowerGroup {
				t.Fatalf("the last group began %d chips ago", late)
			}
		}
		var sums, counts [2]float64
		for _, g := range h.groups[1:] {
			s := states[g.Start]
			if s.sent != (h.sent[h.channel.config.FrameStart(g.Start)].Rate >= g.LowestRate) {
				t.Fatalf("%+v, but sent is %v", g, s.sent)
			}
			want, level := int8(1), 1
			if s.lower {
				want, level = -1, 0
			}
			if rc != traffic.RC3 {
				want = 0
			}
			if g.ForwardPower != want {
				t.Errorf("%+v, want bit %d", g, want)
			}
			if s.sent {
				sums[level], counts[level] = sums[level]+float64(g.EbNt), counts[level]+1
			}
		}
		if step := decibels(sums[1] / counts[1] / sums[0] * counts[0]); math.Abs(step-3) > 0.4 {
			t.Errorf("a step of 3 dB reads %.2f", step)
		}
	})
}

func TestReceivingAllocatesNothing(t *testing.T) {
	l := newLink(11)
	var heard counter
	for _, rc := range everyRC {
		l.dial(call{rc: rc, ebN0dB: 5, air: twoPaths(30), tweak: func(c *ChannelConfig) { c.Sink = &heard }})
	}
	var air []complex64
	for range 60 * frameGroups {
		samples, _ := l.group()
		air = append(air, samples...)
	}
	// The first half warms up the access receiver.
	first := today.Samples()
	if n := testing.AllocsPerRun(1, func() {
		l.receiver.Process(air[first-today.Samples():][:len(air)/2], first, ignore)
		first += int64(len(air) / 2)
	}); n != 0 || heard.good == 0 || heard.good == heard.frames {
		t.Errorf("%g allocations in %+v", n, heard)
	}
}

// closer closes its channel in the last group of a frame.
type closer struct {
	handset
	close func()
}

func (c *closer) Group(g Group) {
	if c.handset.Group(g); len(c.groups) == frameGroups {
		c.close()
	}
}

func TestChannelsOpenAndClose(t *testing.T) {
	l, sink := newLink(12), &closer{}
	h := l.dial(call{rc: traffic.RC2, ebN0dB: 10, tweak: func(c *ChannelConfig) { c.Sink = sink }})
	sink.close = func() { l.receiver.Close(h.channel) }
	if l.run(6); len(sink.groups) != frameGroups || len(sink.reports) != 0 {
		t.Errorf("%d groups and %d frames", len(sink.groups), len(sink.reports))
	}
	l.receiver.Close(h.channel)
	l.receiver.Close(nil)
	if err := l.receiver.Open(h.channel); err == nil {
		t.Error("a channel was opened twice")
	}
	for n := range MaxChannels + 1 {
		if err := l.receiver.Open(must(NewChannel(h.channel.config))); (err != nil) != (n == MaxChannels) {
			t.Fatalf("channel %d: %v", n, err)
		}
	}
}

func TestBadChannelsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*ChannelConfig){
		"FRAME_OFFSET": func(c *ChannelConfig) { c.FrameOffset = -1 },
		"delay":        func(c *ChannelConfig) { c.DelayChips = math.NaN() },
		"frequency":    func(c *ChannelConfig) { c.FreqHz = 1e4 },
		"window":       func(c *ChannelConfig) { c.WindowChips = MaxWindowChips + 1 },
		"fingers":      func(c *ChannelConfig) { c.Fingers = MaxFingers + 1 },
		"Sink":         func(c *ChannelConfig) { c.Sink = nil },
	} {
		config := ChannelConfig{Channel: traffic.Channel{RC: traffic.RC1}, Sink: &counter{}}
		spoil(&config)
		if _, err := NewChannel(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

func TestPeakWarnsOfClipping(t *testing.T) {
	r := newReceiver(8)
	samples := slices.Repeat([]complex64{complex(0.25, -0.75)}, 100)
	samples[0] = complex(float32(math.NaN()), 0)
	r.Process(samples, today.Samples(), ignore)
	if first, second := r.Peak(), r.Peak(); first != 0.75 || second != 0 {
		t.Errorf("the peak is %g, and then %g", first, second)
	}
}
