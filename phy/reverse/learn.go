package reverse

import (
	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/internal/track"
)

const (
	// How much of the way a finger's powers move to those of each frame.
	powerStep   = 0.3
	lastingStep = 0.06
	// leastPower keeps a finger's weight from vanishing.
	leastPower = 0.02

	// Near its peak the filtered pulse, x samples off, has amplitude 1 - 0.1 x². So
	// gates a sample either side differ by gateSlope x, with gateNoise in phase.
	gateSlope = 0.4
	gateNoise = 0.37
	// gateFloor is the variance, in samples, that other paths and the curve's bend add.
	gateFloor = 0.01
	// gateSignal is the least energy, over the noise, that makes the gates worth reading.
	gateSignal = 4

	// rc3TimedGroups are the groups of RC3 in which the gates are read.
	rc3TimedGroups groupSet = 0x2222
	// rc3PlainSymbols is how many whole symbols of a group have a plain pilot.
	rc3PlainSymbols = rc3PilotSymbols * rc3SymbolChips / symbolChips
)

// known is what a frame is believed to have had on the air.
type known struct {
	groups  groupSet           // none if the handset was not heard
	symbols orthogonal.Symbols // all 0 for RC3's pilot
}

// weights gives 1 to each symbol of the groups.
func (s groupSet) weights() (weights track.Weights) {
	for symbol := range weights {
		weights[symbol] = float32(s >> (symbol / groupSymbols) & 1)
	}
	return weights
}

// plainSymbols returns how many symbols at the start of a group can be known.
func (c *Channel) plainSymbols() int {
	if c.rc3 {
		return rc3PlainSymbols
	}
	return groupSymbols
}

// knownCodes returns codes that despread a group's known symbols as if they were a preamble.
func (c *Channel) knownCodes(dst *[groupSymbols]despread.Code, k *known, group int) []despread.Code {
	for n := range c.plainSymbols() {
		symbol := group*groupSymbols + n
		dst[n] = orthogonal.Cover(&c.codes[symbol], k.symbols[symbol])
	}
	return dst[:c.plainSymbols()]
}

// setTraces gives each finger's trace the known symbols. RC3's have their pilot already.
func (c *Channel) setTraces(k *known) {
	if c.rc3 {
		return
	}
	weights := k.groups.weights()
	for _, f := range c.rake.fingers {
		var values track.Values
		for s, w := range &k.symbols {
			if weights[s] != 0 {
				values[s] = track.Unturn(complex(f.spectra[s].Re[w], f.spectra[s].Im[w]), c.rake.carrier.Phasors[s])
			}
		}
		f.trace.Set(&values, &weights)
	}
}

// energy returns the sum over the groups of the energy of a finger's known symbols.
// Noise gives 1 in each group.
func (c *Channel) energy(f *finger, groups groupSet) (energy float32) {
	for group := range frameGroups {
		if groups.has(group) {
			sum, _ := f.trace.Sum(group*groupSymbols, c.plainSymbols())
			energy += track.Norm(sum)
		}
	}
	return energy / float32(c.plainSymbols())
}

// learn updates each finger's power and timing, and the carrier.
func (c *Channel) learn(t *tools, k *known) {
	c.setTraces(k)
	if k.groups == 0 {
		return
	}
	r := &c.rake
	for _, f := range r.fingers {
		power := (c.energy(f, k.groups)/float32(k.groups.count()) - 1) / float32(c.plainSymbols())
		f.power = max(f.power+powerStep*(power-f.power), leastPower)
		f.lastingPower = max(f.lastingPower+lastingStep*(power-f.lastingPower), leastPower)
	}
	total := r.power()
	for _, f := range r.fingers {
		r.carrier.Learn(&f.trace, f.power/total)
		r.smoother.Learn(&f.trace, f.power)
		c.measureTiming(t, f, k)
	}
}

// measureTiming compares the known symbols a sample early and a sample late.
func (c *Channel) measureTiming(t *tools, f *finger, k *known) {
	groups := c.gating[0]
	if c.rc3 {
		groups = rc3TimedGroups
	}
	var lean float32
	for group := range frameGroups {
		if !groups.has(group) {
			continue
		}
		var buffer [groupSymbols]despread.Code
		codes := c.knownCodes(&buffer, k, group)
		onTime, _ := f.trace.Sum(group*groupSymbols, len(codes))
		lean += track.Dot(c.gate(t, f, codes, group, 1)-c.gate(t, f, codes, group, -1), onTime)
	}
	energy := c.energy(f, groups)
	signal := energy - float32(groups.count())
	if signal < gateSignal {
		return
	}
	off := min(max(lean/float32(c.plainSymbols())/(gateSlope*signal), -2), 2)
	variance := gateNoise/(gateSlope*gateSlope)*energy/(signal*signal) + gateFloor
	f.timing.Observe(float64(f.DelaySamples)+float64(off), float64(variance))
}

// gate returns the sum of a group's known symbols, so many samples after a finger.
func (c *Channel) gate(t *tools, f *finger, codes []despread.Code, group int, samples int64) (sum complex64) {
	f.DelaySamples += samples
	f.Despread(t.blocks[:], t.front, codes, c.groupStart(group))
	f.DelaySamples -= samples
	var parts despread.Parts
	for n := range codes {
		parts.Separate(&t.blocks[n])
		sum += track.Unturn(parts.Sum(), c.rake.carrier.Phasors[group*groupSymbols+n])
	}
	return sum
}
