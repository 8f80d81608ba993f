package reverse

import (
	"math/bits"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	profileCells = 2 * profileChips
	profileStep  = 0.125
	// A cell of noise has a standard deviation of 0.26. It makes a finger from
	// addExcess, or from lostExcess when there is no signal to check it against.
	addExcess  = 1.6
	lostExcess = 2.2
	// A new path must have this share of the strongest's power, which no sidelobe
	// has, and lie apartSamples from every finger.
	addShare     = 0.1
	apartSamples = 3.5
	// To take the place of another finger it must be better by this ratio.
	replaceRatio = 1.5

	// lostFrames of silence start the sweep for a handset that may have moved.
	lostFrames = 4
	// The strongest of 64 codes of noise has this mean and standard deviation.
	strongestNoise  = 4.74
	strongestSpread = 1.27
)

// profile holds the recent energy at each half chip around the centre, less the noise's.
type profile [profileCells]float32

func (p *profile) add(energies *[profileCells]float32) {
	for cell, energy := range energies {
		p[cell] += profileStep * (energy - 1 - p[cell])
	}
}

func (r *rake) cellDelay(cell int) int64 {
	return systime.Chips(r.centreChips-profileChips/2).Samples() + int64(cell*despread.HalfChip)
}

// findPaths adds one group of the frame to the delay profile, and puts a finger
// on a new path that stands out in it. While frames are good, every other one will do.
func (c *Channel) findPaths(t *tools, k *known, good bool) {
	r := &c.rake
	switch {
	case k.groups != 0:
		c.ticket = 0
		if good && c.start/systime.Frame%2 == 0 {
			return
		}
		c.scan(t, k, bits.TrailingZeros16(uint16(c.gating[0])))
	case c.rc3:
		c.scan(t, k, 0)
	case c.grant.search:
		c.sweep(t)
	default:
		return
	}
	r.profile.add(&t.energies)

	best, excess, top := -1, float32(addExcess), float32(0)
	if k.groups == 0 {
		excess = lostExcess
	}
	for cell := 1; cell < profileCells-1; cell++ {
		e := r.profile[cell]
		if e > top {
			top = e
		}
		if e > excess && e >= r.profile[cell-1] && e >= r.profile[cell+1] && !near(r.fingers, float64(r.cellDelay(cell)), apartSamples) {
			best, excess = cell, e
		}
	}
	if best < 0 || excess < addShare*top {
		return
	}
	timing, power := r.fingers[0].timing.Beside(float64(r.cellDelay(best))), excess/float32(c.plainSymbols())
	full := len(r.fingers) == cap(r.fingers)
	switch weakest := r.fingers[len(r.fingers)-1]; {
	case k.groups == 0:
		// The fingers' powers are stale, so the new one gets an equal hearing.
		if !full || weakest.trial == 0 || len(r.fingers) == 1 {
			r.add(timing, r.fingers[0].power).trial = trialFrames
		}
	case power >= addShare*r.fingers[0].lastingPower && (!full || power > replaceRatio*weakest.lastingPower):
		r.add(timing, power)
	}
}

// scan correlates a group's known symbols at every delay.
func (c *Channel) scan(t *tools, k *known, group int) {
	var codes [groupSymbols]despread.Code
	t.searcher.Aligned = c.rc3
	t.searcher.Scan(t.energies[:], t.front, c.knownCodes(&codes, k, group),
		c.groupStart(group)+systime.Chips(c.rake.centreChips), c.rake.carrier.Phasors[group*groupSymbols:])
}

// sweep looks for RC1 or RC2 with no symbols known: at each delay, by the strongest
// code of each symbol that is sent at every rate. It scales the result like scan's.
func (c *Channel) sweep(t *tools) {
	const symbols, rootSymbols = 2 * groupSymbols, 3.464
	probe, belief := c.rake.fingers[0].Finger, &t.walsh.beliefs[0]
	for cell := range t.energies {
		probe.DelaySamples = c.rake.cellDelay(cell)
		var total float32
		for group := range frameGroups {
			if !c.gating[0].has(group) {
				continue
			}
			probe.Despread(t.blocks[:], t.front, c.codes[group*groupSymbols:][:groupSymbols], c.groupStart(group))
			orthogonal.Transform(t.blocks[:])
			for n := range t.blocks {
				belief.Reset()
				belief.AddEnergy(&t.blocks[n], 1)
				most, _ := belief.Summary()
				total += most
			}
		}
		t.energies[cell] = max(1+(total/float32(symbols)-strongestNoise)*rootSymbols/strongestSpread, -2)
	}
}
