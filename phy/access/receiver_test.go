package access_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/isa"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

var usual = access.ReceiverConfig{Config: cell}

// expect checks that each probe was found once, where it was sent.
func expect(t *testing.T, found log, probes ...uplink.Probe) {
	t.Helper()
	if len(found) != len(probes) {
		t.Errorf("found %d capsules, want %d: %v", len(found), len(probes), found)
	}
	for _, s := range probes {
		if !slices.ContainsFunc(found, func(c access.Capsule) bool {
			return slices.Equal(c.Message, s.Message) && math.Abs(c.DelayChips-s.DelayChips) < 0.2 && math.Abs(c.FreqHz-s.FreqHz) < 5
		}) {
			t.Errorf("%x at %g chips and %g Hz is not among %v", s.Message, s.DelayChips, s.FreqHz, found)
		}
	}
}

func TestEverySlotLayout(t *testing.T) {
	for pamSz := range 16 {
		config := cell
		config.PamSz, config.MaxCapSz = pamSz, pamSz%8
		a := uplink.NewSlots(config, uint64(pamSz))
		s := uplink.Anywhere(a.Random, 8)
		s.Message = uplink.RandomMessage(a.Random, config.MaxMessageOctets())
		samples, first := record(a, s)
		expect(t, receive(t, access.ReceiverConfig{Config: config}, samples, first), s)
	}
}

func TestEveryLengthWithoutNoise(t *testing.T) {
	a, receiver := uplink.NewSlots(cell, 1), newReceiver(t, usual)
	a.Noise = nil
	var found log
	var probes []uplink.Probe
	for octets := 6; octets <= cell.MaxMessageOctets(); octets++ {
		s := uplink.Anywhere(a.Random, 0)
		s.Message = uplink.RandomMessage(a.Random, octets)
		probes = append(probes, s)
		samples, first := a.Next(s)
		receiver.Process(samples, first, found.add)
	}
	receiver.Flush(found.add)
	expect(t, found, probes...)
	for _, c := range found {
		if !(c.EbN0dB > 30 && c.EbN0dB <= 45) {
			t.Errorf("Eb/N0 %g dB", c.EbN0dB)
		}
	}
}

func TestEdgesOfTheSearch(t *testing.T) {
	for _, c := range []struct {
		window               int
		maxHz, delay, freqHz float64
		ebN0dB               float64
		found                bool
	}{
		{0, 0, 0, -1000, 6, true},
		{0, 0, 512, 1000, 6, true},
		{0, 0, -access.EarlyChips, 0, 6, true},
		{0, 0, 516.4, 0, 40, false}, // its sidelobes are inside
		{0, 0, -12.4, 0, 40, false},
		{1, 100, 1, 100, 6, true},
		{64, 0, 200, 0, 20, false},
		{access.MaxWindowChips, access.FreqLimitHz, access.MaxWindowChips, -2000, 9, true},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			a := uplink.NewSlots(cell, 1)
			s := uplink.Probe{Message: uplink.RandomMessage(a.Random, 33), DelayChips: c.delay, FreqHz: c.freqHz, EbN0dB: c.ebN0dB}
			samples, first := record(a, s)
			found := receive(t, access.ReceiverConfig{Config: cell, WindowChips: c.window, MaxFreqHz: c.maxHz}, samples, first)
			if c.found {
				expect(t, found, s)
			} else {
				expect(t, found)
			}
		})
	}
}

func TestAnotherChannelAndABadCRCAreNotHeard(t *testing.T) {
	a := uplink.NewSlots(cell, 1)
	good, bad := uplink.Anywhere(a.Random, 20), uplink.Anywhere(a.Random, 20)
	bad.Message[7] ^= 1
	samples, first := record(a, good, bad)
	expect(t, receive(t, usual, samples, first), good)
	other := usual
	other.ACN++
	expect(t, receive(t, other, samples, first))
}

func TestFaultsOfTheRadio(t *testing.T) {
	a := uplink.NewSlots(cell, 1)
	s := uplink.Anywhere(a.Random, 7)
	clean, first := record(a, s)
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	for name, spoil := range map[string]func(n int, x complex64) complex64{
		"faint":    func(_ int, x complex64) complex64 { return x * 1e-25 },
		"loud":     func(_ int, x complex64) complex64 { return x * 1e25 },
		"DC":       func(_ int, x complex64) complex64 { return x + (300 - 200i) },
		"AGC step": func(n int, x complex64) complex64 { return x * complex(float32(1+n/150001%2*999), 0) },
		"clipped": func(_ int, x complex64) complex64 {
			return complex(min(max(real(x), -1), 1), min(max(imag(x), -1), 1))
		},
		"NaN and infinity": func(n int, x complex64) complex64 {
			if n%40000 == 0 {
				return []complex64{complex(nan, 0), complex(0, inf)}[n/40000%2]
			}
			return x
		},
	} {
		t.Run(name, func(t *testing.T) {
			samples := make([]complex64, len(clean))
			for n, x := range clean {
				samples[n] = spoil(n, x)
			}
			expect(t, receive(t, usual, samples, first), s)
		})
	}
}

func TestSilenceDCAndAToneGiveNothing(t *testing.T) {
	samples := make([]complex64, 15*frameSamples)
	for n := 5 * frameSamples; n < len(samples); n++ {
		samples[n] = complex64(cmplx.Rect(0.3, 0.01*float64(max(n, 10*frameSamples))))
	}
	expect(t, receive(t, usual, samples, today.Samples()))
}

func TestAPhaseThatCannotBeFollowed(t *testing.T) {
	a := uplink.NewSlots(cell, 1)
	s := uplink.Probe{Message: uplink.RandomMessage(a.Random, uplink.ThreeFrames), EbN0dB: 7}
	samples, first := record(a, s)
	for at := uplink.LeadSamples + frameSamples; at+bitSamples <= len(samples); at += bitSamples {
		symbol := samples[at : at+bitSamples]
		vec.Scale(symbol, symbol, complex64(cmplx.Rect(1, 2*math.Pi*a.Random.Float64())))
	}
	if !receive(t, usual, samples, first).has(s.Message) {
		t.Error("not decoded")
	}
}

func TestASlippingClock(t *testing.T) {
	config := cell
	config.MaxCapSz = 7
	a := uplink.NewSlots(config, 1)
	s := uplink.Probe{Message: uplink.RandomMessage(a.Random, 110), DelayChips: 50, EbN0dB: 7}
	clean, first := record(a, s)
	// Four slips make a chip, where the first finger's place has no signal left.
	for name, slip := range map[string]int{"fast": 1, "slow": -1} {
		samples := make([]complex64, len(clean)-8)
		for n := range samples {
			samples[n] = clean[n+slip*(n/(5*frameSamples/2))]
		}
		t.Run(name, func(t *testing.T) { expect(t, receive(t, access.ReceiverConfig{Config: config}, samples, first), s) })
	}
}

func TestPathsOfOneProbeGiveOneCapsule(t *testing.T) {
	for _, ebN0dB := range []float64{10, 20, 50} {
		a := uplink.NewSlots(cell, 1)
		s := uplink.Anywhere(a.Random, ebN0dB)
		s.Paths = []channel.Path{{}, {DelaySamples: 25, GainDB: -3}, {DelaySamples: 58, GainDB: -3}, {DelaySamples: 150, GainDB: -6}}
		samples, first := record(a, s)
		found := receive(t, usual, samples, first)
		expect(t, found, s)
		// When stronger, the paths are one another's noise.
		if ebN0dB == 10 && math.Abs(found[0].EbN0dB-ebN0dB) > 1 {
			t.Errorf("Eb/N0 %.1f dB over all paths, want %g", found[0].EbN0dB, ebN0dB)
		}
	}
}

type place struct{ delayChips, freqHz, ebN0dB float64 }

func (p place) probe(random *rand.Rand) uplink.Probe {
	return uplink.Probe{Message: uplink.RandomMessage(random, uplink.ThreeFrames), DelayChips: p.delayChips, FreqHz: p.freqHz, EbN0dB: p.ebN0dB}
}

func TestHandsetsAreKeptApart(t *testing.T) {
	for _, c := range []struct {
		name          string
		first, second place
	}{
		{"equal and near", place{100, 0, 10}, place{103, 0, 10}},
		{"weak and near", place{100, 0, 6}, place{110, 0, 6}},
		{"a chip and a half apart", place{100, 20, 15}, place{101.5, 0, 12}},
		{"on a sidelobe", place{100, 0, 22}, place{102.4, 0, 12}},
		{"far apart, 16 dB weaker", place{10, 0, 30}, place{400, 0, 14}},
		{"one delay, equal", place{100, -300, 12}, place{100, 300, 12}},
		{"one delay, 200 Hz apart", place{100, 0, 15}, place{100.2, 200, 12}},
		{"one delay, unequal", place{100, 0, 18}, place{100, 375, 11}},
	} {
		// Like two registrations, the messages differ only from octet 14 to 17.
		for seed := range uint64(slots(8)) {
			t.Run(c.name, func(t *testing.T) {
				a := uplink.NewSlots(cell, seed)
				one := c.first.probe(a.Random)
				two := c.second.probe(a.Random)
				if seed%2 == 0 {
					copy(two.Message, one.Message[:14])
					copy(two.Message[18:], one.Message[18:])
					uplink.Seal(two.Message)
				}
				samples, first := record(a, one, two)
				expect(t, receive(t, usual, samples, first), one, two)
			})
		}
	}
}

func TestAProbeThatTheSearchMergesWithAnotherIsUncovered(t *testing.T) {
	for name, places := range map[string][]place{
		"one place":         {{100, 50, 20}, {100, 50, 10}},
		"half a chip":       {{100, 50, 20}, {100.5, -15, 10}},
		"a chip earlier":    {{100, 0, 20}, {99.1, 10, 10}},
		"a chip and 150 Hz": {{100, 300, 20}, {101.1, 150, 10}},
		"460 Hz apart":      {{202.66, -173, 20}, {202.25, 289, 11.7}},
		"three together":    {{100, 100, 20}, {99.2, -40, 15}, {100.4, 160, 11}},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(slots(4)) {
				a := uplink.NewSlots(cell, seed)
				var probes []uplink.Probe
				for _, p := range places {
					probes = append(probes, p.probe(a.Random))
				}
				samples, first := record(a, probes...)
				expect(t, receive(t, usual, samples, first), probes...)
			}
		})
	}
}

func TestOneMessageFromTwoDistantHandsets(t *testing.T) {
	a := uplink.NewSlots(cell, 1)
	near := uplink.Probe{Message: uplink.RandomMessage(a.Random, uplink.ThreeFrames), DelayChips: 20, EbN0dB: 12}
	far := near
	far.DelayChips = 300
	samples, first := record(a, near, far)
	expect(t, receive(t, usual, samples, first), near, far)
}

func TestBlockSizeChangesNothing(t *testing.T) {
	a := uplink.NewSlots(cell, 1)
	probes := []uplink.Probe{uplink.Anywhere(a.Random, 5), uplink.Anywhere(a.Random, 12)}
	samples, first := record(a, probes...)
	want := receive(t, usual, samples, first)
	expect(t, want, probes...)
	for _, size := range []int{1, 1000, 6144, frameSamples} {
		var found log
		receiver, at := newReceiver(t, usual), first
		for block := range slices.Chunk(samples, size) {
			receiver.Process(block, at, found.add)
			at += int64(len(block))
		}
		if !reflect.DeepEqual(found, want) {
			t.Errorf("blocks of %d: got %+v, want %+v", size, found, want)
		}
	}
}

func TestEveryInstructionSet(t *testing.T) {
	a := uplink.NewSlots(cell, 1)
	probes := []uplink.Probe{uplink.Anywhere(a.Random, 4.5), uplink.Anywhere(a.Random, 12)}
	samples, first := record(a, probes...)
	for _, set := range isa.Available() {
		t.Run(set.String(), func(t *testing.T) {
			defer isa.Use(set)()
			expect(t, receive(t, usual, samples, first), probes...)
		})
	}
}

func TestACapsuleIsReportedWhenItEnds(t *testing.T) {
	a := uplink.NewSlots(cell, 1)
	s := uplink.Probe{Message: uplink.RandomMessage(a.Random, 11), DelayChips: 100, EbN0dB: 10}
	samples, first := record(a, s)
	end := uplink.LeadSamples + 2*frameSamples + 100*systime.SamplesPerChip
	var found log
	newReceiver(t, usual).Process(samples[:end+systime.SampleRate/4000], first, found.add)
	expect(t, found, s)

	found = nil
	receiver := newReceiver(t, usual)
	receiver.Process(samples[:end-500], first, found.add)
	expect(t, found)
	receiver.Flush(found.add)
	receiver.Flush(found.add)
	expect(t, found, s)
}

func TestBreaksInTime(t *testing.T) {
	a := uplink.NewSlots(cell, 1)
	s := uplink.Anywhere(a.Random, 12)
	samples, first := record(a, s)
	var found log
	receiver := newReceiver(t, usual)
	play := func(from, to int) { receiver.Process(samples[from:to], first+int64(from), found.add) }

	play(0, 2*frameSamples)
	play(2*frameSamples+frameSamples/3, len(samples)) // 7 ms of the capsule is lost
	expect(t, found, s)

	found = nil
	play(frameSamples/2+1, len(samples)) // back in time, to the middle of the preamble
	expect(t, found, s)

	found = nil
	receiver.Process(samples[:frameSamples], first-int64(3600*systime.SampleRate), found.add)
	play(0, len(samples)) // an hour on
	expect(t, found, s)

	found = nil
	play(0, frameSamples+frameSamples/2)
	play(3*frameSamples, len(samples))
	expect(t, found)
}

func TestNoAllocation(t *testing.T) {
	a, receiver := uplink.NewSlots(cell, 1), newReceiver(t, usual)
	tape, first := a.Next()
	tape = slices.Clone(tape)
	for range 8 {
		slot, _ := a.Next(append(uplink.Crowd(a.Random), uplink.Anywhere(a.Random, 5))...)
		tape = append(tape, slot...)
	}
	capsules := 0
	note := func(*access.Capsule) { capsules++ }
	if allocations := testing.AllocsPerRun(1, func() {
		capsules = 0
		receiver.Process(tape, first, note)
		receiver.Flush(note)
	}); allocations != 0 || capsules < 32 {
		t.Errorf("%g allocations, %d capsules", allocations, capsules)
	}
}
