// Package resample converts a stream of complex samples from any rate to any other.
package resample

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
)

const (
	maxRatio        = 1024
	defaultPassband = 0.4 // of the lower rate
	maxPassband     = 0.48
	chunk           = 2048 // input samples taken at a time
)

// Config describes a conversion.
type Config struct {
	// The rates are in samples a second, and within 1024 times each other.
	InputRate, OutputRate float64

	// PassbandHz is how far either side of 0 the signal is kept: at most 0.48
	// of the lower rate, and 0.4 of it if zero. Within it, errors and aliases are
	// 60 dB down or more. What lies beyond is not to be relied on. A narrower
	// band costs less.
	PassbandHz float64
}

// Resampler is a streaming polyphase filter that removes its own delay: output
// k is the signal at k/OutputRate, where input n is at n/InputRate, however
// long the stream. An output therefore comes out [Resampler.Lookahead] inputs
// after its time. Before the first input is silence. Equal rates pass samples
// through untouched. It is not safe for concurrent use.
type Resampler struct {
	bank  bank
	step  position // input samples for each output
	ratio float64  // outputs for each input

	window []complex64 // input that outputs are still to read
	next   position    // of the next output's first tap in window
}

// position counts input samples with 64 bits of fraction, so rounding adds up
// to less than a millionth of a sample in a month at 5 MS/s.
type position struct{ whole, fraction uint64 }

// plus returns p + n*step.
func (p position) plus(step position, n int) position {
	high, low := bits.Mul64(step.fraction, uint64(n))
	fraction, carry := bits.Add64(p.fraction, low, 0)
	return position{p.whole + step.whole*uint64(n) + high + carry, fraction}
}

// New returns a resampler at the start of a stream.
func New(config Config) (*Resampler, error) {
	in, out := config.InputRate, config.OutputRate
	lower := min(in, out)
	if !(lower > 0 && max(in, out)/lower <= maxRatio) {
		return nil, fmt.Errorf("cannot resample from %.10g to %.10g samples a second: the rates must be above 0 and within %d times each other",
			in, out, maxRatio)
	}
	passband := config.PassbandHz / lower
	if config.PassbandHz == 0 {
		passband = defaultPassband
	}
	if !(passband > 0 && passband <= maxPassband) {
		return nil, fmt.Errorf("a passband of ±%.10g Hz does not fit %.10g samples a second (at most ±%.10g)",
			config.PassbandHz, lower, maxPassband*lower)
	}
	r := &Resampler{ratio: out / in}
	if in == out {
		return r, nil
	}
	step := new(big.Rat).Quo(new(big.Rat).SetFloat64(in), new(big.Rat).SetFloat64(out))
	r.step = roundUp(step)
	r.bank = newBank(lower/in, passband, step.Denom())
	r.window = make([]complex64, 0, r.bank.taps+max(chunk, r.bank.taps))
	r.Reset()
	return r, nil
}

// roundUp rounds so that an output due exactly at an input is never before it.
func roundUp(x *big.Rat) position {
	scaled := new(big.Int).Lsh(x.Num(), 64)
	scaled.Add(scaled, x.Denom()).Sub(scaled, big.NewInt(1)).Quo(scaled, x.Denom())
	whole := new(big.Int).Rsh(scaled, 64)
	return position{whole.Uint64(), scaled.Sub(scaled, new(big.Int).Lsh(whole, 64)).Uint64()}
}

// Lookahead returns how many inputs past an output's time that output waits for.
func (r *Resampler) Lookahead() int { return r.bank.taps / 2 }

// MaxOutput returns the most samples that Process gives for n inputs, together
// with a Flush after it.
func (r *Resampler) MaxOutput(n int) int {
	return int(math.Ceil(float64(n+r.Lookahead()+1)*r.ratio)) + 1
}

// Process takes all of src and appends to dst the outputs that are ready. It
// allocates only if dst lacks room. The two must not overlap.
func (r *Resampler) Process(dst, src []complex64) []complex64 {
	if r.bank.taps == 0 {
		return append(dst, src...)
	}
	for len(src) > 0 {
		n := min(len(src), cap(r.window)-len(r.window))
		r.window = append(r.window, src[:n]...)
		src = src[n:]
		dst = r.emit(dst, 0)
	}
	return dst
}

// Flush ends the stream with silence, appends the outputs that are due before
// its end, and resets. N inputs have then given N*OutputRate/InputRate
// outputs, rounded up.
func (r *Resampler) Flush(dst []complex64) []complex64 {
	if r.bank.taps == 0 {
		return dst
	}
	held := len(r.window)
	r.window = r.window[:held+r.Lookahead()+1]
	clear(r.window[held:])
	// The one extra zero is for an output just before the end, whose position
	// rounds to the end itself.
	dst = r.emit(dst, -r.bank.halfPhase())
	r.Reset()
	return dst
}

// Reset starts a new stream.
func (r *Resampler) Reset() {
	if r.bank.taps == 0 {
		return
	}
	r.window = r.window[:r.Lookahead()-1]
	clear(r.window)
	// Starting half a phase late turns truncation into rounding.
	r.next = position{fraction: r.bank.halfPhase()}
}

// emit appends each output whose taps would lie within the window even if it
// were later by margin, a fraction of a sample, and drops the input that is spent.
func (r *Resampler) emit(dst []complex64, margin uint64) []complex64 {
	starts := len(r.window) - r.bank.taps + 1
	if starts <= 0 {
		return dst
	}
	first := r.next.plus(position{fraction: margin}, 1)
	n := max(0, int(float64(starts-int(first.whole)-1)*r.ratio)-1)
	for first.plus(r.step, n).whole < uint64(starts) {
		n++
	}
	dst = slices.Grow(dst, n)[:len(dst)+n]
	r.bank.filter(dst[len(dst)-n:], r.window, r.next, r.step)
	r.next = r.next.plus(r.step, n)
	spent := min(int(r.next.whole), len(r.window))
	r.window = r.window[:copy(r.window, r.window[spent:])]
	r.next.whole -= uint64(spent)
	return dst
}
