package reverse

import (
	"math"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/framing"
	"github.com/cdma1x/cdma1x/phy/internal/track"
)

const (
	// The plain pilot lasts so many symbols of a group, and the power control bit the rest.
	plainLength = float32(rc3PilotSymbols*rc3SymbolChips) / float32(symbolChips)
	bitLength   = float32(groupSymbols) - plainLength
	// referenceMemory is how much of the earlier groups' pilot the bit is compared with.
	referenceMemory = 0.5
	// pilotEvidence is how much likelier than silence, as a natural log, a frame's
	// pilot must be for the handset to count as heard.
	pilotEvidence = 5
	// Once a handset has sent frames, a pilot is proof of another, and the traffic
	// need only choose between them.
	settledEvidence = 1
)

var rc3TotalOverPilot = float32(1 + math.Pow(10, rc3GainDB[fullRate]/10))

// pilotFrame is what one finger received of an RC3 frame.
type pilotFrame struct {
	parts [frameSymbols]despread.Parts
	// pilot has the carrier and the power control bits removed.
	pilot     track.Values
	reference complex64
}

// receivePilot despreads a group of RC3. It returns the pilot's power, and its bit.
func (c *Channel) receivePilot(t *tools, group int) (power float32, bit int8) {
	first := group * groupSymbols
	phasors := c.rake.carrier.Phasors[first:][:groupSymbols]
	var tails [MaxFingers]complex64 // of the symbol in which the bit starts
	var signal, noise, agreement float32
	for i, f := range c.rake.fingers {
		f.Despread(t.blocks[:], t.front, c.codes[first:][:groupSymbols], c.groupStart(group))
		parts, pilot := f.rc3.parts[first:][:groupSymbols], f.rc3.pilot[first:][:groupSymbols]
		var ownNoise float32
		for n := range parts {
			parts[n].Separate(&t.blocks[n])
			pilot[n] = track.Unturn(parts[n].Sum(), phasors[n])
			ownNoise += parts[n].Noise() / float32(groupSymbols)
		}
		tails[i] = track.Unturn(parts[rc3PlainSymbols].Pilot[1], phasors[rc3PlainSymbols])
		pilot[rc3PlainSymbols] -= tails[i]
		plain, carried := pilot[0]+pilot[1]+pilot[2]+pilot[3]+pilot[4], tails[i]+pilot[5]
		signal += (track.Norm(plain)/plainLength + track.Norm(carried)/bitLength - 2*ownNoise) / float32(groupSymbols)
		noise += ownNoise / float32(len(c.rake.fingers))
		f.rc3.reference = track.Scale(f.rc3.reference, referenceMemory) + plain
		gain, _ := track.Gain(f.rc3.reference, plainLength/(1-referenceMemory), f.power)
		agreement += track.Dot(carried, gain)
	}
	bit = 1
	if agreement < 0 {
		bit = -1
	}
	for i, f := range c.rake.fingers {
		pilot := f.rc3.pilot[first:][:groupSymbols]
		pilot[4] += track.Scale(tails[i], float32(bit))
		pilot[5] = track.Scale(pilot[5], float32(bit))
	}
	if noise < leastNoise {
		return 0, 0
	}
	if c.rake.silent > 0 {
		bit = 0
	}
	return signal / noise, bit
}

func (c *Channel) setPilotTraces() {
	for _, f := range c.rake.fingers {
		f.trace.Set(&f.rc3.pilot, &everySymbol)
	}
}

var everySymbol = allGroups.weights()

// readPilot decodes a frame of RC3, with the pilot as each finger's phase and weight.
func (c *Channel) readPilot(t *tools) (r reading) {
	c.setPilotTraces()
	var powers [MaxFingers]float32
	c.rake.expectedPowers(&powers, 0.5)
	var evidence float32
	for i, f := range c.rake.fingers {
		evidence += groupEvidence(c.energy(f, allGroups), frameGroups, float32(rc3PlainSymbols)*min(powers[i], 1))
	}
	if evidence < pilotEvidence {
		return r
	}
	r.known.groups = allGroups
	clear(t.soft[:])
	reach := c.rake.smoother.Reach()
	for i, f := range c.rake.fingers {
		for s := range f.rc3.parts {
			sum, weight := f.trace.Around(s, reach)
			gain, _ := track.Gain(sum, weight, powers[i])
			// A traffic bit of 0 lies 90° behind the pilot.
			gain = track.Turn(gain, c.rake.carrier.Phasors[s])
			f.rc3.parts[s].Project((*[16]float32)(t.soft[16*s:]), complex(imag(gain), -real(gain)))
		}
	}
	r.Verdict = t.detector.Detect(t.soft[:])
	r.good = r.Evidence >= framing.SureEvidence || c.settled() && r.Evidence >= settledEvidence
	r.preamble = !r.good && !c.settled()
	return r
}
