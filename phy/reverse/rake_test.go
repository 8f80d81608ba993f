package reverse

import (
	"math"
	"testing"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/resample"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// dopplerHz is the greatest Doppler shift at 850 MHz.
func dopplerHz(kmh float64) float64 { return kmh / 3.6 * 850e6 / 299792458 }

// twoPaths are equal, 2 µs apart, and fade at the given speed.
func twoPaths(kmh float64) channel.Config {
	return channel.Config{Paths: []channel.Path{{}, {DelaySamples: 9.8}}, DopplerHz: dopplerHz(kmh)}
}

func TestCombiningBeatsTheBestSingleFinger(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := newLink(20)
		both := l.dial(call{rc: rc, ebN0dB: 8, rates: fullOnly, air: twoPaths(30)})
		single := &handset{sent: both.sent}
		config := both.channel.config
		config.Fingers, config.Sink = 1, single
		if err := l.receiver.Open(must(NewChannel(config))); err != nil {
			t.Fatal(err)
		}
		l.run(150)
		combined, alone := both.tally(0, l.now), single.tally(0, l.now)
		t.Logf("combined %+v, alone %+v", combined, alone)
		if combined.errorRate() > alone.errorRate()/3 || alone.errorRate() > 0.7 {
			t.Errorf("combined %+v, alone %+v", combined, alone)
		}
	})
}

func TestFingersComeAndGoWithThePaths(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := newLink(21)
		h := l.dial(call{rc: rc, ebN0dB: 12, air: channel.Config{DelaySamples: 100}})
		for _, delays := range [][]float64{{60}, {60, 0}, {60, 0, 130.5}, {130.5}, {130.5, 215}} {
			h.air.Paths = nil
			for _, delay := range delays {
				h.air.Paths = append(h.air.Paths, channel.Path{DelaySamples: delay})
			}
			h.move(h.air)
			if l.run(60); h.last().Fingers != len(delays) {
				t.Errorf("%d fingers on the paths at %v", h.last().Fingers, delays)
			}
			if got := decibels(float64(h.last().EbNt)); math.Abs(got-12) > 1.5 {
				t.Errorf("the paths at %v add up to %.1f dB", delays, got)
			}
		}
		if got := h.tally(0, l.now); got.errorRate() > 0.02 {
			t.Errorf("%+v", got)
		}
	})
}

func TestClockAndFrequencyDriftAreFollowed(t *testing.T) {
	const frames, hzEachFrame = 100, 3
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		for _, ppm := range map[traffic.RC][]float64{traffic.RC1: {-8, 8}, traffic.RC2: {8}, traffic.RC3: {-8}}[rc] {
			l := newLink(22)
			h := l.dial(call{rc: rc, ebN0dB: 6, air: channel.Config{DelaySamples: 300, FreqHz: -200}})
			rate := float64(systime.SampleRate)
			clock := must(resample.New(resample.Config{InputRate: rate, OutputRate: rate * (1 + ppm/1e6), PassbandHz: 750e3}))
			rotator, at := vec.NewRotator(0), today.Samples()
			var drifted []complex64
			for group := range frames * frameGroups {
				samples, _ := l.group()
				rotator.SetFrequency(hzEachFrame * float64(group) / float64(frameGroups) / rate)
				rotator.Rotate(samples, samples)
				drifted = clock.Process(drifted[:0], samples)
				l.receiver.Process(drifted, at, ignore)
				at += int64(len(drifted))
			}
			r, got := h.last(), h.tally(0, l.now)
			delay := 75 + ppm/1e6*float64(r.Start+systime.Frame/2-today)
			if got.errorRate() > 0.01 || math.Abs(r.DelayChips-delay) > 0.2 || math.Abs(r.FreqHz+200-frames*hzEachFrame) > 50 {
				t.Errorf("%g ppm: %+v, ending at %.2f chips (want %.2f) and %.0f Hz", ppm, got, r.DelayChips, delay, r.FreqHz)
			}
		}
	})
}
