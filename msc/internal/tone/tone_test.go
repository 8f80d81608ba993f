package tone

import (
	"math"
	"math/cmplx"
	"testing"
)

func level(x []int16, hertz float64) float64 {
	var sum complex128
	for n, v := range x {
		sum += cmplx.Rect(float64(v), 2*math.Pi*hertz*float64(n)/8000)
	}
	return 20 * math.Log10(2*cmplx.Abs(sum)/float64(len(x))/zeroDBm0)
}

func TestFrequenciesAndLevels(t *testing.T) {
	// G.711's digital milliwatt, decoded, is 0 dBm0 by definition.
	if got := level([]int16{-8828, -20860, -20860, -8828, 8828, 20860, 20860, 8828}, 1000); math.Abs(got) > 0.05 {
		t.Errorf("the digital milliwatt measures %.2f dBm0", got)
	}
	if got := level(Test(), 1004); math.Abs(got+16) > 0.05 {
		t.Errorf("the test tone is at %.2f dBm0", got)
	}
	for key, pair := range map[byte][2]float64{'1': {697, 1209}, '6': {770, 1477}, '8': {852, 1336}, '0': {941, 1336}, '#': {941, 1477}} {
		for _, hertz := range pair {
			if got := level(Key(key)[:800], hertz); math.Abs(got+10) > 0.3 {
				t.Errorf("key %c has %.1f dBm0 at %v Hz", key, got, hertz)
			}
		}
	}
	if Key('x') != nil {
		t.Error("x has tones")
	}
}
