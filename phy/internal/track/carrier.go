package track

import (
	"math"
	"math/cmplx"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
)

const (
	// runSymbols is half a power control group, so that a lone group shows a turn.
	runSymbols = 3
	frameRuns  = FrameSymbols / runSymbols
	// A longer lag refines the frequency if it has minPairs of runs, and keeps
	// minCoherence of the shortest lag's correlation.
	minPairs     = 3
	minCoherence = 0.6
	// LimitHz is as far as a carrier is followed.
	LimitHz = 3000
)

// lags, in runs, resolve ±800, ±200 and ±50 Hz.
var lags = [...]int{1, 4, 16}

// Carrier follows the frequency that the paths of one handset share.
type Carrier struct {
	// Phasors holds how far the carrier has turned in each symbol of this frame.
	Phasors Values

	step, phase  float64 // radians a symbol, and at the start of this frame
	correlations [len(lags)]complex128
	pairs        [len(lags)]float64
}

// Start begins at a frequency known to within a few hundred hertz.
func (c *Carrier) Start(freqHz float64) {
	*c = Carrier{step: 2 * math.Pi * freqHz / despread.SymbolRate}
	c.fill()
}

// FreqHz returns the frequency offset.
func (c *Carrier) FreqHz() float64 { return c.step * despread.SymbolRate / (2 * math.Pi) }

// Learn takes in this frame of one path, whose symbols are known. share is the
// path's part of the power of them all.
func (c *Carrier) Learn(t *Trace, share float32) {
	for n, lag := range &lags {
		var correlation complex64
		var pairs float32
		for run := range frameRuns {
			later, laterWeight := t.Sum(run*runSymbols, runSymbols)
			earlier, earlierWeight := t.Sum((run-lag)*runSymbols, runSymbols)
			correlation += Unturn(later, earlier)
			pairs += laterWeight * earlierWeight
		}
		c.correlations[n] += complex128(Scale(correlation, share))
		c.pairs[n] += float64(pairs * share / (runSymbols * runSymbols))
	}
}

// Advance moves on by a frame, and corrects the frequency if Learn was called in it.
func (c *Carrier) Advance(learnt bool) {
	c.phase = math.Mod(c.phase+FrameSymbols*c.step, 2*math.Pi)
	if learnt {
		c.correct()
	}
	c.fill()
}

func (c *Carrier) correct() {
	const memory, limit = 0.88, 2 * math.Pi * LimitHz / despread.SymbolRate
	perRun := cmplx.Phase(c.correlations[0])
	for n := 1; n < len(lags); n++ {
		if c.pairs[n] < minPairs || cmplx.Abs(c.correlations[n])*c.pairs[0] < minCoherence*cmplx.Abs(c.correlations[0])*c.pairs[n] {
			break
		}
		lag := float64(lags[n])
		perRun += math.Remainder(cmplx.Phase(c.correlations[n])-lag*perRun, 2*math.Pi) / lag
	}
	c.step = min(max(c.step+perRun/runSymbols, -limit), limit)
	for n, lag := range &lags {
		c.correlations[n] *= cmplx.Rect(memory, -perRun*float64(lag))
		c.pairs[n] *= memory
	}
}

func (c *Carrier) fill() {
	phasor, turn := cmplx.Rect(1, c.phase), cmplx.Rect(1, c.step)
	for s := range c.Phasors {
		c.Phasors[s] = complex64(phasor)
		phasor *= turn
	}
}
