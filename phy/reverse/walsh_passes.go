package reverse

import (
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/cdma1x/cdma1x/phy/internal/framing"
	"github.com/cdma1x/cdma1x/phy/internal/track"
)

var noHints [symbolBits]float32

func sixOf(values *[sentBits]float32, symbol int) *[symbolBits]float32 {
	return (*[symbolBits]float32)(values[symbol*symbolBits:])
}

// nonCoherent rates each code by its energy on the fingers.
func (d *walshDecoder) nonCoherent(groups groupSet) {
	for s := range (groups &^ d.weighed).symbols {
		belief := &d.beliefs[s]
		belief.Reset()
		for i, f := range d.c.rake.fingers {
			belief.AddEnergy(&f.spectra[s], d.powers[i]/(1+d.powers[i]))
		}
		belief.Soft(sixOf(&d.received, s), &noHints)
	}
	d.weighed |= groups
}

// hint weighs the codes again with what the rest of the frame says of each.
func (d *walshDecoder) hint(f *framing.Format, groups groupSet) {
	d.codec.siso.Decode(d.extrinsic[:f.CodeSymbols()], d.soft[:f.CodeSymbols()])
	for s := range groups.symbols {
		for n := s * symbolBits; n < (s+1)*symbolBits; n++ {
			d.hints[n] = min(max(hintScale*d.extrinsic[f.Sources[n]], -hintLimit), hintLimit)
		}
		d.beliefs[s].Soft(sixOf(&d.received, s), sixOf(&d.hints, s))
	}
}

// coherent estimates each finger's gain from the symbols as last weighed, never a
// symbol's from itself, and rates each code again.
func (d *walshDecoder) coherent(groups groupSet, fromEnergy bool) {
	r := &d.c.rake
	// Weights from energy alone pick up the signal only as often as they are
	// right. Once they rest on a phase, this is expectation maximisation.
	var weights track.Weights
	for s := range groups.symbols {
		if weights[s] = 1; fromEnergy {
			weights[s] = d.beliefs[s].Sureness()
		}
		d.beliefs[s].Reset()
	}
	reach := r.smoother.Reach()
	for i, f := range r.fingers {
		var values track.Values
		for s := range groups.symbols {
			values[s] = track.Unturn(d.beliefs[s].Expected(&f.spectra[s]), r.carrier.Phasors[s])
		}
		f.trace.Set(&values, &weights)
		for s := range groups.symbols {
			sum, weight := f.trace.Neighbours(s, reach)
			mean, variance := track.Gain(sum, weight, d.powers[i])
			d.beliefs[s].AddCoherent(&f.spectra[s], track.Turn(mean, r.carrier.Phasors[s]), variance)
		}
	}
	for s := range groups.symbols {
		d.beliefs[s].Soft(sixOf(&d.received, s), sixOf(&d.hints, s))
	}
	d.weighed &^= groups
}

// tryPhases decodes an eighth-rate frame at every pair of phases that its two
// groups may have on the strongest finger. So few symbols can mislead an estimate.
func (d *walshDecoder) tryPhases() {
	const phases, cost, groupBits = 6, 90, groupSymbols * symbolBits
	if !d.c.grant.afford(cost, maxWork/4) {
		return
	}
	r, groups := &d.c.rake, d.c.gating[0]
	firsts := [2]int{bits.TrailingZeros16(uint16(groups)) * groupSymbols, (bits.Len16(uint16(groups)) - 1) * groupSymbols}
	var soft [2][phases][groupBits]float32
	for phase := range phases {
		gain := complex64(cmplx.Rect(math.Sqrt(float64(d.powers[0])), 2*math.Pi*float64(phase)/phases))
		for s := range groups.symbols {
			belief := &d.beliefs[s]
			belief.Reset()
			belief.AddCoherent(&r.fingers[0].spectra[s], track.Turn(gain, r.carrier.Phasors[s]), d.powers[0]/10)
			for i := 1; i < len(r.fingers); i++ {
				belief.AddEnergy(&r.fingers[i].spectra[s], d.powers[i]/(1+d.powers[i]))
			}
			belief.Soft(sixOf(&d.received, s), &noHints)
		}
		for n, first := range firsts {
			copy(soft[n][phase][:], d.received[first*symbolBits:])
		}
	}
	d.weighed &^= groups
	for pair := range phases * phases {
		copy(d.received[firsts[0]*symbolBits:], soft[0][pair/phases][:])
		copy(d.received[firsts[1]*symbolBits:], soft[1][pair%phases][:])
		d.decode(0)
	}
}
