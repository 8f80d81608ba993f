// Package frontend prepares reverse link samples, once, for every receiver of a
// cell: it applies the matched filter, removes DC, levels the power and keeps
// the recent past as 16-bit planes, one for each quarter of a chip.
package frontend

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// IQ is one filtered sample.
type IQ struct{ Re, Im int16 }

const (
	// BlockChips is the step in which the planes grow. Each block has its own
	// gain and DC estimate, so neither has to settle and nothing can clip.
	BlockChips = 256
	// BlockSamples is the same step in samples.
	BlockSamples = BlockChips * systime.SamplesPerChip
	// Level is the RMS value of Re and of Im. It puts rounding 47 dB down, and
	// lets the sum of 256 chips fit in 16 bits.
	Level = 64

	// reach is how many samples the filter takes on either side: those that the
	// standard's 48 taps span.
	reach = 24
)

// FrontEnd holds the filtered past of one antenna. Times are System Time in
// samples, with the filter's delay removed.
type FrontEnd struct {
	taps   []float32
	input  [BlockSamples + 2*reach]complex64
	filled int
	end    int64

	filtered, ones [BlockSamples]complex64
	rounded        [BlockSamples]IQ

	// Each plane is a ring whose start is repeated after its end, so that a
	// span never wraps.
	planes    [systime.SamplesPerChip][]IQ
	ringChips int
}

// New returns a front end that remembers at least historyChips and serves spans
// of up to spanChips. Call Restart before the first Write.
func New(historyChips, spanChips int) *FrontEnd {
	shape := pulse.Centred()
	peak := shape.Delay.Samples()
	f := &FrontEnd{
		taps:      shape.Taps[peak-reach : peak+reach+1],
		ringChips: 1 << bits.Len(uint(max(historyChips, spanChips, BlockChips)-1)),
	}
	repeated := int(systime.Chips(spanChips).Ceil(BlockChips))
	for phase := range f.planes {
		f.planes[phase] = make([]IQ, f.ringChips+repeated)
	}
	for i := range f.ones {
		f.ones[i] = 1
	}
	return f
}

// Restart makes the past silent and sets the time of the next sample written.
func (f *FrontEnd) Restart(next int64) {
	for _, plane := range f.planes {
		clear(plane)
	}
	clear(f.input[:])
	f.end = (next - reach) &^ (BlockSamples - 1)
	f.filled = int(next-f.end) + reach
}

// Next returns the time of the next sample to be written.
func (f *FrontEnd) Next() int64 { return f.end - reach + int64(f.filled) }

// End returns the time at which the planes end.
func (f *FrontEnd) End() int64 { return f.end }

// Write takes samples up to the end of a block. It returns the rest, and
// whether the planes have grown.
func (f *FrontEnd) Write(samples []complex64) (rest []complex64, grown bool) {
	n := copy(f.input[f.filled:], samples)
	if f.filled += n; f.filled < len(f.input) {
		return nil, false
	}
	vec.Correlate(f.filtered[:], f.input[:], f.taps)
	f.filled = copy(f.input[:], f.input[BlockSamples:])
	f.level()
	f.store()
	return samples[n:], true
}

// Span returns one sample a chip, starting with the one at the given time. The
// slice is the front end's own, and holds only times within its history.
func (f *FrontEnd) Span(sample int64, chips int) []IQ {
	return f.planes[sample&(systime.SamplesPerChip-1)][f.index(sample):][:chips]
}

func (f *FrontEnd) index(sample int64) int { return int(sample>>2) & (f.ringChips - 1) }

// level rounds the filtered block at Level. One with a NaN or an infinity becomes silence.
func (f *FrontEnd) level() {
	block := f.filtered[:]
	sum := vec.Dot(block, f.ones[:])
	vec.AddScaled(block, f.ones[:], complex(-real(sum)/BlockSamples, -imag(sum)/BlockSamples))
	energy := vec.Energy(block)
	if energy < 0x1p-80 || energy > 0x1p100 {
		// The squares are at the edge of a float32's range, or beyond it.
		gain := complex64(0x1p70)
		if energy > 1 {
			gain = 0x1p-70
		}
		vec.Scale(block, block, gain)
		energy = vec.Energy(block)
	}
	if !(energy > 0) || math.IsInf(energy, 0) {
		clear(f.rounded[:])
		return
	}
	parts := unsafe.Slice(&f.rounded[0].Re, 2*BlockSamples)
	vec.ToInt16(parts, block, float32(Level*math.Sqrt(2*BlockSamples/energy)))
}

func (f *FrontEnd) store() {
	at := f.index(f.end)
	var blocks [systime.SamplesPerChip]*[BlockChips]IQ
	for phase, plane := range f.planes {
		blocks[phase] = (*[BlockChips]IQ)(plane[at:])
	}
	split(&blocks, &f.rounded)
	if at+f.ringChips < len(f.planes[0]) {
		for phase, plane := range f.planes {
			copy(plane[at+f.ringChips:], blocks[phase][:])
		}
	}
	f.end += BlockSamples
}

func splitGo(dst *[systime.SamplesPerChip]*[BlockChips]IQ, src *[BlockSamples]IQ) {
	for phase, plane := range dst {
		for chip := range plane {
			plane[chip] = src[systime.SamplesPerChip*chip+phase]
		}
	}
}
