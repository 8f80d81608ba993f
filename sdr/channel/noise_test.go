package channel

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/sdr/isa"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

func TestNoiseIsTheSameOnEveryInstructionSetAndInAnyPieces(t *testing.T) {
	restore := isa.Use(isa.Go)
	want := noise(9, 100000)
	restore()
	vec.Scale(want, want, 3)
	isatest.Each(t, func(t *testing.T) {
		got, source := make([]complex64, len(want)), NewNoise(9)
		for piece := range slices.Chunk(got, 777) {
			source.Add(piece, 9)
		}
		expectClose(t, got, want, 2e-5)
	})
}

func TestBoxMullerParts(t *testing.T) {
	for x := 1.0; x < 1<<32; x = min(x*1.01+1, x+1e6) {
		for _, word := range []uint32{uint32(x), -uint32(x)} {
			if got, want := float64(exponential(word)), -math.Log(float64(word>>1|1)/(1<<31)); got < 0 || math.Abs(got-want) > 3e-6 {
				t.Fatalf("exponential(%#x) = %v, want %v", word, got, want)
			}
			cos, sin := direction(word)
			if cmplx.Abs(complex128(complex(cos, sin))-turn(float64(word)/(1<<32))) > 1e-4 {
				t.Fatalf("direction(%#x) = %v, %v", word, cos, sin)
			}
		}
	}
}

func TestNoiseIsGaussianOutToItsTails(t *testing.T) {
	const n, bins = 1 << 23, 44 // a quarter of a standard deviation each
	var counts [2][bins]float64
	samples := noise(1, n)
	for i, x := range vec.Floats(samples) {
		counts[i%2][max(0, min(bins-1, int(float64(x)*math.Sqrt2*4+bins/2)))]++
	}
	for part := range counts {
		for bin, got := range counts[part] {
			low := float64(bin-bins/2) / 4
			want := n * (distuv.UnitNormal.CDF(low+0.25) - distuv.UnitNormal.CDF(low))
			if math.Abs(got-want) > 4.5*math.Sqrt(want)+1 {
				t.Errorf("part %d: %v values from %v deviations, want %.1f", part, got, low, want)
			}
		}
	}
	if power := vec.Energy(samples) / n; math.Abs(power-1) > 4/math.Sqrt(n) {
		t.Errorf("power %v", power)
	}
}

// A period, or a likeness between lanes, parts or seeds, would show at some lag.
func TestNoiseIsUncorrelatedAtEveryLag(t *testing.T) {
	const n = 1 << 18
	spectrum := func(seed uint64) []complex128 {
		wide := make([]complex128, n)
		for i, x := range noise(seed, n) {
			wide[i] = complex128(x)
		}
		return fourier.CoefficientsRadix2(wide)
	}
	a, b := spectrum(0), spectrum(1)
	for name, product := range map[string]func(i int) complex128{
		"itself":        func(i int) complex128 { return a[i]*cmplx.Conj(a[i]) - n },
		"its conjugate": func(i int) complex128 { return a[i] * a[(n-i)%n] / math.Sqrt2 },
		"the next seed": func(i int) complex128 { return a[i] * cmplx.Conj(b[i]) },
	} {
		products := make([]complex128, n)
		for i := range products {
			products[i] = product(i)
		}
		for lag, sum := range fourier.SequenceRadix2(products) {
			if deviations := cmplx.Abs(sum) / n / math.Sqrt(n); deviations > 4.5 {
				t.Fatalf("correlation with %s at lag %d is %.1f standard deviations", name, lag, deviations)
			}
		}
	}
}

func BenchmarkNoise(b *testing.B) {
	source, dst := NewNoise(1), make([]complex64, 6144)
	isatest.Benchmark(b, len(dst), "sample", func() { source.Add(dst, 1) })
}
