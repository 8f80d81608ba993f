package track

// FrameSymbols is the number of symbols of 256 chips in a frame.
const FrameSymbols = 96

// Values holds a complex value for each symbol of a frame.
type Values = [FrameSymbols]complex64

// Weights holds how far each symbol of a frame is known to have been sent, from 0 to 1.
type Weights = [FrameSymbols]float32

// Trace is what one path showed of its gain, over this frame and the last, with
// the carrier's turning removed. The zero value knows nothing.
type Trace struct {
	// Running sums, so that any window costs the same.
	values  [2*FrameSymbols + 1]complex64
	weights [2*FrameSymbols + 1]float32
}

// Set replaces this frame. Each value is expected to be the gain times its weight.
func (t *Trace) Set(values *Values, weights *Weights) {
	value, weight := t.values[FrameSymbols], t.weights[FrameSymbols]
	for s := range values {
		value, weight = value+values[s], weight+weights[s]
		t.values[FrameSymbols+1+s], t.weights[FrameSymbols+1+s] = value, weight
	}
}

// Advance makes this frame the last. Call Set before anything else.
func (t *Trace) Advance() {
	value, weight := t.values[FrameSymbols], t.weights[FrameSymbols]
	for s := range FrameSymbols + 1 {
		t.values[s], t.weights[s] = t.values[FrameSymbols+s]-value, t.weights[FrameSymbols+s]-weight
	}
}

// Sum adds up count symbols from the given one of this frame, which may be negative.
func (t *Trace) Sum(symbol, count int) (sum complex64, weight float32) {
	from := FrameSymbols + symbol
	return t.values[from+count] - t.values[from], t.weights[from+count] - t.weights[from]
}

// Around adds up the symbols within reach of one of this frame, itself included.
func (t *Trace) Around(symbol, reach int) (sum complex64, weight float32) {
	from, to := FrameSymbols+symbol-reach, min(FrameSymbols+symbol+reach+1, 2*FrameSymbols)
	return t.values[to] - t.values[from], t.weights[to] - t.weights[from]
}

// Neighbours is like Around, but leaves the symbol itself out.
func (t *Trace) Neighbours(symbol, reach int) (sum complex64, weight float32) {
	n := FrameSymbols + symbol
	from, to := n-reach, min(n+reach+1, 2*FrameSymbols)
	return t.values[to] - t.values[n+1] + t.values[n] - t.values[from],
		t.weights[to] - t.weights[n+1] + t.weights[n] - t.weights[from]
}

// Gain returns the mean and variance of the gain of a path of the given mean
// power, from a sum of its symbols.
func Gain(sum complex64, weight, power float32) (mean complex64, variance float32) {
	variance = power / (1 + power*weight)
	return Scale(sum, variance), variance
}

// reaches are the choices of how many symbols on either side are averaged: from
// 15 ms for a steady path, down to 1 ms for fading at some 150 Hz.
var reaches = [...]int{72, 30, 12, 5}

// Smoother chooses how far to average: the reach at which, of late, neighbours
// have best predicted each symbol. The zero value is ready.
type Smoother struct{ misfits [len(reaches)]float32 }

// Learn takes in this frame of one path, whose symbols are known.
func (m *Smoother) Learn(t *Trace, power float32) {
	for s := range FrameSymbols {
		value, weight := t.Sum(s, 1)
		if weight == 0 {
			continue
		}
		for n, reach := range &reaches {
			sum, total := t.Neighbours(s, reach)
			gain, _ := Gain(sum, total, power)
			m.misfits[n] += weight*Norm(gain) - 2*Dot(gain, value)
		}
	}
}

// Advance ages what has been learnt by a frame.
func (m *Smoother) Advance() {
	const memory = 0.85
	for n := range m.misfits {
		m.misfits[n] *= memory
	}
}

// Reach returns the best reach, in symbols.
func (m *Smoother) Reach() int {
	best := 1
	for n, misfit := range &m.misfits {
		if misfit < m.misfits[best] {
			best = n
		}
	}
	return reaches[best]
}
