package search

import (
	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
)

const (
	// runLags is the number of whole-chip lags that one call correlates.
	runLags = 64
	// energyLags is the number of lags that one call takes to one frequency.
	energyLags = 16
)

// sorted lists a symbol's chips by the signs of their two codes. That turns both
// arms' correlations into one addition a chip, with no multiplying.
type sorted struct {
	// counts and chips are in the order (I, Q) = (+, +), (-, -), (+, -), (-, +).
	counts [4]int64
	chips  [4][despread.SymbolChips]uint8
}

func (s *sorted) set(code *despread.Code) {
	s.counts = [4]int64{}
	for at, i := range code.I {
		differ := i ^ code.Q[at]
		for bit := range 8 {
			class := differ>>7<<1 | i>>7
			s.chips[class][uint8(s.counts[class])] = uint8(8*at + bit)
			s.counts[class]++
			i, differ = i<<1, differ<<1
		}
	}
}

type (
	run     = [runLags]frontend.IQ
	runSpan = [runLags + despread.SymbolChips]frontend.IQ
)

// correlateGo correlates src with the I code and with the Q code at each lag.
// Sums may wrap on the way; the front end's level keeps the results in range.
func correlateGo(withI, withQ *run, src *runSpan, code *sorted) {
	for lag := range runLags {
		from := (*[despread.SymbolChips]frontend.IQ)(src[lag:])
		var sums [4]frontend.IQ
		for class := range sums {
			var re, im int16
			for _, chip := range code.chips[class][:code.counts[class]] {
				re += from[chip].Re
				im += from[chip].Im
			}
			sums[class] = frontend.IQ{Re: re, Im: im}
		}
		alikeRe, alikeIm := sums[0].Re-sums[1].Re, sums[0].Im-sums[1].Im
		unlikeRe, unlikeIm := sums[2].Re-sums[3].Re, sums[2].Im-sums[3].Im
		withI[lag] = frontend.IQ{Re: alikeRe + unlikeRe, Im: alikeIm + unlikeIm}
		withQ[lag] = frontend.IQ{Re: alikeRe - unlikeRe, Im: alikeIm - unlikeIm}
	}
}

// joinGo sets dst to i + j q.
func joinGo(dst *[runLags]complex64, i, q *run) {
	for n := range dst {
		dst[n] = complex(float32(i[n].Re)-float32(q[n].Im), float32(i[n].Im)+float32(q[n].Re))
	}
}

// addEnergyGo adds, for each lag, the energy of the weighted sum of a dwell's rows.
func addEnergyGo(energy *[energyLags]float32, rows []complex64, stride int, weights *[DwellSymbols]complex64) {
	for lag := range energy {
		var re, im float32
		for s, w := range weights {
			z := rows[s*stride+lag]
			re += real(z)*real(w) - imag(z)*imag(w)
			im += real(z)*imag(w) + imag(z)*real(w)
		}
		energy[lag] += re*re + im*im
	}
}
