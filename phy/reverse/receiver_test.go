package reverse_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

func last(h *uplink.Handset) reverse.Report { return h.Reports[len(h.Reports)-1] }

func mustHearAll(t *testing.T, h *uplink.Handset, from, to systime.Chips) {
	t.Helper()
	if got := h.Tally(from, to); got.Sent == 0 || got.Lost+got.Wrong > 0 {
		t.Errorf("RC%d: %+v", h.RC, got)
	}
}

func TestCallsOfEveryKindShareOneReceiver(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		l := uplink.NewLink(1)
		for n := range 6 {
			l.Dial(uplink.Call{RC: everyRC[n%3], EbN0dB: 9})
		}
		l.Run(20)
		for _, h := range l.Handsets {
			mustHearAll(t, h, 0, l.Now)
			if len(h.Acquisitions) != 1 {
				t.Fatalf("RC%d: acquisitions %+v", h.RC, h.Acquisitions)
			}
			a, r := h.Acquisitions[0], last(h)
			if delay := h.Air.DelaySamples / 4; math.Abs(a.DelayChips-delay) > 0.15 || math.Abs(r.DelayChips-delay) > 0.1 ||
				math.Abs(a.FreqHz-h.Air.FreqHz) > 15 || math.Abs(r.FreqHz-h.Air.FreqHz) > 10 || r.Fingers != 1 {
				t.Errorf("RC%d at %.2f chips and %.0f Hz: %+v, then %+v", h.RC, delay, h.Air.FreqHz, a, r)
			}
			for n, r := range h.Reports {
				if _, isFrame := h.Sent[r.Start]; r.Preamble == isFrame || r.Start != a.At+systime.Chips(n)*systime.Frame {
					t.Errorf("RC%d: report %d is %+v", h.RC, n, r)
				}
			}
		}
	})
}

func TestProbesAreHeardBesideCalls(t *testing.T) {
	l := uplink.NewLink(2)
	h := l.Dial(uplink.Call{RC: traffic.RC3, EbN0dB: 9})
	message := []byte{8, 1, 2, 3, 0, 0, 0, 0}
	for i, sum := 0, crc.Message30.Sum(message, 34); i < 4; i++ {
		message[7-i] = byte(sum >> (8 * i))
	}
	probe := must(access.NewProbe(uplink.LinkAccess, message, uplink.LinkStart+uplink.LinkAccess.Slot()))
	burst := make([]complex64, probe.FirstSample()-uplink.LinkStart.Samples(), 12*frameGroups*groupSamples)
	must(probe.Read(burst[len(burst):cap(burst)]))
	heard := 0
	for part := range slices.Chunk(burst[:cap(burst)], groupSamples) {
		samples, first := l.Group()
		vec.AddScaled(samples, part, 0.1)
		l.Receiver.Process(samples, first, func(c *access.Capsule) {
			if slices.Equal(c.Message, message) {
				heard++
			}
		})
	}
	if mustHearAll(t, h, 0, l.Now); heard != 1 {
		t.Errorf("the probe was heard %d times", heard)
	}
}

func TestLevelAndBlockSizeDoNotMatter(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		hear := func(gain complex64, block int) *uplink.Handset {
			l := uplink.NewLink(3)
			h := l.Dial(uplink.Call{RC: rc, EbN0dB: 5})
			air := l.Record(14)
			vec.Scale(air, air, gain)
			for at := 0; at < len(air); at += block {
				l.Receiver.Process(air[at:min(at+block, len(air))], uplink.LinkStart.Samples()+int64(at), ignore)
			}
			mustHearAll(t, h, 0, l.Now)
			return h
		}
		want := hear(1, groupSamples)
		for gain, block := range map[complex64]int{0x1p-20: 777, 0x1p15: 1 << 20} {
			if got := hear(gain, block); !reflect.DeepEqual(got.Reports, want.Reports) || !reflect.DeepEqual(got.Groups, want.Groups) {
				t.Errorf("a gain of %g and blocks of %d change the results", real(gain), block)
			}
		}
	})
}

// The calls are weak enough to use up the credit for further passes, and one falls silent and is sought.
func TestWorkersAndBlockSizeChangeNothingInACrowd(t *testing.T) {
	l := uplink.NewLink(13)
	for n := range 24 {
		l.Dial(uplink.Call{RC: everyRC[n%4%3], EbN0dB: 5, Air: twoPaths(30)}).Preamble = 8
	}
	air := l.Record(16)
	l.Handsets[0].Muted = true
	air = append(air, l.Record(10)...)
	hear := func(workers, block int) (logs []uplink.Log, total uplink.Tally) {
		receiver, twins := uplink.NewReceiver(workers), []*uplink.Handset{}
		for _, h := range l.Handsets {
			twins = append(twins, h.Twin(receiver, 0))
		}
		for at := 0; at < len(air); at += block {
			receiver.Process(air[at:min(at+block, len(air))], uplink.LinkStart.Samples()+int64(at), ignore)
		}
		for _, twin := range twins {
			logs, total = append(logs, twin.Log), total.Plus(twin.Tally(0, l.Now))
		}
		return logs, total
	}
	want, total := hear(1, groupSamples)
	if t.Logf("%+v", total); total.Lost == 0 || total.ErrorRate() > 0.7 {
		t.Errorf("%+v", total)
	}
	for workers, block := range map[int]int{1: 777, 2: 2 * groupSamples, 5: 1 << 20} {
		if got, _ := hear(workers, block); !reflect.DeepEqual(got, want) {
			t.Errorf("%d workers and blocks of %d change the results", workers, block)
		}
	}
}

func TestAStrongHandsetKeepsOneFinger(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := uplink.NewLink(4)
		h := l.Dial(uplink.Call{RC: rc, EbN0dB: 60})
		l.Run(40)
		if mustHearAll(t, h, 0, l.Now); last(h).Fingers != 1 || last(h).EbNt < 200 {
			t.Errorf("%+v", last(h))
		}
	})
}

func TestAWideWindowFindsAFarHandset(t *testing.T) {
	for _, offChips := range []float64{-140, -29, 29.6, 31, 149} {
		l := uplink.NewLink(5)
		h := l.Dial(uplink.Call{RC: traffic.RC1, EbN0dB: 8, Air: channel.Config{DelaySamples: 2001, FreqHz: 1500}, Tweak: func(c *reverse.ChannelConfig) {
			c.DelayChips, c.FreqHz, c.WindowChips = 500+offChips, 1050, 150
		}})
		h.Preamble = 8
		l.Run(14)
		mustHearAll(t, h, 0, l.Now)
	}
}

func TestNoiseAndStrangersAreNotAcquired(t *testing.T) {
	l := uplink.NewLink(6)
	l.Dial(uplink.Call{RC: traffic.RC1, EbN0dB: 20, Air: channel.Config{DelaySamples: 40}}).Preamble = math.MaxInt
	var absent uplink.Log
	for n := range 6 {
		if err := l.Receiver.Open(must(reverse.NewChannel(reverse.ChannelConfig{Channel: traffic.Channel{RC: everyRC[n%3], Mask: traffic.ESNMask(uint32(n))}, Sink: &absent}))); err != nil {
			t.Fatal(err)
		}
	}
	if l.Run(150); len(absent.Acquisitions) > 0 {
		t.Errorf("acquired %+v", absent.Acquisitions)
	}
}

func TestManyHandsetsAreAcquiredInTurn(t *testing.T) {
	l := uplink.NewCrowd(24, uplink.Call{RC: traffic.RC1, EbN0dB: 20})
	l.Run(12)
	for _, h := range l.Handsets {
		mustHearAll(t, h, 0, l.Now)
	}
}

func TestAMutedHandsetGivesErasuresAndComesBack(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := uplink.NewLink(7)
		h := l.Dial(uplink.Call{RC: rc, EbN0dB: 7})
		l.Run(30)
		for _, movedSamples := range []float64{0, 45} {
			h.Muted = true
			l.Run(2)
			h.Reports = nil
			l.Run(120)
			for _, r := range h.Reports {
				if r.Frame.Rate != traffic.Erased || r.Preamble {
					t.Errorf("silence gave %+v", r)
				}
			}
			h.Muted = false
			h.Air.DelaySamples += movedSamples
			h.Move(h.Air)
			from := l.Now
			if movedSamples != 0 {
				from += 15 * systime.Frame
			}
			l.Run(40)
			mustHearAll(t, h, from, l.Now)
		}
	})
}

func TestGapsInTimeCostOnlyTheirFrames(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := uplink.NewLink(8)
		h := l.Dial(uplink.Call{RC: rc, EbN0dB: 8})
		l.Run(10)
		for _, groups := range []int{1, 13, 17, 500} {
			for range groups {
				l.Group()
			}
			from := l.Now + systime.PowerGroup
			l.Run(8)
			mustHearAll(t, h, from, l.Now)
		}
		samples, first := l.Group()
		samples[5], samples[3000] = complex(float32(math.NaN()), 0), complex(0, float32(math.Inf(1)))
		l.Receiver.Process(samples, first, ignore)
		l.Receiver.Process(samples, first-systime.Second.Samples(), ignore)
		from := l.Now + systime.PowerGroup
		l.Run(8)
		if mustHearAll(t, h, from, l.Now); h.Tally(0, l.Now).Wrong > 0 {
			t.Errorf("%+v", h.Tally(0, l.Now))
		}
		for _, g := range h.Groups {
			if !(math.Abs(float64(g.EbNt)) < 1e3) {
				t.Fatalf("%+v", g)
			}
		}
	})
}

func TestGroupsAreMeasuredWithoutBias(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		for _, ebN0dB := range []float64{3, 6, 12} {
			l := uplink.NewLink(9)
			h := l.Dial(uplink.Call{RC: rc, EbN0dB: ebN0dB, Rates: uplink.Speech})
			l.Run(100)
			var sum, count float64
			for _, g := range h.Groups[20*frameGroups:] {
				frame := h.Sent[h.Config.FrameStart(g.Start)]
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
		l := uplink.NewLink(10)
		h := l.Dial(uplink.Call{RC: rc, EbN0dB: 11})
		l.Run(8)
		h.Groups = nil
		type state struct{ sent, lower bool }
		states := map[systime.Chips]state{}
		for range 30 * frameGroups {
			lower := l.Random.IntN(2) == 1
			h.Modulator.SetForwardPowerBit(lower)
			h.Modulator.SetGainDB(map[bool]float64{false: 3}[lower])
			samples, first := l.Group()
			states[l.Now-systime.PowerGroup] = state{h.Modulator.Sent(l.Now - 1), lower}
			l.Receiver.Process(samples, first, ignore)
			if late := l.Now - h.Groups[len(h.Groups)-1].Start; late > 2*systime.PowerGroup {
				t.Fatalf("the last group began %d chips ago", late)
			}
		}
		var sums, counts [2]float64
		for _, g := range h.Groups[1:] {
			s := states[g.Start]
			if s.sent != (h.Sent[h.Config.FrameStart(g.Start)].Rate >= g.LowestRate) {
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
	l := uplink.NewLink(11)
	l.Receiver = uplink.NewReceiver(2)
	var heard counter
	for _, rc := range everyRC {
		l.Dial(uplink.Call{RC: rc, EbN0dB: 5, Air: twoPaths(30), Tweak: func(c *reverse.ChannelConfig) { c.Sink = &heard }})
	}
	air := l.Record(60)
	// The first half warms up the access receiver.
	first := uplink.LinkStart.Samples()
	if n := testing.AllocsPerRun(1, func() {
		l.Receiver.Process(air[first-uplink.LinkStart.Samples():][:len(air)/2], first, ignore)
		first += int64(len(air) / 2)
	}); n != 0 || heard.good == 0 || heard.good == heard.frames {
		t.Errorf("%g allocations in %+v", n, heard)
	}
}

// closer closes its channel in the last group of a frame.
type closer struct {
	uplink.Log
	close func()
}

func (c *closer) Group(g reverse.Group) {
	if c.Log.Group(g); len(c.Groups) == frameGroups {
		c.close()
	}
}

func TestChannelsOpenAndClose(t *testing.T) {
	l, sink := uplink.NewLink(12), &closer{}
	h := l.Dial(uplink.Call{RC: traffic.RC2, EbN0dB: 10, Tweak: func(c *reverse.ChannelConfig) { c.Sink = sink }})
	sink.close = func() { l.Receiver.Close(h.Channel) }
	if l.Run(6); len(sink.Groups) != frameGroups || len(sink.Reports) != 0 {
		t.Errorf("%d groups and %d frames", len(sink.Groups), len(sink.Reports))
	}
	l.Receiver.Close(h.Channel)
	l.Receiver.Close(nil)
	if err := l.Receiver.Open(h.Channel); err == nil {
		t.Error("a channel was opened twice")
	}
	for n := range reverse.MaxChannels + 1 {
		if err := l.Receiver.Open(must(reverse.NewChannel(h.Config))); (err != nil) != (n == reverse.MaxChannels) {
			t.Fatalf("channel %d: %v", n, err)
		}
	}
}

func TestBadChannelsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*reverse.ChannelConfig){
		"FRAME_OFFSET": func(c *reverse.ChannelConfig) { c.FrameOffset = -1 },
		"delay":        func(c *reverse.ChannelConfig) { c.DelayChips = math.NaN() },
		"frequency":    func(c *reverse.ChannelConfig) { c.FreqHz = 1e4 },
		"window":       func(c *reverse.ChannelConfig) { c.WindowChips = reverse.MaxWindowChips + 1 },
		"fingers":      func(c *reverse.ChannelConfig) { c.Fingers = reverse.MaxFingers + 1 },
		"Sink":         func(c *reverse.ChannelConfig) { c.Sink = nil },
	} {
		config := reverse.ChannelConfig{Channel: traffic.Channel{RC: traffic.RC1}, Sink: &counter{}}
		spoil(&config)
		if _, err := reverse.NewChannel(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

func TestPeakWarnsOfClipping(t *testing.T) {
	r := uplink.NewReceiver(1)
	samples := slices.Repeat([]complex64{complex(0.25, -0.75)}, 100)
	samples[0] = complex(float32(math.NaN()), 0)
	r.Process(samples, uplink.LinkStart.Samples(), ignore)
	if first, second := r.Peak(), r.Peak(); first != 0.75 || second != 0 {
		t.Errorf("the peak is %g, and then %g", first, second)
	}
}
