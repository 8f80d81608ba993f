package fft

import (
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cdma1x/cdma1x/sdr/channel"
)

func TestTransformMatchesGonum(t *testing.T) {
	var src, got Period
	channel.NewNoise(1).Add(src[:], 1)
	want := make([]complex128, len(src))
	for i, value := range src {
		want[i] = complex128(value)
	}
	fourier.CoefficientsRadix2(want)
	Transform(&got, &src)
	for k := range want {
		if cmplx.Abs(want[k]-complex128(got[k])) > 1e-3 { // of about 180
			t.Fatalf("bin %d is %v, want %v", k, got[k], want[k])
		}
	}
}
