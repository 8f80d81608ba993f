package main

import . "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"

const (
	lanes       = 4 // of 32 bits
	sampleBytes = 8
)

// samples is four complex numbers.
type samples struct{ re, im V }

// newSamples can be stored.
func newSamples() samples {
	parts := Consecutive(2)
	return samples{parts[0], parts[1]}
}

// nextSamples loads four complex64 and moves past them.
func nextSamples(from R) samples {
	parts := from.Deal(2, S4)
	return samples{parts[0], parts[1]}
}

// put stores four complex64 and moves past them.
func (z samples) put(to R) { to.Interleave(S4, z.re, z.im) }

func samplesArg(name string) samples {
	re, im := ComplexArg(name)
	return samples{re, im}
}

func (z samples) times(w samples) samples { return z.product(w, Fmls, Fmla) }

func (z samples) timesConjugate(w samples) samples { return z.product(w, Fmla, Fmls) }

func (z samples) product(w samples, intoRe, intoIm Op) samples {
	p := newSamples()
	intoRe.Into(Fmul.Into(p.re, z.re, w.re), z.im, w.im)
	intoIm.Into(Fmul.Into(p.im, z.im, w.re), z.re, w.im)
	return p
}

// addProduct adds a times b to z, in place.
func (z samples) addProduct(a, b samples) samples {
	Fmls.Into(Fmla.Into(z.re, a.re, b.re), a.im, b.im)
	Fmla.Into(Fmla.Into(z.im, a.im, b.re), a.re, b.im)
	return z
}

// total has the sum of v's lanes in every lane.
func total(v V) V {
	pairs := Faddp.Of(v, v)
	return Faddp.Of(pairs, pairs)
}

func floats(values ...float32) (vectors []V) {
	for _, value := range values {
		vectors = append(vectors, Constant(value))
	}
	return vectors
}

// polynomial takes the coefficients from the highest power down.
func polynomial(x V, coefficients []V) V {
	y := coefficients[0]
	for _, coefficient := range coefficients[1:] {
		y = Fmla.Into(Copy(coefficient), x, y)
	}
	return y
}
