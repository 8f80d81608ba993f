// Package search finds the paths of a reverse link preamble (Walsh code 0
// throughout, or RC3's pilot) in delay and frequency.
//
// It correlates every half chip of a window, adds the symbols of each 5 ms dwell
// coherently at each frequency, and adds the energies of the dwells.
package search

import (
	"math"
	"math/cmplx"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// DwellSymbols is the number of symbols that add coherently.
	DwellSymbols = 24
	// BinHz is the spacing of the frequencies tried.
	BinHz = 125
)

// Searcher gathers the energy of a preamble, a symbol at a time.
type Searcher struct {
	// Aligned says that the Q arm is not late, as in RC3.
	Aligned bool

	centreHz         float64
	firstChip, chips int
	weights          [][DwellSymbols]complex64 // by frequency
	sidelobes        []float32                 // by distance in half chips

	code         sorted
	withI, withQ [2][]frontend.IQ // on the chip, and half a chip later
	// A row of rows (one a symbol) or of energy (one a frequency) holds the
	// whole-chip lags, and then the lags half a chip later.
	rows    []complex64
	energy  []float32
	symbols int
	cells   []cell
}

// New returns a searcher of at least the delays from firstChip to lastChip and
// the frequencies within maxFreqHz of zero.
func New(firstChip, lastChip int, maxFreqHz float64) *Searcher {
	chips := int(systime.Chips(lastChip - firstChip + 2).Ceil(runLags))
	side := int(math.Ceil(maxFreqHz / BinHz))
	s := &Searcher{
		firstChip: firstChip,
		chips:     chips,
		weights:   make([][DwellSymbols]complex64, 2*side+1),
		sidelobes: sidelobes(),
		rows:      make([]complex64, DwellSymbols*2*chips),
		energy:    make([]float32, (2*side+1)*2*chips),
		cells:     make([]cell, 0, (side+1)*2*chips),
	}
	for half := range 2 {
		s.withI[half] = make([]frontend.IQ, chips)
		s.withQ[half] = make([]frontend.IQ, chips+1)
	}
	s.Tune(0)
	return s
}

// Tune centres the frequencies tried on centreHz.
func (s *Searcher) Tune(centreHz float64) {
	s.centreHz = centreHz
	for bin := range s.weights {
		weight := complex(1/math.Sqrt(DwellSymbols*despread.NoisePower), 0)
		turn := cmplx.Rect(1, -2*math.Pi*s.freqHz(bin)/despread.SymbolRate)
		for n := range DwellSymbols {
			s.weights[bin][n] = complex64(weight)
			weight *= turn
		}
	}
}

func (s *Searcher) freqHz(bin int) float64 { return s.centreHz + float64(bin-len(s.weights)/2)*BinHz }

// Reset forgets the symbols added.
func (s *Searcher) Reset() {
	clear(s.energy)
	s.symbols = 0
}

// SpanChips returns the longest span that the searcher asks of a front end.
func (s *Searcher) SpanChips() int { return len(runSpan{}) }

// Reach returns how many samples past the start of a symbol Add reads.
func (s *Searcher) Reach() int64 {
	return systime.Chips(s.firstChip + s.chips + despread.SymbolChips).Samples()
}

// Add takes the next symbol, which was sent at start with the given code.
func (s *Searcher) Add(front *frontend.FrontEnd, code *despread.Code, start systime.Chips) {
	stride := 2 * s.chips
	s.correlate(s.rows[s.symbols%DwellSymbols*stride:], front, code, start)
	if s.symbols++; s.symbols%DwellSymbols != 0 {
		return
	}
	for lag := 0; lag < stride; lag += energyLags {
		for bin := range s.weights {
			addEnergy((*[energyLags]float32)(s.energy[bin*stride+lag:]), s.rows[lag:], stride, &s.weights[bin])
		}
	}
}

// Scan stores the energy, at each delay, of the sum of some symbols from start on,
// each turned back by its phasor. Noise has unit energy. dst runs in half chips from
// the first delay. Scan spoils what Add has gathered.
func (s *Searcher) Scan(dst []float32, front *frontend.FrontEnd, codes []despread.Code, start systime.Chips, phasors []complex64) {
	row, sum := s.rows[:2*s.chips], s.rows[2*s.chips:4*s.chips]
	clear(sum)
	for n := range codes {
		s.correlate(row, front, &codes[n], start+systime.Chips(n*despread.SymbolChips))
		vec.AddScaled(sum, row, complex(real(phasors[n]), -imag(phasors[n])))
	}
	scale := 1 / float32(len(codes)*despread.NoisePower)
	for half := range 2 {
		for lag, z := range sum[half*s.chips:][:s.chips] {
			dst[2*lag+half] = scale * (real(z)*real(z) + imag(z)*imag(z))
		}
	}
}

func (s *Searcher) correlate(row []complex64, front *frontend.FrontEnd, code *despread.Code, start systime.Chips) {
	s.code.set(code)
	for half := range 2 {
		for lag := 0; lag < s.chips; lag += runLags {
			at := (start + systime.Chips(s.firstChip+lag)).Samples() + int64(half*despread.HalfChip)
			span := (*runSpan)(front.Span(at, len(runSpan{})))
			correlate((*run)(s.withI[half][lag:]), (*run)(s.withQ[half][lag:]), span, &s.code)
		}
	}
	onChip, between := s.withQ[1], s.withQ[0][1:]
	if s.Aligned {
		onChip, between = s.withQ[0], s.withQ[1]
	}
	for lag := 0; lag < s.chips; lag += runLags {
		join((*[runLags]complex64)(row[lag:]), (*run)(s.withI[0][lag:]), (*run)(onChip[lag:]))
		join((*[runLags]complex64)(row[s.chips+lag:]), (*run)(s.withI[1][lag:]), (*run)(between[lag:]))
	}
}
