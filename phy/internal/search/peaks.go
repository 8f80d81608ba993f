package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// falseAlarm is the chance that noise passes the threshold in one cell. A
	// false peak costs a little work and nothing else.
	falseAlarm = 3e-6
	// sidelobeMargin allows for handsets whose pulse is not quite the standard's.
	sidelobeMargin = 1.25
)

// Peak is a path, to the nearest half chip and frequency bin.
type Peak struct {
	DelaySamples int64
	FreqHz       float64
	amplitude    float32
}

// Power returns the path's power in one symbol, in units of the noise.
func (p Peak) Power() float32 { return p.amplitude * p.amplitude / DwellSymbols }

type cell struct {
	index  int32
	energy float32
}

// Peaks fills the spare capacity of dst with the paths found in the whole dwells
// so far, strongest first. What the sidelobes of stronger ones explain is left out.
func (s *Searcher) Peaks(dst []Peak) []Peak {
	dwells := s.symbols / DwellSymbols
	if dwells == 0 {
		return dst
	}
	amplitude := func(energy float32) float32 { return float32(math.Sqrt(float64(energy)/float64(dwells) - 1)) }
	limit := threshold(dwells)
	stride := 2 * s.chips
	for _, c := range s.crests(limit) {
		if len(dst) == cap(dst) {
			break
		}
		bin, lag := int(c.index)/stride, int(c.index)%stride
		peak := Peak{
			DelaySamples: systime.Chips(s.firstChip+lag%s.chips).Samples() + int64(lag/s.chips*despread.HalfChip),
			FreqHz:       s.freqHz(bin),
			amplitude:    amplitude(c.energy),
		}
		var leaked float64
		for _, stronger := range dst {
			leaked = math.Hypot(leaked, float64(stronger.amplitude*s.leakage(stronger, peak)))
		}
		if peak.amplitude-sidelobeMargin*float32(leaked) >= amplitude(limit) {
			dst = append(dst, peak)
		}
	}
	return dst
}

// crests returns the cells above limit that beat their neighbours in frequency,
// strongest first.
func (s *Searcher) crests(limit float32) []cell {
	stride := 2 * s.chips
	cells := s.cells[:0]
	for i, e := range s.energy {
		if e > limit && (i < stride || e > s.energy[i-stride]) && (i+stride >= len(s.energy) || e >= s.energy[i+stride]) {
			cells = append(cells, cell{int32(i), e})
		}
	}
	slices.SortFunc(cells, func(a, b cell) int { return cmp.Compare(b.energy, a.energy) })
	return cells
}

// leakage bounds the share of one peak's amplitude that shows at another's place.
func (s *Searcher) leakage(from, to Peak) float32 {
	distance := int(max(from.DelaySamples-to.DelaySamples, to.DelaySamples-from.DelaySamples)) / despread.HalfChip
	if distance >= len(s.sidelobes) {
		return 0
	}
	// A dwell's response falls as 1/x, and the path may be half a bin off centre.
	const dwellSeconds, offCentre = DwellSymbols / despread.SymbolRate, 0.85
	x := math.Pi * dwellSeconds * max(math.Abs(from.FreqHz-to.FreqHz)-BinHz/2, 0)
	return s.sidelobes[distance] / float32(max(offCentre*x, 1))
}

// sidelobes bounds the filtered pulse at each half chip from a peak that was
// itself seen up to a sample off centre.
func sidelobes() []float32 {
	taps := pulse.Taps()
	response := func(lag int) float32 {
		var sum float32
		for n := max(lag, -lag); n < len(taps); n++ {
			sum += taps[n] * taps[n-max(lag, -lag)]
		}
		return max(sum, -sum)
	}
	bounds := make([]float32, len(taps)/despread.HalfChip)
	for n := range bounds {
		lag := n * despread.HalfChip
		bounds[n] = max(response(lag-1), response(lag), response(lag+1)) / response(1)
	}
	return bounds
}

// threshold returns the energy that the sum of so many dwells of unit noise
// exceeds with probability falseAlarm.
func threshold(dwells int) float32 {
	for x := float64(dwells); ; x += 0.25 {
		tail, term := 0.0, math.Exp(-x)
		for k := range dwells {
			tail += term
			term *= x / float64(k+1)
		}
		if tail <= falseAlarm {
			return float32(x)
		}
	}
}
