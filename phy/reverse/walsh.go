package reverse

import (
	"math"

	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
)

const (
	// leastNoise is less than the front end's rounding: a group with no more is a gap.
	leastNoise = 1e-5
	// A finger under this share of the strongest's power would add more noise to
	// a group's measurement than signal, so it is allowed for instead.
	measuredShare = 0.25
)

// The strongest of 64 codes is often noise, so its energy E overstates a weak signal.
// With L fingers, E - L - height exp(-E) is 0 on noise, and right for a strong
// signal. In between, at power P, it falls short by P exp(-(P/knee)^1.25). These
// constants, and the mean of E on noise, come from simulation, for each L.
var corrections = [MaxFingers]struct{ noise, height, knee float64 }{
	{5.06, 339, 3.45}, {7.04, 2680, 4.1}, {8.81, 15800, 4.7}, {10.46, 80800, 5.2},
}

// receiveWalsh despreads a group of RC1 or RC2, and returns its power, and how far
// short that falls on average if the handset sent the group at its recent power.
func (c *Channel) receiveWalsh(t *tools, group int) (power, shortfall float32) {
	first, fingers := group*groupSymbols, c.rake.fingers
	var strongest float32
	for _, f := range fingers {
		spectra := f.spectra[first:][:groupSymbols]
		f.Despread(spectra, t.front, c.codes[first:][:groupSymbols], c.groupStart(group))
		orthogonal.Transform(spectra)
		strongest = max(strongest, f.lastingPower)
	}
	beliefs := t.walsh.beliefs[:groupSymbols]
	for n := range beliefs {
		beliefs[n].Reset()
	}
	var measured int
	var measuredPower, allPower float32
	for _, f := range fingers {
		if allPower += f.lastingPower; f.lastingPower >= measuredShare*strongest {
			measured, measuredPower = measured+1, measuredPower+f.lastingPower
			for n := range beliefs {
				beliefs[n].AddEnergy(&f.spectra[first+n], 1)
			}
		}
	}
	var energies [groupSymbols]float32
	var noise float32
	for n := range beliefs {
		most, sum := beliefs[n].Summary()
		energies[n], noise = most, noise+sum-most
	}
	c.excesses[group] = 0
	if noise /= float32(63 * groupSymbols * measured); noise < leastNoise {
		return 0, 0
	}
	fit := corrections[measured-1]
	for _, energy := range &energies {
		energy /= noise
		c.excesses[group] += (energy - float32(fit.noise)) / float32(groupSymbols)
		power += (energy - float32(measured) - float32(fit.height*math.Exp(float64(-energy)))) / float32(groupSymbols)
	}
	share := measuredPower / allPower
	if c.rake.silent < lostFrames {
		recent := float64(c.rake.power() * share)
		x := recent / fit.knee
		shortfall = float32(recent * math.Exp(-x*math.Sqrt(math.Sqrt(x))))
	}
	return power / share, shortfall / share
}
