package reverse

import (
	"fmt"
	"math"
	"testing"

	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const callFrames = 100

func TestFullRateLosesAtMostOnePercent(t *testing.T) {
	calls := 8
	if testing.Short() {
		calls = 3
	}
	for _, c := range []call{{rc: traffic.RC1, ebN0dB: 4}, {rc: traffic.RC2, ebN0dB: 3.5}, {rc: traffic.RC3, ebN0dB: 4.3}} {
		c.rates = fullOnly
		got := measure(100, c, calls, callFrames)
		if t.Logf("RC%d at %g dB: %+v", c.rc, c.ebN0dB, got); got.errorRate() > 0.01 {
			t.Errorf("RC%d at %g dB: %+v", c.rc, c.ebN0dB, got)
		}
	}
}

func TestEveryRateHoldsUpAtLowPower(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		if got := measure(200, call{rc: rc, ebN0dB: 4.3}, 4, callFrames); got.errorRate() > 0.015 || got.wrong > 2 {
			t.Errorf("%+v", got)
		}
	})
}

// sideBySide gives the same samples to a second receiver that never has credit,
// and so makes only its non-coherent pass.
func sideBySide(seed uint64, c call, frames int) (whole, starved tally) {
	l, second := newLink(seed), newReceiver(8)
	h := l.dial(c)
	twin := &handset{sent: h.sent}
	config := h.channel.config
	config.Sink = twin
	if err := second.Open(must(NewChannel(config))); err != nil {
		panic(err)
	}
	for range (frames + preambleFrames + 2) * frameGroups {
		samples, first := l.group()
		l.receiver.Process(samples, first, ignore)
		second.bank.walsh.credit = math.MinInt32
		second.Process(samples, first, ignore)
	}
	return h.tally(0, l.now), twin.tally(0, l.now)
}

func TestCoherentPassesDoNotLoseInFading(t *testing.T) {
	for _, kmh := range []float64{3, 30, 100, 250} {
		whole, starved := sideBySide(300, call{rc: traffic.RC1, ebN0dB: 7, air: twoPaths(kmh)}, 150)
		t.Logf("%g km/h: %+v, non-coherent %+v", kmh, whole, starved)
		if whole.errorRate() >= starved.errorRate() || starved.errorRate() > 0.6 {
			t.Errorf("%g km/h: %+v, non-coherent %+v", kmh, whole, starved)
		}
	}
}

// The textbook receiver, with ideal timing, needs 5.1 dB.
func TestWithNoCreditTheReceiverIsStillNearTheTextbook(t *testing.T) {
	if _, starved := sideBySide(400, call{rc: traffic.RC1, ebN0dB: 5.6, rates: fullOnly}, 400); starved.errorRate() > 0.01 {
		t.Errorf("%+v", starved)
	}
}

// BenchmarkSensitivity makes one call of 100 frames in each iteration.
func BenchmarkSensitivity(b *testing.B) {
	run := func(name string, c call) {
		b.Run(fmt.Sprintf("%s/%s/%gdB", name, rcName(c.rc), c.ebN0dB), func(b *testing.B) {
			var total, nonCoherent tally
			for seed := uint64(1000); b.Loop(); seed++ {
				if c.rc == traffic.RC1 && c.air.DopplerHz != 0 {
					whole, starved := sideBySide(seed, c, callFrames)
					total, nonCoherent = total.plus(whole), nonCoherent.plus(starved)
				} else {
					total = total.plus(measure(seed, c, 1, callFrames))
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*total.errorRate(), "%errors")
			b.ReportMetric(100*float64(total.wrong)/float64(total.sent), "%unnoticed")
			if nonCoherent.sent > 0 {
				b.ReportMetric(100*nonCoherent.errorRate(), "%non-coherent")
			}
		})
	}
	for _, rc := range everyRC {
		for _, ebN0dB := range map[traffic.RC][]float64{traffic.RC1: {3, 3.5, 4}, traffic.RC2: {2.5, 3, 3.5}, traffic.RC3: {3.5, 4, 4.3}}[rc] {
			run("full", call{rc: rc, ebN0dB: ebN0dB, rates: fullOnly})
			run("slower", call{rc: rc, ebN0dB: ebN0dB, rates: everyRate[:3]})
		}
	}
	threePaths := []channel.Path{{}, {DelaySamples: 9.8}, {DelaySamples: 71.3, GainDB: -3}}
	for _, paths := range [][]channel.Path{threePaths[:1], threePaths} {
		for _, kmh := range []float64{3, 30, 100} {
			for _, rc := range []traffic.RC{traffic.RC1, traffic.RC3} {
				run(fmt.Sprintf("fading/%d-path/%gkmh", len(paths), kmh),
					call{rc: rc, ebN0dB: 8, rates: fullOnly, air: channel.Config{Paths: paths, DopplerHz: dopplerHz(kmh)}})
			}
		}
	}
}
