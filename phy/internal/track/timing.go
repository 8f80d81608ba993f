// Package track follows the timing, frequency and gain of the paths of a reverse
// traffic channel, a frame at a time. Powers are in units of the noise in one
// symbol of 256 chips.
package track

// The timing filter's variances, in samples and frames. A clock 1 ppm off drifts
// by 0.1 sample a frame.
const (
	firstDelayVariance = 0.5
	firstDriftVariance = 0.04
	delayWander        = 3e-4
	driftWander        = 2e-6
	// maxDelayVariance keeps the filter within its gates' reach after a silence.
	maxDelayVariance = 4
)

// Timing is a Kalman filter of one path's delay and of its drift.
type Timing struct {
	DelaySamples float64
	Drift        float64 // samples a frame

	delayVariance, covariance, driftVariance float64
}

// NewTiming starts at a delay known to within a sample.
func NewTiming(delaySamples float64) Timing {
	return Timing{DelaySamples: delaySamples, delayVariance: firstDelayVariance, driftVariance: firstDriftVariance}
}

// Beside starts another path, which shares this one's clock.
func (t *Timing) Beside(delaySamples float64) Timing {
	return Timing{DelaySamples: delaySamples, Drift: t.Drift, delayVariance: firstDelayVariance, driftVariance: t.driftVariance}
}

// Observe takes a measurement of the delay.
func (t *Timing) Observe(delaySamples, variance float64) {
	surprise, total := delaySamples-t.DelaySamples, t.delayVariance+variance
	delayGain, driftGain := t.delayVariance/total, t.covariance/total
	t.DelaySamples += delayGain * surprise
	t.Drift += driftGain * surprise
	t.driftVariance -= driftGain * t.covariance
	t.covariance *= 1 - delayGain
	t.delayVariance *= 1 - delayGain
}

// Advance moves on by a frame.
func (t *Timing) Advance() {
	t.DelaySamples += t.Drift
	t.delayVariance += 2*t.covariance + t.driftVariance + delayWander
	t.covariance += t.driftVariance
	t.driftVariance += driftWander
	if t.delayVariance > maxDelayVariance {
		t.covariance *= maxDelayVariance / t.delayVariance
		t.delayVariance = maxDelayVariance
	}
}
