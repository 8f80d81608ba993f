package evrc

import "math"

// predictor holds a1 to a10 of A(z) = 1 + a1/z + ... + a10/z^10.
type predictor [order]float64

// memory is a filter's past samples, the oldest first.
type memory [order]float64

// widened returns A(z/g).
func (a predictor) widened(g float64) predictor {
	power := g
	for k := range a {
		a[k] *= power
		power *= g
	}
	return a
}

// analyse filters a subframe by A(z), in place.
func (a *predictor) analyse(x []float64, past *memory) {
	var line [order + maxSubframe]float64
	copy(line[:], past[:])
	copy(line[order:], x)
	for n := range x {
		w := (*memory)(line[n:])
		x[n] += a[9]*w[0] + a[8]*w[1] + a[7]*w[2] + a[6]*w[3] + a[5]*w[4] +
			(a[4]*w[5] + a[3]*w[6] + a[2]*w[7] + a[1]*w[8] + a[0]*w[9])
	}
	copy(past[:], line[len(x):])
}

// synthesise filters a subframe by 1/A(z), in place.
func (a *predictor) synthesise(x []float64, past *memory) {
	var line [order + maxSubframe]float64
	copy(line[:], past[:])
	for n := range x {
		w := (*memory)(line[n:])
		// The newest sample comes last, so that the rest need not wait for it.
		x[n] = x[n] - (a[9]*w[0] + a[8]*w[1] + a[7]*w[2] + a[6]*w[3] + a[5]*w[4]) -
			(a[4]*w[5] + a[3]*w[6] + a[2]*w[7]) - a[1]*w[8] - a[0]*w[9]
		line[order+n] = x[n]
	}
	copy(past[:], line[len(x):])
	flushTiny(past[:])
}

// gain returns the energy of the start of the impulse response of 1/A(z).
func (a *predictor) gain() float64 {
	h := [maxSubframe]float64{1}
	a.synthesise(h[:], new(memory))
	return dot(h[:], h[:])
}

// flushTiny keeps what decays in silence from becoming subnormal, and so slow.
func flushTiny(x []float64) {
	for i, v := range x {
		if math.Abs(v) < 1e-20 {
			x[i] = 0
		}
	}
}

// dot takes as much of y as x has.
func dot(x, y []float64) float64 {
	y = y[:len(x)]
	var even, odd float64
	i := 0
	for ; i < len(x)-1; i += 2 {
		even += x[i] * y[i]
		odd += x[i+1] * y[i+1]
	}
	if i < len(x) {
		even += x[i] * y[i]
	}
	return even + odd
}

// highpass is the state of the encoder's input filter.
type highpass [len(highpassSections)][2]float64

func (h *highpass) filter(dst []float64, src []int16) {
	for n, sample := range src {
		x := float64(sample)
		for i := range h {
			c, s := &highpassSections[i], &h[i]
			y := c[0]*x + s[0]
			s[0] = c[1]*x - c[4]*y + s[1]
			s[1] = c[2]*x - c[5]*y
			x = y
		}
		dst[n] = x
	}
	for i := range h {
		flushTiny(h[i][:])
	}
}
