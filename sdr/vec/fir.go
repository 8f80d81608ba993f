package vec

import "slices"

// Correlate sets dst[i] to the sum over k of taps[k] * src[i+k]: a filter with
// no memory and its taps reversed. src is len(taps)-1 longer than dst and does
// not overlap it. There is at least one tap.
func Correlate(dst, src []complex64, taps []float32) {
	if len(taps) == 0 {
		panic("vec: a filter needs at least one tap")
	}
	mustMatch(len(src), len(dst)+len(taps)-1)
	i := correlateFast(dst, src, taps)
	for ; i+4 <= len(dst); i += 4 {
		var y0, y1, y2, y3 complex64
		x0, x1, x2 := src[i], src[i+1], src[i+2]
		for k, x3 := range src[i+3:][:len(taps)] {
			h := taps[k]
			y0, y1, y2, y3 = y0+weigh(x0, h), y1+weigh(x1, h), y2+weigh(x2, h), y3+weigh(x3, h)
			x0, x1, x2 = x1, x2, x3
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = y0, y1, y2, y3
	}
	for ; i < len(dst); i++ {
		var y complex64
		for k, x := range src[i:][:len(taps)] {
			y += weigh(x, taps[k])
		}
		dst[i] = y
	}
}

func weigh(x complex64, h float32) complex64 { return complex(real(x)*h, imag(x)*h) }

// delayLine puts a filter's past input in front of its new input. It takes a
// chunk at a time so that the copy stays in the first-level cache.
type delayLine struct {
	samples []complex64
	past    int
}

const delayLineChunk = 1024

func newDelayLine(past int) delayLine {
	return delayLine{make([]complex64, past+delayLineChunk), past}
}

// load takes the start of src, and returns it behind the past and its length.
func (d *delayLine) load(src []complex64) (window []complex64, n int) {
	n = copy(d.samples[d.past:], src)
	return d.samples[:d.past+n], n
}

// shift makes the n samples just loaded part of the past.
func (d *delayLine) shift(n int) { copy(d.samples[:d.past], d.samples[n:]) }

// FIR is a streaming filter with real taps: y[n] = sum over k of taps[k] * x[n-k].
// It starts from silence and does not remove its own delay.
type FIR struct {
	reversed []float32
	line     delayLine
}

// NewFIR returns a filter with a copy of the taps, of which there is at least one.
func NewFIR(taps []float32) *FIR {
	if len(taps) == 0 {
		panic("vec: a filter needs at least one tap")
	}
	reversed := slices.Clone(taps)
	slices.Reverse(reversed)
	return &FIR{reversed, newDelayLine(len(taps) - 1)}
}

// Filter stores one output for each sample of src. The slices have one length.
func (f *FIR) Filter(dst, src []complex64) {
	mustMatch(len(dst), len(src))
	for len(src) > 0 {
		window, n := f.line.load(src)
		Correlate(dst[:n], window, f.reversed)
		f.line.shift(n)
		dst, src = dst[n:], src[n:]
	}
}

// Reset forgets the past input.
func (f *FIR) Reset() { clear(f.line.samples[:f.line.past]) }
