package reverse_test

import (
	"math"
	"testing"

	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/resample"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// twoPaths are equal, 2 µs apart, and fade at the given speed.
func twoPaths(kmh float64) channel.Config {
	return channel.Config{Paths: []channel.Path{{}, {DelaySamples: 9.8}}, DopplerHz: uplink.DopplerHz(kmh)}
}

func TestCombiningBeatsTheBestSingleFinger(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := uplink.NewLink(20)
		both := l.Dial(uplink.Call{RC: rc, EbN0dB: 8, Rates: uplink.FullRate, Air: twoPaths(30)})
		single := both.Twin(l.Receiver, 1)
		l.Run(150)
		combined, alone := both.Tally(0, l.Now), single.Tally(0, l.Now)
		t.Logf("combined %+v, alone %+v", combined, alone)
		if combined.ErrorRate() > alone.ErrorRate()/3 || alone.ErrorRate() > 0.7 {
			t.Errorf("combined %+v, alone %+v", combined, alone)
		}
	})
}

func TestFingersComeAndGoWithThePaths(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		l := uplink.NewLink(21)
		h := l.Dial(uplink.Call{RC: rc, EbN0dB: 12, Air: channel.Config{DelaySamples: 100}})
		for _, delays := range [][]float64{{60}, {60, 0}, {60, 0, 130.5}, {130.5}, {130.5, 215}} {
			h.Air.Paths = nil
			for _, delay := range delays {
				h.Air.Paths = append(h.Air.Paths, channel.Path{DelaySamples: delay})
			}
			h.Move(h.Air)
			if l.Run(60); last(h).Fingers != len(delays) {
				t.Errorf("%d fingers on the paths at %v", last(h).Fingers, delays)
			}
			if got := decibels(float64(last(h).EbNt)); math.Abs(got-12) > 1.5 {
				t.Errorf("the paths at %v add up to %.1f dB", delays, got)
			}
		}
		if got := h.Tally(0, l.Now); got.ErrorRate() > 0.02 {
			t.Errorf("%+v", got)
		}
	})
}

func TestClockAndFrequencyDriftAreFollowed(t *testing.T) {
	const frames, hzEachFrame = 100, 3
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		for _, ppm := range map[traffic.RC][]float64{traffic.RC1: {-8, 8}, traffic.RC2: {8}, traffic.RC3: {-8}}[rc] {
			l := uplink.NewLink(22)
			h := l.Dial(uplink.Call{RC: rc, EbN0dB: 6, Air: channel.Config{DelaySamples: 300, FreqHz: -200}})
			rate := float64(systime.SampleRate)
			clock := must(resample.New(resample.Config{InputRate: rate, OutputRate: rate * (1 + ppm/1e6), PassbandHz: 750e3}))
			rotator, at := vec.NewRotator(0), uplink.LinkStart.Samples()
			var drifted []complex64
			for group := range frames * frameGroups {
				samples, _ := l.Group()
				rotator.SetFrequency(hzEachFrame * float64(group) / float64(frameGroups) / rate)
				rotator.Rotate(samples, samples)
				drifted = clock.Process(drifted[:0], samples)
				l.Receiver.Process(drifted, at, ignore)
				at += int64(len(drifted))
			}
			r, got := last(h), h.Tally(0, l.Now)
			delay := 75 + ppm/1e6*float64(r.Start+systime.Frame/2-uplink.LinkStart)
			if got.ErrorRate() > 0.01 || math.Abs(r.DelayChips-delay) > 0.2 || math.Abs(r.FreqHz+200-frames*hzEachFrame) > 50 {
				t.Errorf("%g ppm: %+v, ending at %.2f chips (want %.2f) and %.0f Hz", ppm, got, r.DelayChips, delay, r.FreqHz)
			}
		}
	})
}
