package vec_test

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

func BenchmarkKernels(b *testing.B) {
	const n = 1024
	random := newRandom()
	x, y, dst, words := make([]complex64, n), make([]complex64, n), make([]complex64, n), make([]int16, 2*n)
	copy(x, samples(random, n))
	copy(y, samples(random, n))
	taps := floats(random, 48)
	fir, interpolator, rotator := vec.NewFIR(taps), vec.NewInterpolator(taps), vec.NewRotator(0.01)
	for _, kernel := range []struct {
		name string
		run  func()
	}{
		{"FIR48", func() { fir.Filter(dst, x) }},
		{"Interpolate48", func() { interpolator.Interpolate(dst, x[:n/4]) }},
		{"Mul", func() { vec.Mul(dst, x, y) }},
		{"Dot", func() { vec.Dot(x, y) }},
		{"Energy", func() { vec.Energy(x) }},
		{"AddScaled", func() { vec.AddScaled(dst, x, 1i) }},
		{"Rotate", func() { rotator.Rotate(dst, x) }},
		{"RotateAdd", func() { rotator.Add(dst, x, 1, 1e-4) }},
		{"ToInt16", func() { vec.ToInt16(words, x, 1000) }},
		{"FromInt16", func() { vec.FromInt16(dst, words, 0.001) }},
	} {
		b.Run(kernel.name, func(b *testing.B) { isatest.Benchmark(b, n, "output", kernel.run) })
	}
	b.Run("Hadamard64", func(b *testing.B) {
		isatest.Benchmark(b, 2*n/64, "block", func() { vec.Hadamard64(vec.Floats(dst), vec.Floats(x)) })
	})
}
