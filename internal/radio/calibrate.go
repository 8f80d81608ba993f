package radio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	chirpSamples = 8192
	chirpSweepHz = 1.2e6 // the channel's width: filters delay other frequencies by other amounts
	chirpPeriod  = 3 * chirpSamples
	maxDelay     = 4096 // either way
	rounds       = 8
	// A peak must stand this far above everything beyond its own skirts.
	leastPeakDB  = 6
	skirtSamples = 32
)

// ErrNotTransmitting refuses a measurement that needs the transmitter.
var ErrNotTransmitting = errors.New("this sends on the forward channel, so it needs transmit = true in [radio]")

// Calibration is a radio's delay from transmitter to receiver, in samples at the cell's rate.
type Calibration struct {
	DelaySamples  float64 `json:"delay_samples"`
	SpreadSamples float64 `json:"spread_samples"` // among the rounds that count
	PeakDB        float64 `json:"peak_db"`        // of the weakest, above its sidelobes
}

// Setting returns the value for radio.delay_samples.
func (c Calibration) Setting() int { return int(math.Round(c.DelaySamples)) }

// Calibrate sends chirps on the forward channel, and times them at the radio's own receiver.
func Calibrate(ctx context.Context, config Config) (Calibration, error) {
	if !config.Transmit {
		return Calibration{}, ErrNotTransmitting
	}
	config.DelaySamples = 0
	pattern := make([]complex64, chirpPeriod)
	chirp := pattern[maxDelay:][:chirpSamples]
	for i := range chirp {
		t := float64(i - chirpSamples/2)
		chirp[i] = complex64(cmplx.Rect(config.Amplitude(), math.Pi*chirpSweepHz/float64(cellRate)*t*t/chirpSamples))
	}
	capture, err := Record(ctx, config.Looped(), pattern, (rounds+1)*chirpPeriod)
	if err != nil {
		return Calibration{}, err
	}
	heard := capture.Samples[mod(-capture.At, chirpPeriod):]
	var delays []float64
	result := Calibration{PeakDB: math.Inf(1)}
	for round := range rounds {
		if delay, peakDB := findChirp(heard[round*chirpPeriod:], chirp); peakDB >= leastPeakDB {
			delays, result.PeakDB = append(delays, delay), min(result.PeakDB, peakDB)
		}
	}
	if len(delays) < rounds-2 {
		return Calibration{}, fmt.Errorf("the receiver heard %d chirps of %d: join the two ports through 40 dB of attenuation, or raise --gain", len(delays), rounds)
	}
	slices.Sort(delays)
	delays = delays[1 : len(delays)-1]
	for _, delay := range delays {
		result.DelaySamples += delay / float64(len(delays))
	}
	if result.SpreadSamples = delays[len(delays)-1] - delays[0]; result.SpreadSamples > 2 {
		return Calibration{}, fmt.Errorf("the delay wandered from %.1f to %.1f samples: run cdma1x doctor", delays[0], delays[len(delays)-1])
	}
	return result, nil
}

// findChirp looks for a chirp that was sent maxDelay samples into heard.
func findChirp(heard, chirp []complex64) (delay, peakDB float64) {
	var match [2*maxDelay + 3]float64 // with a zero at each end
	for lag := range 2*maxDelay + 1 {
		match[lag+1] = cmplx.Abs(complex128(vec.DotConj(heard[lag:][:len(chirp)], chirp)))
	}
	best := slices.Index(match[:], slices.Max(match[:]))
	if best <= 0 {
		return 0, 0
	}
	sidelobe := max(slices.Max(match[:max(best-skirtSamples, 1)]), slices.Max(match[min(best+skirtSamples, len(match)-1):]))
	before, peak, after := match[best-1], match[best], match[best+1]
	return float64(best-1-maxDelay) + (after-before)/(2*(2*peak-before-after)), 20 * math.Log10(peak/sidelobe)
}
