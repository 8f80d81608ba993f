package channel

import (
	"math"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	delayTaps = 8
	delayBand = 1.0 / 6 // cycles a sample either side of 0 in which the delay is true

	// outOfBandWeight keeps a lopsided interpolator from buying accuracy in the
	// band with a great gain outside it.
	outOfBandWeight = 1e-6
)

// delay is a causal filter that delays by any number of samples.
type delay struct {
	oldest int       // how far back it reads
	taps   []float32 // oldest first; nil for a whole number of samples
}

func newDelay(samples float64) delay {
	whole := int(samples)
	if float64(whole) == samples {
		return delay{oldest: whole}
	}
	// The taps straddle the wanted instant evenly unless that needs future input.
	oldest := max(whole+delayTaps/2, delayTaps-1)
	return delay{oldest, leastSquaresTaps(float64(oldest) - samples)}
}

// apply returns len(scratch) outputs. input starts d.oldest samples before the first.
func (d delay) apply(scratch, input []complex64) []complex64 {
	if d.taps == nil {
		return input[:len(scratch)]
	}
	vec.Correlate(scratch, input[:len(scratch)+delayTaps-1], d.taps)
	return scratch
}

// leastSquaresTaps returns the weights of samples 0 to delayTaps-1 that best
// estimate the signal at the given instant.
func leastSquaresTaps(instant float64) []float32 {
	correlation := func(lag float64) float64 { return sinc(2*delayBand*lag) + outOfBandWeight*sinc(lag) }
	var rows [delayTaps][delayTaps + 1]float64
	for i := range rows {
		for j := range delayTaps {
			rows[i][j] = correlation(float64(i - j))
		}
		rows[i][delayTaps] = correlation(float64(i) - instant)
	}
	// The normal equations are positive definite, so elimination needs no pivoting.
	for pivot := range rows {
		for i := range rows {
			if i == pivot {
				continue
			}
			factor := rows[i][pivot] / rows[pivot][pivot]
			for j := range rows[i] {
				rows[i][j] -= factor * rows[pivot][j]
			}
		}
	}
	taps := make([]float32, delayTaps)
	for i := range taps {
		taps[i] = float32(rows[i][delayTaps] / rows[i][i])
	}
	return taps
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}
