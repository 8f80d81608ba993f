package conv

import (
	"slices"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

// levelMemorySymbols is how many symbols the scale of a stream is averaged over:
// several frames, so that faded symbols still count for less than strong ones.
const levelMemorySymbols = 2048

// StreamDecoder decodes the output of an encoder that is never reset, from any
// bit boundary on. It allocates only when a call is longer than any before.
type StreamDecoder struct {
	code      Code
	delayBits int
	metrics   metrics
	soft      []int16
	path      []decisions // the steps whose bits are still held back
	bits      []byte

	level        float64 // mean magnitude of the last levelSymbols symbols
	levelSymbols int
}

// NewStreamDecoder returns a decoder that holds each bit back until delayBits
// more have arrived. A delay of 48 loses next to nothing against an endless one.
func NewStreamDecoder(code Code, delayBits int) *StreamDecoder {
	code.mustBeValid()
	if delayBits < 0 {
		panic("conv: the delay is negative")
	}
	return &StreamDecoder{code: code, delayBits: delayBits}
}

// Decode takes the symbols of a whole number of bits, and appends to bits those
// that are now decided: all since the start but the last delayBits.
func (d *StreamDecoder) Decode(bits []byte, soft []float32) []byte {
	steps := len(soft) / d.code.SymbolsPerBit()
	d.code.mustFit(steps, len(soft))
	if steps == 0 {
		return bits
	}
	d.followLevel(soft)
	d.soft = slices.Grow(d.soft[:0], len(soft))[:len(soft)]
	vec.Quantise(d.soft, soft, scaleFor(d.level), softLimit)

	held := len(d.path)
	d.path = slices.Grow(d.path, d.delayBits-held+steps)[:held+steps]
	d.metrics.advance(d.code, d.path[held:], d.soft)
	decided := len(d.path) - d.delayBits
	if decided <= 0 {
		return bits
	}
	d.bits = d.Pending(slices.Grow(d.bits[:0], cap(d.path)))
	d.path = d.path[:copy(d.path, d.path[decided:])]
	return append(bits, d.bits[:decided]...)
}

// followLevel averages the magnitude, but lets the average lag no further than
// the quantiser has room for.
func (d *StreamDecoder) followLevel(soft []float32) {
	mean := meanMagnitude(soft)
	if mean == 0 {
		return
	}
	d.levelSymbols = min(d.levelSymbols, levelMemorySymbols) + len(soft)
	d.level += (mean - d.level) * float64(len(soft)) / float64(d.levelSymbols)
	d.level = min(max(d.level, mean/4), mean*8)
}

// Pending appends the best guess at the bits that are held back, and changes
// nothing. The last few are much less sure than decided bits, but with a CRC
// to check them a receiver need not wait for the delay.
func (d *StreamDecoder) Pending(bits []byte) []byte {
	start := len(bits)
	bits = slices.Grow(bits, len(d.path))[:start+len(d.path)]
	traceBack(bits[start:], d.path, d.metrics.best())
	return bits
}

// Reset drops the bits held back and starts again in an unknown state, as is
// needed after a gap in the symbols.
func (d *StreamDecoder) Reset() {
	d.metrics, d.path, d.level, d.levelSymbols = metrics{}, d.path[:0], 0, 0
}
