package vec_test

import (
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Every instruction set, plain Go included, is held to the same definition in float64.

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// floats and samples start at a random alignment.
func floats(random *rand.Rand, n int) []float32 {
	skip := random.IntN(8)
	values := make([]float32, skip+n)[skip:]
	for i := range values {
		values[i] = float32(random.NormFloat64())
	}
	return values
}

func samples(random *rand.Rand, n int) []complex64 {
	skip := random.IntN(4)
	values := make([]complex64, skip+n)[skip:]
	copy(vec.Floats(values), floats(random, 2*n))
	return values
}

// fenced returns a destination whose neighbours must be intact when the test ends.
func fenced[T complex64 | float32 | int16](t *testing.T, initial []T) []T {
	const fence, mark = 33, 12345
	all := slices.Repeat([]T{mark}, len(initial)+2*fence)
	t.Cleanup(func() {
		for i := range fence {
			if all[i] != mark || all[len(all)-1-i] != mark {
				t.Fatalf("a kernel wrote outside its %d elements", len(initial))
			}
		}
	})
	copy(all[fence:], initial)
	return all[fence:][:len(initial)]
}

func eachLength(t *testing.T, f func(t *testing.T, random *rand.Rand, n int)) {
	isatest.Each(t, func(t *testing.T) {
		random := newRandom()
		for n := range 70 {
			f(t, random, n)
		}
		for _, n := range []int{511, 512, 513, 1024, 1025, 2999} {
			f(t, random, n)
		}
	})
}

func expect(t *testing.T, what string, got []complex64, tolerance float64, want func(i int) complex128) {
	t.Helper()
	for i, x := range got {
		if !(cmplx.Abs(complex128(x)-want(i)) <= tolerance) {
			t.Fatalf("%s: element %d of %d is %v, want %v", what, i, len(got), x, want(i))
		}
	}
}

func TestElementwise(t *testing.T) {
	const gain = 0.75 - 1.5i
	eachLength(t, func(t *testing.T, random *rand.Rand, n int) {
		a, b := samples(random, n), samples(random, n)
		for name, c := range map[string]struct {
			run  func(dst, a []complex64)
			want func(a, b complex128) complex128
		}{
			"Mul":       {func(dst, a []complex64) { vec.Mul(dst, a, b) }, func(a, b complex128) complex128 { return a * b }},
			"MulConj":   {func(dst, a []complex64) { vec.MulConj(dst, a, b) }, func(a, b complex128) complex128 { return a * cmplx.Conj(b) }},
			"Scale":     {func(dst, a []complex64) { vec.Scale(dst, a, gain) }, func(a, _ complex128) complex128 { return a * gain }},
			"AddScaled": {func(dst, _ []complex64) { vec.AddScaled(dst, b, gain) }, func(a, b complex128) complex128 { return a + b*gain }},
		} {
			want := func(i int) complex128 { return c.want(complex128(a[i]), complex128(b[i])) }
			apart, inPlace := fenced(t, a), fenced(t, a)
			c.run(apart, a)
			c.run(inPlace, inPlace)
			expect(t, name, apart, 1e-5, want)
			expect(t, name+" in place", inPlace, 1e-5, want)
		}
	})
}

func TestSums(t *testing.T) {
	eachLength(t, func(t *testing.T, random *rand.Rand, n int) {
		a, b := samples(random, n), samples(random, n)
		var want [4]complex128
		for i := range a {
			x, y := complex128(a[i]), complex128(b[i])
			want[0] += x * y
			want[1] += x * cmplx.Conj(y)
			want[2] += x * cmplx.Conj(x)
			want[3] += complex(math.Abs(real(x))+math.Abs(imag(x)), 0)
		}
		got := []complex64{vec.Dot(a, b), vec.DotConj(a, b), complex(float32(vec.Energy(a)), 0), complex(vec.SumAbs(vec.Floats(a)), 0)}
		expect(t, "Dot, DotConj, Energy, SumAbs", got, 3e-6*float64(n), func(i int) complex128 { return want[i] })
	})
}

func TestConversions(t *testing.T) {
	inf := float32(math.Inf(1))
	awkward := []float32{inf, -inf, inf - inf, 1e30, -1e30, 0.5 / 16384, 1.5 / 16384, -2.5 / 16384, 2, -2}
	eachLength(t, func(t *testing.T, random *rand.Rand, n int) {
		src := samples(random, n)
		parts := vec.Floats(src)
		for range n / 2 {
			parts[random.IntN(len(parts))] = awkward[random.IntN(len(awkward))]
		}
		words := fenced(t, make([]int16, 2*n))
		vec.ToInt16(words, src, 16384)
		for i, x := range parts {
			want := max(-32767, min(32767, math.RoundToEven(float64(x)*16384)))
			if math.IsNaN(want) {
				want = 0
			}
			if float64(words[i]) != want {
				t.Fatalf("%v became %d, want %v", x, words[i], want)
			}
		}
		back := fenced(t, src)
		vec.FromInt16(back, words, 0.25)
		expect(t, "FromInt16", back, 0, func(i int) complex128 { return complex(float64(words[2*i])/4, float64(words[2*i+1])/4) })
	})
}

func TestHadamard64(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		for blocks := range 4 {
			src := floats(newRandom(), 64*blocks)
			apart, inPlace := fenced(t, make([]float32, len(src))), fenced(t, src)
			vec.Hadamard64(apart, src)
			vec.Hadamard64(inPlace, inPlace)
			for i, got := range apart {
				var want float64
				for n, x := range src[i&^63:][:64] {
					want += float64(x) * float64(1-2*(bits.OnesCount(uint(i&n))&1))
				}
				if !(math.Abs(float64(got)-want) < 1e-5) || inPlace[i] != got {
					t.Fatalf("output %d is %v, in place %v, want %v", i, got, inPlace[i], want)
				}
			}
		}
	})
}

func turn(cycles float64) complex128 { return cmplx.Rect(1, 2*math.Pi*cycles) }

func TestRotator(t *testing.T) {
	const gain, slope = 0.5 + 1i, 0.001 - 0.0005i
	eachLength(t, func(t *testing.T, random *rand.Rand, n int) {
		frequency, src, old := random.Float64()-0.5, samples(random, n), samples(random, n)
		r := vec.NewRotator(frequency)
		r.SetPhase(0.1)
		dst := fenced(t, src)
		r.Rotate(dst, dst)
		expect(t, "Rotate", dst, 1e-5, func(i int) complex128 { return complex128(src[i]) * turn(0.1+frequency*float64(i)) })

		r.Skip(7)
		r.SetFrequency(-0.01)
		dst = fenced(t, old)
		r.Add(dst, src, gain, slope)
		expect(t, "Add", dst, 1e-5, func(i int) complex128 {
			phase := 0.1 + frequency*float64(n+7) - 0.01*float64(i)
			return complex128(old[i]) + complex128(src[i])*turn(phase)*(gain+slope*complex(float64(i), 0))
		})
	})
}

func TestRotatorKeepsPhaseForADay(t *testing.T) {
	r := vec.NewRotator(300.0 / 4915200)
	for range 86400 {
		r.Skip(4915200)
	}
	got := []complex64{1}
	r.Rotate(got, got)
	expect(t, "phase", got, 1e-6, func(int) complex128 { return 1 })
}

func TestWrongLengthsPanic(t *testing.T) {
	long, short := make([]complex64, 64), make([]complex64, 63)
	for name, f := range map[string]func(){
		"Mul":         func() { vec.Mul(long, long, short) },
		"MulConj":     func() { vec.MulConj(long, short, long) },
		"Dot":         func() { vec.Dot(long, short) },
		"Scale":       func() { vec.Scale(long, short, 1) },
		"AddScaled":   func() { vec.AddScaled(long, short, 1) },
		"ToInt16":     func() { vec.ToInt16(make([]int16, 128), short, 1) },
		"FromInt16":   func() { vec.FromInt16(long, make([]int16, 64), 1) },
		"Hadamard64":  func() { vec.Hadamard64(vec.Floats(short), vec.Floats(short)) },
		"Correlate":   func() { vec.Correlate(short, long, []float32{1, 2, 3}) },
		"Filter":      func() { vec.NewFIR([]float32{1}).Filter(short, long) },
		"Interpolate": func() { vec.NewInterpolator([]float32{1}).Interpolate(long, long) },
		"Rotate":      func() { vec.NewRotator(0).Rotate(long, short) },
		"Add":         func() { vec.NewRotator(0).Add(long, short, 1, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			f()
		})
	}
}

func TestArgumentsStayOnTheStack(t *testing.T) {
	taps := floats(newRandom(), 48)
	fir, interpolator, rotator := vec.NewFIR(taps), vec.NewInterpolator(taps), vec.NewRotator(0.1)
	isatest.Each(t, func(t *testing.T) {
		allocations := testing.AllocsPerRun(5, func() {
			var a, b [64]complex64
			var words [128]int16
			vec.Mul(a[:], a[:], b[:])
			vec.AddScaled(a[:], b[:], vec.Dot(a[:], b[:]))
			vec.ToInt16(words[:], a[:], float32(vec.Energy(a[:]))+vec.SumAbs(vec.Floats(a[:])))
			vec.FromInt16(a[:], words[:], 1)
			vec.Hadamard64(vec.Floats(a[:]), vec.Floats(b[:]))
			fir.Filter(a[:], b[:])
			interpolator.Interpolate(a[:], b[:16])
			rotator.Rotate(a[:], b[:])
			rotator.Add(a[:], b[:], 1, 0)
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}
