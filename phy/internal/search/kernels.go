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
	// With both parts in one word, an addition does a whole sample.
	var packed [len(src)]int64
	for n, x := range src {
		packed[n] = int64(x.Re) + int64(x.Im)<<32
	}
	unpack := func(x int64) frontend.IQ { return frontend.IQ{Re: int16(x), Im: int16((x + 1<<31) >> 32)} }
	const step = 8
	for lag := 0; lag < runLags; lag += step {
		from := (*[despread.SymbolChips + step]int64)(packed[lag:])
		var sums [4][step]int64
		for class := range sums {
			var a, b, c, d, e, f, g, h int64
			for _, chip := range code.chips[class][:code.counts[class]] {
				n := int(chip)
				a, b, c, d = a+from[n], b+from[n+1], c+from[n+2], d+from[n+3]
				e, f, g, h = e+from[n+4], f+from[n+5], g+from[n+6], h+from[n+7]
			}
			sums[class] = [step]int64{a, b, c, d, e, f, g, h}
		}
		for n := range step {
			alike, unlike := sums[0][n]-sums[1][n], sums[2][n]-sums[3][n]
			withI[lag+n], withQ[lag+n] = unpack(alike+unlike), unpack(alike-unlike)
		}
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
