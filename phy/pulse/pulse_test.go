package pulse_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func Example() {
	shape := pulse.Centred()
	fmt.Println(len(shape.Taps), "taps peak at", slices.Index(shape.Taps, slices.Max(shape.Taps)), "after", shape.Delay, "chips")
	// Output: 56 taps peak at 28 after 7 chips
}

func TestVectors(t *testing.T) {
	var vectors struct {
		Filter struct {
			Taps []float32 `json:"first_24_taps"`
		} `json:"baseband_filter"`
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	taps := pulse.Taps()
	firstHalf := slices.Clone(taps[:24])
	slices.Reverse(taps)
	if len(taps) != 48 || !slices.Equal(firstHalf, vectors.Filter.Taps) || !slices.Equal(taps[:24], firstHalf) {
		t.Errorf("got %v", taps)
	}
}

// response returns the gain at hz relative to that at 0, with a delay taken out.
func response(taps []float32, delaySamples, hz float64) complex128 {
	var sum, dc complex128
	for n, tap := range taps {
		sum += cmplx.Rect(float64(tap), -2*math.Pi*hz/float64(systime.SampleRate)*(float64(n)-delaySamples))
		dc += complex(float64(tap), 0)
	}
	return sum / dc
}

func TestShapesKeepTheStandardsResponse(t *testing.T) {
	for name, test := range map[string]struct {
		shape pulse.Shape
		phase func(hz float64) float64
	}{
		"centred": {pulse.Centred(), func(float64) float64 { return 0 }},
		"equalised": {pulse.Equalised(), func(hz float64) float64 {
			return -2*math.Atan2(1.36*hz*315e3, 315e3*315e3-hz*hz) + 2*math.Pi*hz*1.7/1228800
		}},
	} {
		taps, delay := test.shape.Taps, test.shape.Delay.Samples()
		if peak := slices.Index(taps, slices.Max(taps)); int64(peak) != delay {
			t.Errorf("%s: peaks at %d, want %d", name, peak, delay)
		}
		for hz := 0.0; hz < float64(systime.SampleRate)/2; hz += 5e3 {
			got := response(taps, float64(delay), hz)
			want := response(pulse.Taps(), 23.5, hz) * cmplx.Rect(1, test.phase(hz))
			if hz <= 740e3 && cmplx.Abs(got-want) > 1e-3 {
				t.Errorf("%s: %v at %v Hz, want %v", name, got, hz, want)
			}
			if hz >= 740e3 && cmplx.Abs(got) > 0.01 {
				t.Errorf("%s: only %.1f dB down at %v Hz", name, -20*math.Log10(cmplx.Abs(got)), hz)
			}
		}
	}
}
