package vec

// Interpolator raises the sample rate four times. It gives what a [FIR] with
// the same taps gives when each sample is followed by three zeros.
type Interpolator struct {
	// rows[k] weighs the kth oldest sample: the tap of each of the four
	// outputs, once for the real and once for the imaginary part.
	rows [][8]float32
	line delayLine
}

// NewInterpolator takes at least one tap, at the output rate.
func NewInterpolator(taps []float32) *Interpolator {
	if len(taps) == 0 {
		panic("vec: a filter needs at least one tap")
	}
	rows := make([][8]float32, (len(taps)+3)/4)
	for k, tap := range taps {
		row := &rows[len(rows)-1-k/4]
		row[k%4*2], row[k%4*2+1] = tap, tap
	}
	return &Interpolator{rows, newDelayLine(len(rows) - 1)}
}

// Interpolate stores four outputs for each sample of src, so dst is four times as long.
func (p *Interpolator) Interpolate(dst, src []complex64) {
	mustMatch(len(dst), 4*len(src))
	for len(src) > 0 {
		window, n := p.line.load(src)
		for i := interpolateFast(dst[:4*n], window, p.rows); i < n; i++ {
			var y0, y1, y2, y3 complex64
			for k, x := range window[i:][:len(p.rows)] {
				h := &p.rows[k]
				y0, y1, y2, y3 = y0+weigh(x, h[0]), y1+weigh(x, h[2]), y2+weigh(x, h[4]), y3+weigh(x, h[6])
			}
			dst[4*i], dst[4*i+1], dst[4*i+2], dst[4*i+3] = y0, y1, y2, y3
		}
		p.line.shift(n)
		dst, src = dst[4*n:], src[n:]
	}
}

// Reset forgets the past input.
func (p *Interpolator) Reset() { clear(p.line.samples[:p.line.past]) }
