package waveform

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

var today = systime.FromTime(time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)).Floor(systime.Slot)

func through(t *testing.T, samples []complex64, config channel.Config) []complex64 {
	config.SampleRate = float64(systime.SampleRate)
	path, err := channel.New(config)
	if err != nil {
		t.Fatal(err)
	}
	out := make([]complex64, len(samples))
	path.Add(out, samples)
	return out
}

func TestPilotIsFittedInTimeAndFrequency(t *testing.T) {
	for _, cell := range []Cell{{PilotPN: 168}, {PilotPN: 511, Equaliser: true}} {
		const from = 5003
		heard := through(t, Pilot(cell), channel.Config{DelaySamples: 37.3, FreqHz: -210})
		got, err := Measure(heard[from:], today.Samples()+from, cell)
		if err != nil || got.Rho < 0.999 || math.Abs(got.DelaySamples-37.3) > 0.05 || math.Abs(got.FreqHz+210) > 1 {
			t.Errorf("%+v: rho %v, delay %v, %v Hz, %v", cell, got.Rho, got.DelaySamples, got.FreqHz, err)
		}
	}
}

// Rho is S/(S+N), so known noise and a known echo have known answers.
func TestRhoFallsAsTheorySays(t *testing.T) {
	cell := Cell{PilotPN: 168}
	noisy := Pilot(cell)
	channel.NewNoise(1).Add(noisy, 0.1*systime.SamplesPerChip) // 10 dB down in the channel
	echoed := through(t, Pilot(cell), channel.Config{Paths: []channel.Path{{}, {DelaySamples: 40, GainDB: -6}}})
	for _, c := range []struct {
		samples []complex64
		want    float64
	}{{noisy, 1 / 1.1}, {echoed, 1 / 1.251}} {
		if got, err := Measure(c.samples, today.Samples(), cell); err != nil || math.Abs(got.Rho-c.want) > 0.008 {
			t.Errorf("rho %v, want %v: %v", got.Rho, c.want, err)
		}
	}
}

type zeros struct{}

func (zeros) SyncFrame(systime.Chips) uint32    { return 0x9e3779b9 }
func (zeros) PagingFrame(systime.Chips, []byte) {}

func TestCodeDomainShowsTheTestModel(t *testing.T) {
	modulator, err := forward.NewModulator(forward.Config{PilotPN: 168, PCN: 5}, zeros{})
	if err != nil {
		t.Fatal(err)
	}
	samples := make([]complex64, systime.HalfFrame.Samples())
	modulator.Modulate(samples, today)
	got, err := Measure(samples, today.Samples(), Cell{PilotPN: 168})
	if err != nil || math.Abs(got.DelaySamples) > 0.05 {
		t.Fatalf("%v samples late: %v", got.DelaySamples, err)
	}
	want := map[int]float64{0: -3.38, 5: -3.64, 32: -9.66} // 20%, 18.82% and 4.71%
	for code, db := range got.CodePowerDB {
		if share, active := want[code]; active && math.Abs(db-share) > 0.05 || !active && db > -45 {
			t.Errorf("code %d has %.2f dB", code, db)
		}
	}
}

func TestNoiseSilenceAndScrapsHaveNoPilot(t *testing.T) {
	samples := make([]complex64, BlockSamples)
	for range 2 {
		if _, err := Measure(samples, 0, Cell{}); !errors.Is(err, ErrNoPilot) {
			t.Errorf("got %v", err)
		}
		channel.NewNoise(1).Add(samples, 1)
	}
	if _, err := Measure(samples[1:], 0, Cell{}); err == nil {
		t.Error("a short block was measured")
	}
}

func TestSpectrumPlacesAndWeighsATone(t *testing.T) {
	tone := func(cycles float64) []complex64 {
		samples := make([]complex64, 4096)
		for i := range samples {
			samples[i] = complex64(cmplx.Rect(0.1, 2*math.Pi*cycles*float64(i)))
		}
		return samples
	}
	if spectrum := Spectrum(tone(-0.25), 64); slices.Index(spectrum, slices.Max(spectrum)) != 16 {
		t.Errorf("%.0f", spectrum)
	}
	if in, out := ChannelPowerDBFS(tone(0.05)), ChannelPowerDBFS(tone(0.25)); math.Abs(in+20) > 0.01 || out > -90 {
		t.Errorf("%v dB in the channel, and %v from outside it", in, out)
	}
}
