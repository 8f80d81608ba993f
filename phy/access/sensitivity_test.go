package access_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

// threePaths are 0, 2 and 14.5 µs late.
var threePaths = []channel.Path{{}, {DelaySamples: 9.8}, {DelaySamples: 71.3, GainDB: -3}}

// way is a kind of channel. At 850 MHz, 3, 30 and 100 km/h give the Doppler shifts used here.
type way struct {
	name      string
	paths     []channel.Path
	dopplerHz float64
}

func (w way) probes(ebN0dB float64) func(*rand.Rand) []sending {
	return func(random *rand.Rand) []sending {
		s := anywhere(random, ebN0dB)
		s.paths, s.dopplerHz = w.paths, w.dopplerHz
		return []sending{s}
	}
}

func slots(full int) int {
	if testing.Short() {
		return full / 4
	}
	return full
}

func TestSensitivity(t *testing.T) {
	for _, c := range []struct {
		way
		ebN0dB, want float64
	}{
		{way{name: "white noise"}, 7, 1},
		{way{name: "white noise"}, 4, 0.9},
		// The strongest of the three is at 1.5 dB, where one path alone loses most.
		{way{"three steady paths", threePaths, 0}, 5.5, 0.9},
		{way{"one path at 100 km/h", nil, 79}, 9, 0.9},
		{way{"three paths at 30 km/h", threePaths, 24}, 9, 0.9},
	} {
		t.Run(fmt.Sprintf("%s at %g dB", c.name, c.ebN0dB), func(t *testing.T) {
			if got := trial(t, cell, slots(80), c.probes(c.ebN0dB)); got < c.want {
				t.Errorf("decoded %.0f%%, want %.0f%%", 100*got, 100*c.want)
			}
		})
	}
}

// crowd returns four probes, the weakest at 10 dB and the others up to 10 dB above it.
func crowd(random *rand.Rand) []sending {
	sendings := []sending{anywhere(random, 10), anywhere(random, 20)}
	return append(sendings, anywhere(random, 10+10*random.Float64()), anywhere(random, 10+10*random.Float64()))
}

func TestFourProbesInEachSlot(t *testing.T) {
	if got := trial(t, cell, slots(40), crowd); got < 1 {
		t.Errorf("decoded %.1f%%, want all", 100*got)
	}
}

func TestAMinuteOfNoiseGivesNoMessage(t *testing.T) {
	a, receiver := newAir(t, cell, 2), newReceiver(t, access.ReceiverConfig{Config: cell})
	for range slots(750) {
		samples, first := a.next()
		receiver.Process(samples, first, func(c *access.Capsule) { t.Errorf("found %+v", *c) })
	}
}

// BenchmarkSensitivity reports the share of three-frame probes decoded. An
// iteration is a slot, so -benchtime 500x sends 500 probes at each point.
func BenchmarkSensitivity(b *testing.B) {
	run := func(name string, draw func(*rand.Rand) []sending) {
		b.Run(name, func(b *testing.B) {
			b.ReportMetric(100*trial(b, cell, b.N, draw), "%decoded")
			b.ReportMetric(0, "ns/op")
		})
	}
	for _, ebN0dB := range []float64{1.5, 2, 2.5, 3, 3.5, 4, 7} {
		run(fmt.Sprintf("white/%gdB", ebN0dB), way{}.probes(ebN0dB))
	}
	for _, w := range []way{
		{"1path-3kmh", nil, 2.4}, {"1path-30kmh", nil, 24}, {"1path-100kmh", nil, 79},
		{"3paths-3kmh", threePaths, 2.4}, {"3paths-30kmh", threePaths, 24}, {"3paths-100kmh", threePaths, 79},
	} {
		for _, ebN0dB := range []float64{5, 7, 10} {
			run(fmt.Sprintf("%s/%gdB", w.name, ebN0dB), w.probes(ebN0dB))
		}
	}
	run("crowd", crowd)
}
