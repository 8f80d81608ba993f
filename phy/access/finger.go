package access

import (
	"math"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/internal/search"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// Paths of one probe lie within this delay (52 µs) and frequency (twice the
	// Doppler shift of a fast car at 1900 MHz) of each other.
	maxSpreadChips = 64
	maxSpreadHz    = 400
	// Fingers nearer than this hear the same noise, so combining them adds nothing.
	overlapChips = 0.7

	// A finger holds another signal when rivalSymbols of a frame's 48 have a
	// wrong code above rivalEnergy. Noise does that once in 50 000 frames.
	rivalSymbols = 3
	rivalEnergy  = 13.5
	// A finger too weak for that test must show this share of its preamble's power.
	agreement = 0.6

	// Near its peak, the filtered pulse's power x samples off is 1 - pulseBend x².
	pulseBend = 0.2
	// A finger moves when the late gate has driftRatio times the power of the
	// early one, or the reverse: about 0.7 samples off the peak.
	driftRatio = 1.8
	// pullChips is how near a stronger path must be to draw a finger to itself.
	pullChips = 3
)

// finger is one path found in a preamble, and what it received of the capsule.
type finger struct {
	despread.Finger
	delayChips float64
	timingLoss float32            // the power at delayChips over that at the nearest sample
	preamble   orthogonal.Channel // as the preamble left it
	frames     []orthogonal.Frame
}

// lock settles on the best sample within one of the peak, and measures the path
// on the preamble symbols that start at start.
func (f *finger) lock(peak search.Peak, front *frontend.FrontEnd, codes []despread.Code, start systime.Chips) {
	f.Tune(peak.FreqHz)
	var values [3][searchFrames * frameSymbols]complex64
	var amplitudes [3]float64
	best := 0
	for n := range values {
		f.DelaySamples = peak.DelaySamples + int64(n-1)
		for s := 0; s < len(codes); s += frameSymbols {
			f.receive(&f.frames[0], front, codes[s:s+frameSymbols], start+systime.Chips(s*symbolChips))
			*(*[frameSymbols]complex64)(values[n][s:]) = f.frames[0].Pick(&orthogonal.Symbols{})
		}
		amplitudes[n] = math.Sqrt(float64(orthogonal.Power(values[n][:len(codes)], peak.FreqHz)))
		if amplitudes[n] > amplitudes[best] {
			best = n
		}
	}
	f.DelaySamples = peak.DelaySamples + int64(best-1)
	off := vertex(amplitudes, best) - float64(best-1)
	f.delayChips = (float64(f.DelaySamples) + off) / systime.SamplesPerChip
	f.timingLoss = float32(1 / (1 - pulseBend*off*off))
	f.preamble.Start(values[best][:len(codes)], peak.FreqHz, search.BinHz)
}

// vertex returns where a parabola through amplitudes at -1, 0 and 1 peaks, kept
// within half a step of the best of them.
func vertex(amplitudes [3]float64, best int) float64 {
	at := float64(best - 1)
	if bend := 2*amplitudes[1] - amplitudes[0] - amplitudes[2]; bend > 0 {
		return min(max((amplitudes[2]-amplitudes[0])/(2*bend), at-0.5), at+0.5)
	}
	return at
}

func (f *finger) receive(dst *orthogonal.Frame, front *frontend.FrontEnd, codes []despread.Code, start systime.Chips) {
	f.Despread(dst[:], front, codes, start)
	dst.Transform()
}

// followDrift moves the finger by a sample if the frame just received says so.
// A recorder's clock that is 1 ppm off slips by that much in the longest capsule.
func (f *finger) followDrift(frame int, scratch *orthogonal.Frame, front *frontend.FrontEnd, codes []despread.Code, start systime.Chips) {
	symbols := f.frames[frame].Strongest(frameSymbols / 2)
	gate := func(samples int64) float32 {
		f.DelaySamples += samples
		f.receive(scratch, front, codes, start)
		f.DelaySamples -= samples
		return scratch.Power(&symbols) - 1
	}
	switch early, late := gate(-1), gate(1); {
	case late > driftRatio*early:
		f.DelaySamples++
	case early > driftRatio*late:
		f.DelaySamples--
	}
}

func (f *finger) nearAny(others []finger) bool {
	for i := range others {
		if f.within(pullChips, &others[i]) {
			return true
		}
	}
	return false
}

// power returns the path's Eb/N0 in the preamble, as a ratio.
func (f *finger) power() float32 { return f.preamble.Power() }

// carries reports whether a frame holds these symbols, and nothing else.
func (f *finger) carries(frame int, symbols *orthogonal.Symbols) bool {
	return f.frames[frame].Power(symbols)-1 > agreement*f.power() &&
		f.frames[frame].Rivals(symbols, frameSymbols/2, rivalEnergy) < rivalSymbols
}

// hasRival reports whether any frame holds a signal besides these symbols.
func (f *finger) hasRival(symbols []orthogonal.Symbols) bool {
	for frame := range symbols {
		if f.frames[frame].Rivals(&symbols[frame], frameSymbols/2, rivalEnergy) >= rivalSymbols {
			return true
		}
	}
	return false
}

// powerAt returns the power of these symbols at one frequency, summed over the frames.
func (f *finger) powerAt(freqHz float64, symbols []orthogonal.Symbols) (sum float32) {
	for frame := range symbols {
		values := f.frames[frame].Pick(&symbols[frame])
		sum += orthogonal.Power(values[:], freqHz)
	}
	return sum
}

func (f *finger) within(chips float64, other *finger) bool {
	return math.Abs(f.delayChips-other.delayChips) < chips
}

// related reports whether two fingers could be paths of one probe.
func (f *finger) related(other *finger) bool {
	return f.within(maxSpreadChips, other) && math.Abs(f.preamble.FreqHz()-other.preamble.FreqHz()) < maxSpreadHz
}
