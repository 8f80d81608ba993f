//go:build unix

package vec

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		samples := func(n int) []complex64 { return isatest.Make[complex64](f, n) }
		for n := range 200 {
			dst, a, b, words := samples(n), samples(n), samples(n), isatest.Make[int16](f, 2*n)
			Mul(dst, a, b)
			MulConj(dst, a, b)
			Dot(a, b)
			Energy(a)
			Scale(dst, a, 1)
			AddScaled(dst, a, 1)
			rotateFast(dst, a, b, 1)
			rotateAddFast(dst, a, b, 1, 1)
			ToInt16(words, a, 1)
			FromInt16(dst, words, 1)
			SumAbs(Floats(a))
			if n%32 == 0 {
				Hadamard64(Floats(dst), Floats(a))
			}
			for _, taps := range []int{1 + n%13, 48} {
				src := samples(n + taps - 1)
				Correlate(dst, src, isatest.Make[float32](f, taps))
				interpolateFast(samples(4*n), src, isatest.Make[[8]float32](f, taps))
			}
		}
	})
}
