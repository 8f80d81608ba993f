package waveform

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/walsh"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// BlockSamples is how many samples Measure needs: 6.7 ms.
const BlockSamples = 1 << 15

const (
	perChip    = systime.SamplesPerChip
	blockChips = BlockSamples / perChip
	pnSamples  = shortpn.Period * perChip
	// The filter wraps round the block, so its ends are left out.
	edgeChips = 256
	// The search is coherent over this, which allows some 500 Hz of error.
	searchChips = 1024
	// A pilot must correlate this many times better than the mean of all phases.
	leastPeak = 30
)

// ErrNoPilot means that no phase of the PN codes stands out.
var ErrNoPilot = errors.New("no pilot is to be found in the samples")

// Cell is what a measurement must know of the transmitter.
type Cell struct {
	PilotPN   int
	Equaliser bool
}

// Quality describes a forward link.
type Quality struct {
	// Rho is the share of the power that correlates with an ideal pilot, over
	// the whole block. It is the standard's rho when the pilot is sent alone.
	Rho float64
	// CodePowerDB is each Walsh code's share of the power.
	CodePowerDB [walsh.Length]float64
	// DelaySamples is how late the pilot is against System Time, within half a PN period.
	DelaySamples float64
	FreqHz       float64
}

// Pilot returns one PN period of the pilot alone at unit power, from a System Time that is a multiple of the period.
func Pilot(cell Cell) []complex64 {
	shape := pulse.Centred()
	if cell.Equaliser {
		shape = pulse.Equalised()
	}
	filter, samples := vec.NewInterpolator(shape.Taps), make([]complex64, pnSamples)
	for range 2 { // the first round fills the filter
		filter.Interpolate(samples, shortpn.Spreading(shape.Delay, cell.PilotPN, shortpn.Period))
	}
	vec.Scale(samples, samples, math.Sqrt2/2)
	return samples
}

// Measure takes the first BlockSamples of a forward link, which start at System
// Time at, in samples. As in C.S0010, they pass a filter that leaves no
// interference between ideal chips, and are then fitted in time, frequency and phase.
func Measure(samples []complex64, at int64, cell Cell) (Quality, error) {
	if len(samples) < BlockSamples {
		return Quality{}, fmt.Errorf("%d samples are too few to measure (at least %d)", len(samples), BlockSamples)
	}
	m := measurement{cell: cell, chipFFT: fourier.NewCmplxFFT(blockChips)}
	phase, ok := findPilot(samples[:searchChips*perChip], cell)
	if !ok {
		return Quality{}, ErrNoPilot
	}
	m.filter(samples[:BlockSamples])
	m.first = systime.Chips(phase / perChip)
	start := -float64(phase % perChip) // of chip m.first, in samples
	m.freqHz = frequency(m.despread(start))
	// The correlation has one peak within a sample or so of the search's.
	for step := 1.0; step > 0.01; step /= 4 {
		before, peak, after := m.pilot(start-step), m.pilot(start), m.pilot(start+step)
		if bend := 2*peak - before - after; bend > 0 {
			start += step * max(-1, min((after-before)/(2*bend), 1))
		}
	}
	m.freqHz += frequency(m.despread(start))

	chips := m.despread(start)
	quality := Quality{FreqHz: m.freqHz, DelaySamples: math.Remainder(float64((at-m.first.Samples())%int64(pnSamples))+start, float64(pnSamples))}
	var codes [walsh.Length]float64
	var total float64
	for symbols := chips; len(symbols) > 0; symbols = symbols[walsh.Length:] {
		var i, q [walsh.Length]float32
		for n, chip := range symbols[:walsh.Length] {
			i[n], q[n], total = float32(real(chip)), float32(imag(chip)), total+power(chip)
		}
		vec.Hadamard64(i[:], i[:])
		vec.Hadamard64(q[:], q[:])
		for code := range codes {
			codes[code] += float64(i[code]*i[code]+q[code]*q[code]) / walsh.Length
		}
	}
	for code := range codes {
		quality.CodePowerDB[code] = decibels(codes[code] / total)
	}
	quality.Rho = power(sum(chips)) / float64(len(chips)) / total
	return quality, nil
}

// findPilot returns the System Time of the first sample, modulo the PN period.
func findPilot(samples []complex64, cell Cell) (phase int, ok bool) {
	heard, ideal := make([]complex128, pnSamples), make([]complex128, pnSamples)
	for i, s := range samples {
		heard[i] = complex128(s)
	}
	for i, s := range Pilot(cell) {
		ideal[i] = complex128(s)
	}
	fourier.CoefficientsRadix2(heard)
	for i, z := range fourier.CoefficientsRadix2(ideal) {
		ideal[i] = z * cmplx.Conj(heard[i])
	}
	var peak, total float64
	for i, z := range fourier.SequenceRadix2(ideal) {
		if total += power(z); power(z) > peak {
			phase, peak = i, power(z)
		}
	}
	return phase, peak > leastPeak*total/float64(pnSamples)
}

type measurement struct {
	cell     Cell
	chipFFT  *fourier.CmplxFFT
	spectrum []complex128 // of the block, filtered
	first    systime.Chips
	freqHz   float64
}

// cycles returns a bin's frequency in cycles a sample.
func cycles(bin int) float64 { return math.Remainder(float64(bin)/BlockSamples, 1) }

// filter applies the complementary filter: matched to the standard's pulse, and
// divided by the folded spectrum of the pair, which makes that pair a Nyquist pulse.
func (m *measurement) filter(samples []complex64) {
	taps, centre := pulse.Taps(), 23.5
	if m.cell.Equaliser {
		shape := pulse.Equalised()
		taps, centre = shape.Taps, float64(shape.Delay.Samples())
	}
	response := make([]complex128, BlockSamples)
	for i, tap := range taps {
		response[i] = complex(float64(tap), 0)
	}
	var folded [blockChips]float64
	for bin, z := range fourier.CoefficientsRadix2(response) {
		folded[bin%blockChips] += power(z)
	}
	m.spectrum = make([]complex128, BlockSamples)
	for i, s := range samples {
		m.spectrum[i] = complex128(s)
	}
	for bin, z := range fourier.CoefficientsRadix2(m.spectrum) {
		m.spectrum[bin] = z * cmplx.Conj(response[bin]) * cmplx.Rect(1/folded[bin%blockChips]/BlockSamples, -2*math.Pi*cycles(bin)*centre)
	}
}

// despread samples the chips, with chip m.first at start, and takes off the PN
// codes and the frequency error. It returns whole Walsh symbols.
func (m *measurement) despread(start float64) []complex128 {
	chips := make([]complex128, blockChips)
	for bin, z := range m.spectrum {
		chips[bin%blockChips] += z * cmplx.Rect(1, 2*math.Pi*cycles(bin)*start)
	}
	m.chipFFT.Sequence(chips, chips)
	from := (m.first + edgeChips).Ceil(systime.WalshSymbol)
	chips = chips[from-m.first:][:blockChips-2*edgeChips]
	for i, pn := range shortpn.Despreading(from, m.cell.PilotPN, len(chips)) {
		chips[i] *= complex128(pn) * cmplx.Rect(1, -2*math.Pi*m.freqHz*float64(i)/float64(systime.Second))
	}
	return chips
}

// pilot is the correlation that timing is fitted by. Taken against the power
// sampled, it peaks where the chips interfere least.
func (m *measurement) pilot(start float64) float64 {
	chips := m.despread(start)
	var total float64
	for _, chip := range chips {
		total += power(chip)
	}
	return power(sum(chips)) / total
}

func sum(chips []complex128) (total complex128) {
	for _, chip := range chips {
		total += chip
	}
	return total
}

// frequency returns how fast the pilot turns, within ±1200 Hz.
func frequency(chips []complex128) float64 {
	const span = 8 * walsh.Length
	var turn complex128
	for ; len(chips) >= 2*span; chips = chips[span:] {
		turn += sum(chips[span:2*span]) * cmplx.Conj(sum(chips[:span]))
	}
	return cmplx.Phase(turn) / (2 * math.Pi) * float64(systime.Second) / span
}
