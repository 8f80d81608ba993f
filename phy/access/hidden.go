package access

import (
	"math"
	"math/cmplx"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// All preambles are alike, so two probes near each other in delay and frequency
// give the search one peak. Their capsules differ, so once the stronger is
// decoded the other shows as wrong codes beside it.
const (
	// hidingPower is the least that can hide a probe strong enough to be read.
	hidingPower = 4
	// The gates lie gateSamples apart, out to hiddenSamples either way.
	gateSamples   = 3
	hiddenSamples = 6
	// The strongest wrong code of a symbol and its repeat has a mean energy of 6.7 in
	// noise, give or take 0.2 over a frame. Padding, which two messages share, adds nothing.
	hiddenEnergy = 7.4
	// lookWork is what the gates cost, in units of decoding work.
	lookWork = 6
)

// uncover puts a finger on a probe that the one just reported has hidden, if there is one.
func (s *slot) uncover(front *frontend.FrontEnd, r *report) {
	inHistory := front.End() <= s.frameStart(s.config.capsuleFrames()+1).Samples()
	if !inHistory || r.finger.power() < hidingPower || len(s.fingers) == maxFingers {
		return
	}
	s.credit -= lookWork
	f := &s.fingers[:maxFingers][len(s.fingers)]
	f.Finger, f.delayChips, f.timingLoss = r.finger.Finger, r.finger.delayChips, 1
	delaySamples, found := s.strongestRival(front, f, r)
	if !found {
		return
	}
	f.DelaySamples, f.delayChips = int64(math.Round(delaySamples)), delaySamples/systime.SamplesPerChip
	for frame := range s.received {
		despread.Codes(s.codes[:], s.config.mask(), s.frameStart(frame))
		s.receiveRest(front, f, frame)
	}
	f.guessPreamble(r.freqHz)
	s.tracks[len(s.fingers)].reset()
	s.fingers = s.fingers[:len(s.fingers)+1]
	s.credit -= lookWork + s.received
}

// receiveRest despreads a frame, whose codes are at hand, and takes out the probes reported near the finger.
func (s *slot) receiveRest(front *frontend.FrontEnd, f *finger, frame int) {
	f.receive(&f.frames[frame], front, s.codes[:], s.frameStart(frame))
	for i := range s.reports {
		if r := &s.reports[i]; frame < r.frames && f.within(cancelChips, r.finger) {
			f.frames[frame].Cancel(&r.symbols[frame], r.freqHz)
		}
	}
}

// strongestRival moves a finger over the last frame, whose CRC differs between any two messages.
func (s *slot) strongestRival(front *frontend.FrontEnd, f *finger, r *report) (delaySamples float64, found bool) {
	last, centre := r.frames-1, f.DelaySamples
	despread.Codes(s.codes[:], s.config.mask(), s.frameStart(last))
	energyAt := func(delay int64) float64 {
		f.DelaySamples = delay
		s.receiveRest(front, f, last)
		return float64(f.frames[last].RivalEnergy(&r.symbols[last], frameSymbols/2))
	}
	var best int64
	var most float64
	for delay := centre - hiddenSamples; delay <= centre+hiddenSamples; delay += gateSamples {
		if energy := energyAt(delay); energy > most {
			best, most = delay, energy
		}
	}
	if most < hiddenEnergy {
		return 0, false
	}
	energies, top := [3]float64{energyAt(best - 1), most, energyAt(best + 1)}, 1
	for n := range energies {
		if energies[n] > energies[top] {
			top = n
		}
	}
	return float64(best) + vertex(energies, top), true
}

// guessPreamble measures the path on the strongest codes of its first frame, as
// if they had come a frame earlier.
func (f *finger) guessPreamble(nearHz float64) {
	symbols := f.frames[0].Strongest(frameSymbols / 2)
	values := f.frames[0].Pick(&symbols)
	const stepHz = 400 // a start looks only so far
	freqHz, most := nearHz, float32(0)
	for _, offHz := range [...]float64{-stepHz, 0, stepHz} {
		if f.preamble.Start(values[:], nearHz+offHz, stepHz/2); f.power() > most {
			freqHz, most = f.preamble.FreqHz(), f.power()
		}
	}
	back := complex64(cmplx.Rect(1, -2*math.Pi*freqHz*frameSymbols/despread.SymbolRate))
	for n := range values {
		values[n] *= back
	}
	f.preamble.Start(values[:], freqHz, 0)
}
