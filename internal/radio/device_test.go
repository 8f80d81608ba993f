package radio_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/internal/radio/fake"
	"github.com/cdma1x/cdma1x/internal/waveform"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

func TestNothingIsSentWithoutTransmit(t *testing.T) {
	eachRoute(t, func(t *testing.T, route fake.Route) {
		file := must(config.Parse(must(config.TemplateFor(presetOf[route]))))
		board := attach(t, route, &file, fake.Config{})
		var heard int
		r := start(t, cell.Options{Config: file, Duration: 300 * time.Millisecond, Received: func(samples []complex64, _ int64) { heard += len(samples) }})
		if notice := r.awaitKind("radio_notice"); !strings.Contains(notice.Reason, "transmit = true") {
			t.Errorf("%+v", notice)
		}
		r.awaitKind("stopped")
		r.finish()
		if _, err := radio.Calibrate(t.Context(), radio.FromFile(file)); !errors.Is(err, radio.ErrNotTransmitting) {
			t.Errorf("calibrate: %v", err)
		}
		if keyed, _, open := board.State(); keyed || open || heard == 0 {
			t.Errorf("transmitted %v, left open %v, heard %d samples", keyed, open, heard)
		}
	})
}

func TestSettingsReachTheRadio(t *testing.T) {
	const forwardHz, reverseHz, offsetHz = 881.52e6, 836.52e6, 1228800
	eachRoute(t, func(t *testing.T, route fake.Route) {
		file := preset(presetOf[route])
		file.Radio.CorrectionPPM, file.Radio.TrimDAC, file.Radio.FPGAImage = 2, 8100, "hostedxA4.rbf"
		board := attach(t, route, &file, fake.Config{Quirks: []string{"no fpga"}})
		r := must(radio.Open(t.Context(), radio.FromFile(file)))
		defer func() { _ = r.Close() }()
		check := func(name string, way int64, want, within float64) {
			if got := board.Setting(name, way); math.Abs(got-want) > within {
				t.Errorf("%s, direction %d: %.10g, want %.10g", name, way, got, want)
			}
		}
		check("RF", fake.TX, forwardHz+offsetHz-1763, 5)
		check("RF", fake.RX, reverseHz+offsetHz-1673, 5)
		check("gain", fake.TX, file.Radio.TXGainDB, 0)
		check("gain", fake.RX, file.Radio.RXGainDB, 0)
		check("agc", fake.RX, 0, 0)
		check("bandwidth", fake.TX, 5e6, 1e6)
		if route.IsBladeRF() {
			check("trim", fake.RX, 8100, 0)
			check("no fpga", fake.RX, 0, 0)
		} else {
			check("antenna "+file.Radio.TXAntenna, fake.TX, 1, 0)
			check("antenna "+file.Radio.RXAntenna, fake.RX, 1, 0)
		}
	})
}

func TestUnfitRadiosAreRefusedWithTheReason(t *testing.T) {
	for _, c := range []struct {
		route fake.Route
		quirk string
		clock hw.Clock
		want  string
	}{
		{fake.Soapy, "half duplex", hw.Internal, "cannot send while it receives"},
		{fake.Soapy, "no clock", hw.Internal, "timed transmission"},
		{fake.Soapy, "no stamps", hw.Internal, "does not stamp"},
		{fake.UHD, "lo unlocked", hw.Internal, "oscillator did not lock"},
		{fake.UHD, "no stamps", hw.Internal, "does not stamp"},
		{fake.UHD, "coarse rate", hw.Internal, "5000000 samples a second"},
		{fake.Soapy, "coarse rate", hw.Internal, "5000000 samples a second"},
		{fake.BladeRF24, "coarse rate", hw.Internal, "5000000 samples a second"},
		{fake.BladeRF24, "no fpga", hw.Internal, "FPGA is empty"},
		{fake.BladeRF24, "new fpga", hw.Internal, "install libbladeRF 2.6"},
		{fake.BladeRF26, "", hw.GPS, "cannot take its time"},
		{fake.BladeRF26, "", hw.External, "did not lock"},
		{fake.Soapy, "", hw.External, "did not lock"},
		{fake.UHD, "", hw.GPS, "view of the sky"},
	} {
		file := preset(presetOf[c.route])
		file.Radio.Clock, file.Radio.LockTimeout = c.clock, 0.05
		board := attach(t, c.route, &file, fake.Config{Quirks: []string{c.quirk}})
		board.SetLocked(false)
		_, err := radio.Record(t.Context(), radio.FromFile(file), make([]complex64, 4096), 1)
		if _, _, open := board.State(); open || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: left open %v: %v", c, open, err)
		}
	}
}

func TestCalibrateFindsAPlantedDelay(t *testing.T) {
	for _, c := range []struct {
		route  fake.Route
		preset string
		delay  int
	}{{fake.UHD, "b210", 63}, {fake.Soapy, "limesdr", 1}, {fake.BladeRF24, "bladerf", 3001}, {fake.BladeRF26, "bladerf", 82}, {fake.UHD, "x310", 133}} {
		file := preset(c.preset)
		// The chirp arrives 6 dB under the noise.
		board := attach(t, c.route, &file, fake.Config{Delay: c.delay, Age: tenDays, Loop: 0.002})
		got, err := radio.Calibrate(t.Context(), radio.FromFile(file))
		want := float64(c.delay) * 4915200 / file.Radio.SampleRateHz
		t.Logf("%s: planted %.2f, found %.2f", c.preset, want, got.DelaySamples)
		if err != nil || math.Abs(got.DelaySamples-want) > 0.25 || got.Setting() != int(math.Round(want)) {
			t.Errorf("%+v: %+v, %v", c, got, err)
		}
		checkOff(t, board)
	}
	file := preset("bladerf")
	attach(t, fake.BladeRF24, &file, fake.Config{Loop: 1e-9})
	if got, err := radio.Calibrate(t.Context(), radio.FromFile(file)); err == nil || !strings.Contains(err.Error(), "attenuation") {
		t.Errorf("with no cable: %+v, %v", got, err)
	}
}

func TestRhoThroughEachDriverWithALeakingOscillator(t *testing.T) {
	rho := func(route fake.Route, file config.File) float64 {
		attach(t, route, &file, fake.Config{Age: tenDays, Loop: 0.5, Leak: 0.08})
		shape := waveform.Cell{PilotPN: file.Cell.PilotPN}
		pilot := waveform.Pilot(shape)
		vec.Scale(pilot, pilot, 0.25)
		capture := must(radio.Record(t.Context(), radio.FromFile(file).Looped(), pilot, waveform.BlockSamples))
		quality := must(waveform.Measure(capture.Samples, capture.At, shape))
		t.Logf("%s at %.0f S/s, LO offset %.0f Hz: rho %.5f", route, file.Radio.SampleRateHz, file.Radio.LOOffsetHz, quality.Rho)
		return quality.Rho
	}
	for _, route := range fake.Routes {
		if got := rho(route, preset(presetOf[route])); got < 0.97 {
			t.Errorf("%s: rho %v", route, got)
		}
	}
	if got := rho(fake.UHD, preset("x310")); got < 0.97 {
		t.Errorf("resampled: rho %v", got)
	}
	centred := preset("bladerf")
	if centred.Radio.LOOffsetHz = 0; rho(fake.BladeRF24, centred) > 0.95 {
		t.Error("the leak does no harm even with no offset, so this test shows nothing")
	}
}

func TestOverdriveSaturatesAndIsCounted(t *testing.T) {
	file := preset("bladerf")
	file.Radio.LOOffsetHz = 0
	attach(t, fake.BladeRF26, &file, fake.Config{Loop: 1.2})
	pattern := make([]complex64, 4096)
	for i := range pattern {
		pattern[i] = 3
	}
	capture := must(radio.Record(t.Context(), radio.FromFile(file).Looped(), pattern, 4096))
	// The loop turns the phase by a quarter. Wrapping would turn the sign.
	if faults := capture.Status.Faults; imag(capture.Samples[100]) < 0.99 || faults[radio.ClippedTX] < 4096 || faults[radio.ClippedRX] < 4096 {
		t.Errorf("%v came back, with faults %v", capture.Samples[100], faults)
	}
}

func TestNothingIsAllocatedForABlock(t *testing.T) {
	file := preset("x310")
	file.Radio.Driver = config.Soapy // so that the mixer runs too
	opened := must(radio.Open(t.Context(), radio.FromFile(file).InSoftware()))
	defer func() { _ = opened.Close() }()
	r, samples := &radio.Meter{Radio: opened}, make([]complex64, 12288)
	if allocations := testing.AllocsPerRun(100, func() {
		_, at, err := r.Read(samples)
		if err != nil || r.Write(samples, at+sdr.Timestamp(4*len(samples))) != nil {
			t.Fail()
		}
	}); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
