package reverse

import (
	"cmp"
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/internal/track"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// Paths are sought within profileChips/2 of a centre, which follows the
	// strongest once that is offCentreChips away. No finger lies beyond reachChips.
	profileChips   = 64
	offCentreChips = 12
	reachChips     = profileChips/2 + 8

	// Fingers nearer than this hear the same noise, so combining them adds nothing.
	overlapSamples = 2.8
	// A finger goes once its lasting power is under this share of the strongest's.
	dropShare = 0.05
	// trialFrames is how long a finger that was placed in silence may stay without a signal.
	trialFrames = 8
	// maxSkipFrames is how far the drift is carried across a gap.
	maxSkipFrames = 500
)

// finger receives one path. Powers are those of one symbol, over the noise in one.
type finger struct {
	despread.Finger
	timing track.Timing
	trace  track.Trace
	// power follows slow fading, and lastingPower outlasts it.
	power, lastingPower float32
	trial               int // frames left, or 0 once confirmed

	spectra *orthogonal.Frame // RC1 and RC2
	rc3     *pilotFrame
}

func (f *finger) delayChips() float64 { return f.timing.DelaySamples / systime.SamplesPerChip }

// rake holds the fingers of one handset.
type rake struct {
	fingers     []*finger // strongest first; the spare ones follow
	carrier     track.Carrier
	smoother    track.Smoother
	centreChips int
	profile     profile
	silent      int // frames since the last with a signal
}

func (r *rake) init(fingers int, rc3 bool) {
	r.fingers = make([]*finger, fingers)
	for i := range r.fingers {
		r.fingers[i] = &finger{}
		if rc3 {
			r.fingers[i].rc3 = new(pilotFrame)
		} else {
			r.fingers[i].spectra = new(orthogonal.Frame)
		}
	}
	r.fingers = r.fingers[:0]
}

// add places a finger, in place of the weakest if none is spare.
func (r *rake) add(timing track.Timing, power float32) *finger {
	r.fingers = r.fingers[:min(len(r.fingers)+1, cap(r.fingers))]
	f := r.fingers[len(r.fingers)-1]
	*f = finger{timing: timing, power: power, lastingPower: power, spectra: f.spectra, rc3: f.rc3}
	f.Aligned = f.rc3 != nil
	r.aim(f)
	return f
}

func (r *rake) aim(f *finger) {
	f.DelaySamples = int64(math.Round(f.timing.DelaySamples))
	f.Tune(r.carrier.FreqHz())
}

func (r *rake) power() (sum float32) {
	for _, f := range r.fingers {
		sum += f.power
	}
	return sum
}

// near reports whether any of the fingers is within so many samples of a delay.
func near(fingers []*finger, delaySamples, samples float64) bool {
	return slices.ContainsFunc(fingers, func(f *finger) bool { return math.Abs(f.timing.DelaySamples-delaySamples) < samples })
}

// advance readies the fingers for the next frame. heard says whether this one had a signal.
func (r *rake) advance(heard bool) {
	r.carrier.Advance(heard)
	if r.silent++; heard {
		r.silent = 0
		r.smoother.Advance()
		for _, f := range r.fingers {
			f.trial = 0
		}
		slices.SortStableFunc(r.fingers, func(a, b *finger) int { return cmp.Compare(b.lastingPower, a.lastingPower) })
	}
	for _, f := range r.fingers {
		f.timing.Advance()
		f.trace.Advance()
	}
	r.settle()
}

// skip carries the fingers across a jump in time.
func (r *rake) skip(frames int) {
	for _, f := range r.fingers {
		f.trace = track.Trace{}
		for range min(frames, maxSkipFrames) {
			f.timing.Advance()
		}
	}
	r.settle()
}

// settle follows the strongest finger, drops those that add nothing, and aims the rest.
func (r *rake) settle() {
	strongest := r.fingers[0]
	if off := int(strongest.delayChips()) - r.centreChips; max(off, -off) >= offCentreChips {
		r.centreChips += off
		r.profile = profile{}
	}
	kept := 1
	for i, f := range r.fingers[1:] {
		f.trial = max(f.trial-1, 0)
		if f.trial != 1 && (f.trial > 0 || f.lastingPower >= dropShare*strongest.lastingPower) &&
			math.Abs(f.delayChips()-float64(r.centreChips)) < reachChips-1 &&
			!near(r.fingers[:kept], f.timing.DelaySamples, overlapSamples) {
			r.fingers[kept], r.fingers[1+i] = f, r.fingers[kept]
			kept++
		}
	}
	r.fingers = r.fingers[:kept]
	for _, f := range r.fingers {
		r.aim(f)
	}
}

// expectedPowers stores the power to reckon with on each finger. After a fade the
// sum is still taken to be least, as nothing weaker could be decoded.
func (r *rake) expectedPowers(powers *[MaxFingers]float32, least float32) {
	const lastingShare = 0.3
	var sum float32
	for i, f := range r.fingers {
		powers[i] = f.power + lastingShare*(f.lastingPower-f.power)
		sum += powers[i]
	}
	for i := range r.fingers {
		powers[i] *= max(least/sum, 1)
	}
}

// groupEvidence returns the log of how much likelier the energy of some groups is
// with a fading signal, of the given mean energy in each, than with noise alone.
func groupEvidence(energy float32, groups int, signal float32) float32 {
	return energy*signal/(1+signal) - float32(groups)*float32(math.Log(float64(1+signal)))
}
