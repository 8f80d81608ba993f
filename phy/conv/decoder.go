package conv

import (
	"slices"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Decoder decodes frames that start in the zero state and end with [TailBits]
// zeros. It allocates only when a frame is longer than any before.
type Decoder struct {
	code    Code
	metrics metrics
	soft    []int16
	path    []decisions
}

// NewDecoder returns a decoder of frames.
func NewDecoder(code Code) *Decoder {
	code.mustBeValid()
	const usualBits = 192
	return &Decoder{
		code: code,
		soft: make([]int16, usualBits*code.SymbolsPerBit()),
		path: make([]decisions, usualBits),
	}
}

var zeroStart = func() (m metrics) {
	for state := 1; state < states; state++ {
		m[state] = unreachable
	}
	return m
}()

// Decode stores the most likely frame, tail included, and panics unless soft has
// SymbolsPerBit symbols for each of bits.
//
// It returns the path metric: the sum of the soft symbols, each negated where
// the frame's code symbol is 1. That equals the sum of their magnitudes when
// none is in error. Symbols count in steps of 1/32 of their mean magnitude, and
// for no more than 8 times that mean.
func (d *Decoder) Decode(bits []byte, soft []float32) (metric float32) {
	d.code.mustFit(len(bits), len(soft))
	d.soft = slices.Grow(d.soft[:0], len(soft))[:len(soft)]
	d.path = slices.Grow(d.path[:0], len(bits))[:len(bits)]
	scale := scaleFor(meanMagnitude(soft))
	vec.Quantise(d.soft, soft, scale, softLimit)
	d.metrics = zeroStart
	removed := d.metrics.advance(d.code, d.path, d.soft)
	traceBack(bits, d.path, 0)
	return float32(removed+int(d.metrics[0])) / scale
}
