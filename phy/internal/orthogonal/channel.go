package orthogonal

import (
	"math"
	"math/cmplx"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// memory is the number of past symbols that a Channel keeps.
	memory = 4 * FrameSymbols
	// span is the number that bear on a frame: the frame before it, and itself.
	span = 2 * FrameSymbols
)

// reaches are the choices of how many symbols on either side are averaged: from
// 20 ms for a steady path, down to 1 ms for fading at some 150 Hz.
var reaches = [...]int{96, 32, 12, 5}

// Channel follows the gain, phase and frequency of one path. It may be copied.
type Channel struct {
	// past holds the values of the last known symbols with the frequency
	// removed, such that the next symbol needs no turning.
	past  [memory]complex64
	known int
	step  float64 // radians a symbol
	reach int
	power float32
	turns [FrameSymbols]complex64 // the frequency, over the next frame
}

// Start begins again from the values of one to four frames of known symbols, on
// a path within toleranceHz of freqHz.
func (c *Channel) Start(values []complex64, freqHz, toleranceHz float64) {
	c.known, c.step = copy(c.past[:], values), 0
	c.retune(radiansPerSymbol(freqHz))
	c.retune(c.strongestStep(radiansPerSymbol(toleranceHz)))
	c.follow()
	c.power = Power(c.past[:c.known], 0)
}

// Power estimates the power of the signal at freqHz in the values of known symbols.
func Power(values []complex64, freqHz float64) float32 {
	const run = 12
	var turns [run]complex64
	phasors(turns[:], 0, radiansPerSymbol(freqHz))
	var energy float32
	runs := len(values) / run
	for n := range runs {
		energy += norm(vec.DotConj(values[n*run:][:run], turns[:]))
	}
	return max(energy/float32(runs*run)-1, 0) / run
}

// Power returns the power that the path had at the start.
func (c *Channel) Power() float32 { return c.power }

// FreqHz returns the path's frequency offset.
func (c *Channel) FreqHz() float64 { return c.step / radiansPerSymbol(1) }

// Learn takes in a decoded frame, and readies the channel for the next.
func (c *Channel) Learn(frame *Frame, symbols *Symbols) {
	if c.known == memory {
		c.known = copy(c.past[:], c.past[FrameSymbols:])
	}
	values := frame.Pick(symbols)
	vec.MulConj(c.past[c.known:][:FrameSymbols], values[:], c.turns[:])
	c.known += FrameSymbols
	vec.Scale(c.past[:c.known], c.past[:c.known], complex64(cmplx.Rect(1, c.step*FrameSymbols)))
	c.follow()
}

func (c *Channel) retune(by float64) {
	var turns [memory]complex64
	phasors(turns[:c.known], -c.known, by)
	vec.MulConj(c.past[:c.known], c.past[:c.known], turns[:c.known])
	c.step += by
}

// strongestStep returns the peak of the past's periodogram, within ±limit.
func (c *Channel) strongestStep(limit float64) (step float64) {
	const run = 6
	var sums, turns [memory / run]complex64
	for n, value := range c.past[:c.known] {
		sums[n/run] += value
	}
	runs, spacing := c.known/run, math.Pi/2/float64(c.known)
	var most float32
	for k := -int(limit / spacing); k <= int(limit/spacing); k++ {
		phasors(turns[:runs], 0, run*spacing*float64(k))
		if energy := norm(vec.DotConj(sums[:runs], turns[:runs])); energy > most {
			most, step = energy, spacing*float64(k)
		}
	}
	return step
}

// follow corrects the frequency by the turn from each run of symbols to the
// next. Runs as long as the path stays steady give the middle of its Doppler spread.
func (c *Channel) follow() {
	var recent evidence
	recent.add(c.past[max(c.known-span, 0):c.known], nil)
	run := min(max(recent.bestReach(), 12), c.known/2)
	var sums [memory + 1]complex64
	for n, value := range c.past[:c.known] {
		sums[n+1] = sums[n] + value
	}
	var turn complex128
	for n := run; n+run <= c.known; n += 2 {
		turn += complex128(sums[n+run]-sums[n]) * cmplx.Conj(complex128(sums[n]-sums[n-run]))
	}
	c.retune(cmplx.Phase(turn) / float64(run))
	phasors(c.turns[:], 0, c.step)
}

// estimate is what is known of a path's gain during one symbol.
type estimate struct {
	mean     complex64
	variance float32
}

// estimate works out each symbol's gain from its neighbours, never from itself.
// Each of values is expected to be the gain times its weight. With rethink, it
// also chooses how far to look.
func (c *Channel) estimate(dst *[FrameSymbols]estimate, values *[FrameSymbols]complex64, weights []float32, rethink bool) {
	var level [FrameSymbols]complex64
	vec.MulConj(level[:], values[:], c.turns[:])
	var e evidence
	e.add(c.past[c.known-FrameSymbols:c.known], nil)
	e.add(level[:], weights)
	if rethink {
		c.reach = e.bestReach()
	}
	for s := range dst {
		sum, weight := e.around(FrameSymbols+s, c.reach)
		variance := c.power / (1 + c.power*weight)
		dst[s] = estimate{scale(sum, variance) * c.turns[s], variance}
	}
}

// evidence holds running sums of symbols' values and weights.
type evidence struct {
	values  [span + 1]complex64
	weights [span + 1]float32
	count   int
}

// add appends symbols. Without weights, each counts in full.
func (e *evidence) add(values []complex64, weights []float32) {
	for n, value := range values {
		weight := float32(1)
		if weights != nil {
			weight = weights[n]
		}
		e.values[e.count+1], e.weights[e.count+1] = e.values[e.count]+value, e.weights[e.count]+weight
		e.count++
	}
}

// around sums the symbols within reach of symbol n, without n itself.
func (e *evidence) around(n, reach int) (sum complex64, weight float32) {
	from, to := max(n-reach, 0), min(n+reach+1, e.count)
	return e.values[to] - e.values[n+1] + e.values[n] - e.values[from],
		e.weights[to] - e.weights[n+1] + e.weights[n] - e.weights[from]
}

// bestReach returns the reach at which neighbours best predict each symbol.
func (e *evidence) bestReach() (best int) {
	least := float32(math.Inf(1))
	best = reaches[0]
	for _, reach := range reaches {
		var misfit float32
		for n := range e.count {
			sum, weight := e.around(n, reach)
			gain, value := scale(sum, 1/max(weight, 1)), e.values[n+1]-e.values[n]
			misfit += (e.weights[n+1]-e.weights[n])*norm(gain) - 2*(real(gain)*real(value)+imag(gain)*imag(value))
		}
		if misfit < least {
			least, best = misfit, reach
		}
	}
	return best
}
