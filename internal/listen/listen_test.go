package listen

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/resample"
)

// link carries a cell's signal to a handset, a frame at a time.
type link struct {
	cell       *cell
	path       *channel.Channel
	noise      *channel.Noise
	noisePower float64
	clock      *resample.Resampler
	sent, got  []complex64
}

type conditions struct {
	channel.Config
	pilotEcN0DB float64 // 0 for no noise
	clockPPM    float64
}

func newLink(t testing.TB, c *cell, air conditions) *link {
	t.Helper()
	rate := float64(systime.SampleRate)
	air.SampleRate = rate
	path, err := channel.New(air.Config)
	if err != nil {
		t.Fatal(err)
	}
	clock, err := resample.New(resample.Config{InputRate: rate, OutputRate: rate * (1 + air.clockPPM/1e6), PassbandHz: 750e3})
	if err != nil {
		t.Fatal(err)
	}
	l := &link{cell: c, path: path, noise: channel.NewNoise(air.Seed), clock: clock}
	l.sent, l.got = make([]complex64, frameSamples), make([]complex64, frameSamples)
	if air.pilotEcN0DB != 0 {
		l.noisePower = 0.2 * systime.SamplesPerChip * math.Pow(10, (air.GainDB-air.pilotEcN0DB)/10)
	}
	return l
}

func (l *link) frame() []complex64 {
	clear(l.got)
	l.path.Add(l.got, l.cell.send(l.sent))
	l.noise.Add(l.got, l.noisePower)
	return l.clock.Process(l.sent[:0], l.got)
}

func (l *link) play(to *Listener, frames int) {
	for range frames {
		to.Process(l.frame())
	}
}

var threePaths = []channel.Path{{}, {DelaySamples: 9.8}, {DelaySamples: 71.3, GainDB: -3}}

func TestHearsThroughTheAir(t *testing.T) {
	for _, test := range []struct {
		name      string
		air       conditions
		paths     int
		mayMiss   int // of 25 pages
		clockTest bool
	}{
		{"faint", conditions{Config: channel.Config{GainDB: -120, DelaySamples: 33.5}}, 1, 0, true},
		{"loud", conditions{Config: channel.Config{GainDB: 90, FreqHz: -4100}}, 1, 0, true},
		{"noisy", conditions{Config: channel.Config{FreqHz: 1580, DelaySamples: 5}, pilotEcN0DB: -17}, 1, 2, true},
		{"fast clock", conditions{Config: channel.Config{FreqHz: 4000}, pilotEcN0DB: -12, clockPPM: 20}, 1, 0, true},
		{"slow clock", conditions{pilotEcN0DB: -12, clockPPM: -20}, 1, 0, true},
		{"echoes", conditions{Config: channel.Config{Paths: threePaths}, pilotEcN0DB: -14}, 3, 0, true},
		{"walking", conditions{Config: channel.Config{DopplerHz: 3}, pilotEcN0DB: 5}, 1, 1, true},
		{"driving", conditions{Config: channel.Config{Paths: threePaths, DopplerHz: 80, FreqHz: 700}, pilotEcN0DB: -12, clockPPM: 2}, 3, 0, false},
		{"express train", conditions{Config: channel.Config{Paths: threePaths, DopplerHz: 250}, pilotEcN0DB: -8}, 3, 0, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			c := newCell(t, forward.Config{PilotPN: 301}, 40)
			test.air.Seed = 7
			air := newLink(t, c, test.air)
			l, h := newListener(t, Config{})
			air.play(l, 60)
			from := c.now
			air.play(l, 104)
			pilot, _ := l.Pilot()
			if missed, sent := h.missed(c, from, c.now); missed > test.mayMiss || sent != 25 || h.found != 1 || h.lost != 0 {
				t.Errorf("missed %d of %d pages; found %d, lost %d", missed, sent, h.found, h.lost)
			}
			if pilot.Paths < test.paths || math.Abs(pilot.ClockPPM-test.air.clockPPM) > 1 || math.Abs(pilot.FreqHz-test.air.FreqHz) > 30+test.air.DopplerHz/4 {
				t.Errorf("pilot %+v", pilot)
			}
			clock, _ := l.Clock()
			want := float64(l.Position())/(1+test.air.clockPPM/1e6) - test.air.DelaySamples
			if off := float64(clock-today.Samples()) - want; test.clockTest && math.Abs(off) > 1.5 {
				t.Errorf("the clock is off by %.1f samples", off)
			}
		})
	}
}

func TestMeasuresEcIo(t *testing.T) {
	for _, ecN0DB := range []float64{20, -5, -15} {
		l, _ := newListener(t, Config{})
		newLink(t, newCell(t, forward.Config{PilotPN: 9}, 40), conditions{pilotEcN0DB: ecN0DB}).play(l, 20)
		want := -10 * math.Log10(forward.CommonPower/0.2+math.Pow(10, -ecN0DB/10))
		if pilot, _ := l.Pilot(); math.Abs(pilot.EcIoDB-want) > 0.7 {
			t.Errorf("Ec/Io %.1f dB, want %.1f", pilot.EcIoDB, want)
		}
	}
}

func TestSleepsBetweenSlots(t *testing.T) {
	for name, air := range map[string]conditions{
		"drifting clock": {Config: channel.Config{FreqHz: -3000}, pilotEcN0DB: -12, clockPPM: 15},
		"fading echoes":  {Config: channel.Config{Paths: threePaths, DopplerHz: 20, Seed: 3}, pilotEcN0DB: -5, clockPPM: -2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newCell(t, forward.Config{PilotPN: 301, PCN: 3, PagingRate: forward.Paging4800}, 20)
			link := newLink(t, c, air)
			l, h := newListener(t, Config{PCN: 3})
			link.play(l, 50)
			for range 4 {
				slot := c.now.Ceil(systime.Slot) + 32*systime.Slot
				for c.now+2*systime.Frame < slot {
					l.Skip(int64(len(link.frame())))
				}
				link.play(l, 6)
				if missed, _ := h.missed(c, slot, slot+systime.Slot); missed != 0 || h.found != 1 {
					t.Fatalf("missed the page at %d; pilot found %d times", slot, h.found)
				}
			}
		})
	}
}

func TestLosesOneCellAndFindsAnother(t *testing.T) {
	l, h := newListener(t, Config{})
	first := newLink(t, newCell(t, forward.Config{PilotPN: 301}, 30), conditions{pilotEcN0DB: -5})
	first.play(l, 30)
	first.path.SetGainDB(math.Inf(-1))
	first.play(l, 10)
	if _, ok := l.Clock(); !ok || h.lost != 0 {
		t.Fatal("gave up within 200 ms")
	}
	first.play(l, 100)
	if _, ok := l.Clock(); ok || h.found != 1 || h.lost != 1 {
		t.Fatalf("in noise: found %d, lost %d, clock %v", h.found, h.lost, ok)
	}
	c := newCell(t, forward.Config{PilotPN: 12, PagingRate: forward.Paging4800}, 30)
	newLink(t, c, conditions{Config: channel.Config{FreqHz: 2500}}).play(l, 70)
	if missed, _ := h.missed(c, c.now-4*systime.Slot, c.now); missed != 0 || h.found != 2 {
		t.Errorf("missed %d pages; found %d", missed, h.found)
	}
}

func TestFollowsACellWhoseTimeJumps(t *testing.T) {
	c := newCell(t, forward.Config{PilotPN: 301}, 30)
	air := newLink(t, c, conditions{})
	l, h := newListener(t, Config{})
	air.play(l, 30)
	c.now += 1000 * systime.Slot // the pilot does not move
	air.play(l, 50)
	clock, _ := l.Clock()
	if missed, _ := h.missed(c, c.now-4*systime.Slot, c.now); missed != 0 || h.lost != 0 || clock != c.now.Samples() {
		t.Errorf("missed %d pages, lost %d, clock off by %d", missed, h.lost, clock-c.now.Samples())
	}
}

func TestTakesBlocksOfAnySizeAndSurvivesBadSamples(t *testing.T) {
	c := newCell(t, forward.Config{PilotPN: 301}, 80)
	samples := c.send(make([]complex64, 50*frameSamples))
	samples[25*frameSamples] = complex(float32(math.NaN()), float32(math.Inf(1)))
	clear(samples[26*frameSamples:][:3*groupSamples])
	l, h := newListener(t, Config{})
	for random := rand.New(rand.NewPCG(1, 2)); len(samples) > 0; {
		n := min(len(samples), random.IntN(1<<random.IntN(17)))
		l.Process(samples[:n])
		samples = samples[n:]
	}
	l.Flush()
	if missed, sent := h.missed(c, today+28*systime.Frame, c.now); missed != 0 || sent < 4 || h.found != 1 {
		t.Errorf("missed %d of %d pages; found %d", missed, sent, h.found)
	}
}

// counter is a Handler that allocates nothing.
type counter struct {
	heard
	messages int
}

func (c *counter) Sync(systime.Chips, []byte)   { c.messages++ }
func (c *counter) Paging(systime.Chips, []byte) { c.messages++ }

func TestAllocatesNothingWithAPilot(t *testing.T) {
	samples := newCell(t, forward.Config{PilotPN: 301}, 80).send(make([]complex64, 30*frameSamples))
	var count counter
	l, _ := New(Config{}, &count)
	l.Process(samples)
	count.messages = 0
	allocations := testing.AllocsPerRun(2, func() {
		l.Skip(-l.Position())
		l.Process(samples)
	})
	if allocations != 0 || count.messages < 20 {
		t.Errorf("%v allocations for %d messages", allocations, count.messages)
	}
}

func FuzzReadTiming(f *testing.F) {
	f.Add(newCell(f, forward.Config{PilotPN: 301}, 5).syncMessage(today))
	f.Fuzz(func(t *testing.T, octets []byte) {
		timing, ok := readTiming(capsule.Message{Octets: octets})
		if offset := systime.Chips(timing.Cell.PilotPN) * systime.WalshSymbol; ok && (timing.Correction-offset).Mod(systime.Slot) != 0 {
			t.Errorf("%+v does not start a superframe", timing)
		}
	})
}

// BenchmarkAwake times one 20 ms frame, so 200 µs is 1% of a core.
func BenchmarkAwake(b *testing.B) {
	air := newLink(b, newCell(b, forward.Config{PilotPN: 301}, 80), conditions{Config: channel.Config{Paths: threePaths}, pilotEcN0DB: -5})
	frames := make([][]complex64, 4) // three periods of the pilot
	for i := range frames {
		frames[i] = make([]complex64, frameSamples)
	}
	l, _ := New(Config{}, &counter{})
	air.play(l, 40)
	for _, frame := range frames {
		copy(frame, air.frame())
	}
	for i := 0; b.Loop(); i++ {
		l.Process(frames[i%len(frames)])
	}
}
