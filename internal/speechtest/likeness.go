package speechtest

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Likeness says how well heard holds the waveform of spoken, from 0 to 1. Each
// loud fifth of a second is looked for on its own, since a jitter buffer moves
// them about, and the result is the median of their best correlations.
func Likeness(spoken, heard []int16) float64 {
	const piece = 1600
	x, y := emphasised(spoken), emphasised(heard)
	size := 2 * piece
	for size < len(y) {
		size *= 2
	}
	fft := fourier.NewFFT(size)
	padded := func(x []float64) []float64 { return append(slices.Clone(x), make([]float64, size-len(x))...) }
	spectrum := fft.Coefficients(nil, padded(y))
	energyBefore := make([]float64, len(y)+1)
	for n, v := range y {
		energyBefore[n+1] = energyBefore[n] + v*v
	}
	var scores []float64
	for part := range slices.Chunk(x[:len(x)/piece*piece], piece) {
		energy := Energy(part)
		if energy < Energy(x)*piece/float64(len(x))/4 {
			continue
		}
		product := fft.Coefficients(nil, padded(part))
		for k := range product {
			product[k] = cmplx.Conj(product[k]) * spectrum[k]
		}
		best := 0.0
		for n, correlation := range fft.Sequence(nil, product)[:max(len(y)-piece, 0)] {
			// What is over 6 dB too quiet or too loud is marked down.
			there := energyBefore[n+piece] - energyBefore[n]
			best = max(best, correlation/float64(size)/max(math.Sqrt(energy*there), energy/2, there/2))
		}
		scores = append(scores, best)
	}
	slices.Sort(scores)
	return scores[len(scores)/2]
}

// emphasised plays down the lowest harmonics, whose phase a telephone's high-pass filter turns.
func emphasised(x []int16) []float64 {
	y := make([]float64, len(x))
	for n := 1; n < len(x); n++ {
		y[n] = float64(x[n]) - float64(x[n-1])
	}
	return y
}
