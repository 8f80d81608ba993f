// Package waveform measures a block of samples as a base station test set would.
// It allocates freely, so it belongs off the radio loop.
package waveform

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// floorDB stands for no power at all, which JSON could not hold.
const floorDB = -200

func decibels(power float64) float64 {
	if !(power > 0) {
		return floorDB
	}
	return max(10*math.Log10(power), floorDB)
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// ChannelPowerDBFS returns the power within the 1.2288 MHz of the channel, where
// a tone at full scale has 0 dB. It needs 256 samples at the cell's rate.
func ChannelPowerDBFS(samples []complex64) float64 {
	const bins = 256
	var total float64
	for bin, db := range Spectrum(samples, bins) {
		if bin >= bins*3/8 && bin < bins*5/8 {
			total += math.Pow(10, db/10)
		}
	}
	return decibels(total)
}

// Spectrum returns the power in each of so many bins in dBFS, from minus half
// the sample rate up. They add up to the mean power. The method is Welch's, with
// a Hann window. It returns nil unless there are 2 to len(samples) bins.
func Spectrum(samples []complex64, bins int) []float64 {
	if bins < 2 || bins > len(samples) {
		return nil
	}
	window, gain := make([]float64, bins), 0.0
	for i := range window {
		window[i] = math.Pow(math.Sin(math.Pi*(float64(i)+0.5)/float64(bins)), 2)
		gain += window[i] * window[i] * float64(bins)
	}
	fft, segment := fourier.NewCmplxFFT(bins), make([]complex128, bins)
	spectrum, segments := make([]float64, bins), 0.0
	for ; len(samples) >= bins; samples = samples[bins/2:] {
		for i, w := range window {
			segment[i] = complex128(samples[i]) * complex(w, 0)
		}
		for i, z := range fft.Coefficients(segment, segment) {
			spectrum[(i+bins/2)%bins] += power(z)
		}
		segments++
	}
	for i := range spectrum {
		spectrum[i] = decibels(spectrum[i] / gain / segments)
	}
	return spectrum
}
