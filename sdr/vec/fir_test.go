package vec_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mjibson/go-dsp/fft"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

var tapCounts = []int{1, 2, 7, 8, 9, 16, 23, 24, 31, 48, 49, 1100}

// convolve is go-dsp's convolution of the taps with src, spread out by zeros.
func convolve(src []complex64, spread int, taps []float32) []complex128 {
	x, h := make([]complex128, 1<<14), make([]complex128, 1<<14)
	for i, sample := range src {
		x[spread*i] = complex128(sample)
	}
	for i, tap := range taps {
		h[i] = complex(float64(tap), 0)
	}
	return fft.Convolve(x, h)
}

// inPieces cuts 0 to n into pieces both shorter and longer than the kernels' blocks.
func inPieces(random *rand.Rand, n int, f func(from, to int)) {
	for from := 0; from < n; {
		to := min(n, from+random.IntN([]int{5, 70, 70, 1500}[random.IntN(4)]))
		f(from, to)
		from = to
	}
}

func TestFIRAgainstGoDSP(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		random := newRandom()
		for _, count := range tapCounts {
			taps, src := floats(random, count), samples(random, 5001)
			want, fir := convolve(src, 1, taps), vec.NewFIR(taps)
			dst := fenced(t, make([]complex64, len(src)))
			fir.Filter(dst, src)
			expect(t, "at once", dst, 2e-6*float64(count), func(i int) complex128 { return want[i] })

			fir.Reset()
			copy(dst, src)
			inPieces(random, len(src), func(from, to int) { fir.Filter(dst[from:to], dst[from:to]) })
			expect(t, "in place", dst, 2e-6*float64(count), func(i int) complex128 { return want[i] })
		}
	})
}

func TestInterpolatorAgainstGoDSP(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		random := newRandom()
		for _, count := range tapCounts {
			taps, src := floats(random, count), samples(random, 3001)
			want, interpolator := convolve(src, 4, taps), vec.NewInterpolator(taps)
			dst := fenced(t, make([]complex64, 4*len(src)))
			interpolator.Interpolate(dst, src)
			expect(t, "at once", dst, 2e-6*float64(count), func(i int) complex128 { return want[i] })

			interpolator.Reset()
			clear(dst)
			inPieces(random, len(src), func(from, to int) { interpolator.Interpolate(dst[4*from:4*to], src[from:to]) })
			expect(t, "in pieces", dst, 2e-6*float64(count), func(i int) complex128 { return want[i] })
		}
	})
}
