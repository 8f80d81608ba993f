// Package orthogonal demodulates the 64-ary Walsh symbols of the access channel
// and of reverse RC1 and RC2 traffic channels, from any number of paths.
//
// These channels have no pilot. A first pass uses energies alone; later passes
// estimate each path's phase from the symbols that seem likely, and take hints
// from the decoder. All powers are in units of the noise in one Walsh code.
package orthogonal

import (
	"math"
	"math/cmplx"
	"unsafe"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// FrameSymbols is the number of symbols in 20 ms.
	FrameSymbols = 96
	// SymbolBits is the number of code symbols that choose a Walsh code, the
	// first being the least significant.
	SymbolBits = 6

	codes = 1 << SymbolBits
)

// Spectrum holds one symbol's correlation with each Walsh code.
type Spectrum = despread.Block

// Frame holds what one path received of a frame.
type Frame [FrameSymbols]Spectrum

// Symbols holds the Walsh codes of a frame.
type Symbols = [FrameSymbols]uint8

// Transform turns the Walsh chips that a finger stored into spectra.
func (f *Frame) Transform() { Transform(f[:]) }

// Transform does the same for one or more symbols.
func Transform(symbols []Spectrum) {
	values := unsafe.Slice(&symbols[0].Re[0], len(symbols)*2*codes)
	vec.Hadamard64(values, values)
}

// Pick returns the value of the given code in each symbol.
func (f *Frame) Pick(symbols *Symbols) (values [FrameSymbols]complex64) {
	for s, w := range symbols {
		values[s] = complex(f[s].Re[w], f[s].Im[w])
	}
	return values
}

// Power returns the mean power, noise included, of the given codes.
func (f *Frame) Power(symbols *Symbols) float32 {
	values := f.Pick(symbols)
	return float32(vec.Energy(values[:]) / FrameSymbols)
}

// Noise returns the power of the noise in the other codes. It looks only in
// phase with the signal, because offset QPSK leaks into its own quadrature.
func (f *Frame) Noise(symbols *Symbols) float32 {
	var sum float32
	for s, value := range f.Pick(symbols) {
		var energy float32
		for w := range codes {
			inPhase := f[s].Re[w]*real(value) + f[s].Im[w]*imag(value)
			if w != int(symbols[s]) {
				energy += inPhase * inPhase
			}
		}
		if norm(value) > 0 {
			sum += energy / norm(value)
		}
	}
	return 2 * sum / (FrameSymbols * (codes - 1))
}

// Rivals counts the symbols in which some other code has more than the given
// energy, summed over the copies of a frame that repeats after period symbols.
func (f *Frame) Rivals(symbols *Symbols, period int, energy float32) (count int) {
	for s := range period {
		sum := f.energies(s, period)
		sum[symbols[s]] = 0
		for _, e := range &sum {
			if e > energy {
				count++
				break
			}
		}
	}
	return count
}

// RivalEnergy returns the mean energy of the strongest other code, summed likewise.
func (f *Frame) RivalEnergy(symbols *Symbols, period int) (mean float32) {
	for s := range period {
		sum := f.energies(s, period)
		sum[symbols[s]] = 0
		most, _ := summarise(&sum)
		mean += most / float32(period)
	}
	return mean
}

// Strongest returns the codes with most energy, summed likewise.
func (f *Frame) Strongest(period int) (symbols Symbols) {
	for s := range period {
		var most float32
		for w, e := range f.energies(s, period) {
			if e > most {
				symbols[s], most = uint8(w), e
			}
		}
	}
	for s := period; s < FrameSymbols; s++ {
		symbols[s] = symbols[s-period]
	}
	return symbols
}

func (f *Frame) energies(symbol, period int) (sum perCode) {
	for s := symbol; s < FrameSymbols; s += period {
		addMetric(&sum, &f[s], &[3]float32{2: 1})
	}
	return sum
}

// Cancel subtracts a signal whose symbols and frequency are known.
func (f *Frame) Cancel(symbols *Symbols, freqHz float64) {
	const reach = 12
	var turns [FrameSymbols]complex64
	phasors(turns[:], 0, radiansPerSymbol(freqHz))
	values := f.Pick(symbols)
	vec.MulConj(values[:], values[:], turns[:])
	for s, w := range symbols {
		near := values[max(s-reach, 0):min(s+reach+1, FrameSymbols)]
		var sum complex64
		for _, value := range near {
			sum += value
		}
		signal := scale(sum*turns[s], 1/float32(len(near)))
		f[s].Re[w] -= real(signal)
		f[s].Im[w] -= imag(signal)
	}
}

func radiansPerSymbol(freqHz float64) float64 { return 2 * math.Pi * freqHz / despread.SymbolRate }

// phasors sets dst[n] to exp(j step (first + n)).
func phasors(dst []complex64, first int, step float64) {
	turn, by := cmplx.Rect(1, step*float64(first)), cmplx.Rect(1, step)
	for n := range dst {
		dst[n] = complex64(turn)
		turn *= by
	}
}

func norm(z complex64) float32 { return real(z)*real(z) + imag(z)*imag(z) }

func scale(z complex64, k float32) complex64 { return complex(k*real(z), k*imag(z)) }
