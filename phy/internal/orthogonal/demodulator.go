package orthogonal

import "math"

// Path is one finger's frame, and what is known of its channel.
type Path struct {
	Frame   *Frame
	Channel *Channel
}

// Demodulator turns the paths of a frame into soft code symbols. For each frame
// call NonCoherent and Soft, and then, as often as it helps, Coherent and Soft.
type Demodulator struct {
	period   int
	coherent bool
	metrics  [FrameSymbols]perCode // log-likelihoods
	weights  [FrameSymbols]perCode // in proportion to probabilities
	totals   [FrameSymbols]float32 // of the weights
}

// NewDemodulator returns a demodulator of frames that repeat after period
// symbols: 48 on the access channel, and FrameSymbols where nothing repeats.
func NewDemodulator(period int) *Demodulator { return &Demodulator{period: period} }

// NonCoherent rates each code by its energy on the paths.
func (d *Demodulator) NonCoherent(paths []Path) {
	clear(d.metrics[:d.period])
	d.coherent = false
	for _, p := range paths {
		k := [3]float32{2: p.Channel.power / (1 + p.Channel.power)}
		for s := range p.Frame {
			addMetric(&d.metrics[s%d.period], &p.Frame[s], &k)
		}
	}
}

// Coherent estimates each path's gain from the symbols as last weighed, and
// rates each code again. Where the gain is unsure the rating tends to NonCoherent's.
func (d *Demodulator) Coherent(paths []Path) {
	// Weights from energy alone pick up the signal only as often as they are
	// right. Once they rest on a phase, this is expectation maximisation.
	var trust []float32
	var rightness [FrameSymbols]float32
	if !d.coherent {
		for s := range d.period {
			var sum float32
			for _, weight := range &d.weights[s] {
				if weight > 1e-6 {
					sum += weight * weight
				}
			}
			for t := s; t < FrameSymbols; t += d.period {
				rightness[t] = sum / (d.totals[s] * d.totals[s])
			}
		}
		trust = rightness[:]
	}
	clear(d.metrics[:d.period])
	for _, p := range paths {
		var values [FrameSymbols]complex64
		for s := range values {
			values[s] = scale(complex(blend(&d.weights[s%d.period], &p.Frame[s])), 1/d.totals[s%d.period])
		}
		var gains [FrameSymbols]estimate
		p.Channel.estimate(&gains, &values, trust, !d.coherent)
		for s, g := range &gains {
			k := 1 / (1 + g.variance)
			addMetric(&d.metrics[s%d.period], &p.Frame[s], &[3]float32{2 * k * real(g.mean), 2 * k * imag(g.mean), k * g.variance})
		}
	}
	d.coherent = true
}

// Soft weighs the codes and stores a log-likelihood ratio, positive for 0, for
// each code symbol of one period in sending order. priors holds the decoder's
// ratios, or zeros; a symbol's own is left out of its result.
func (d *Demodulator) Soft(dst, priors []float32) {
	for s := range d.period {
		prior := (*[SymbolBits]float32)(priors[s*SymbolBits:])
		var sums square
		weigh(&d.weights[s], &sums, &d.metrics[s], &square{penalties(prior[:3]), penalties(prior[3:])})
		soft := (*[SymbolBits]float32)(dst[s*SymbolBits:])
		d.totals[s] = ratios(soft[:3], &sums.low, prior[:3])
		ratios(soft[3:], &sums.high, prior[3:])
	}
}

// penalties returns the log-probability of each value of three bits, next to zero's.
func penalties(priors []float32) [8]float32 {
	a, b, c := -priors[0], -priors[1], -priors[2]
	return [8]float32{0, a, b, a + b, c, a + c, b + c, a + b + c}
}

// ratios stores the ratios of three bits from the weights of their eight values,
// and returns the total weight.
func ratios(dst []float32, w *[8]float32, priors []float32) float32 {
	low, high := w[0]+w[1]+w[2]+w[3], w[4]+w[5]+w[6]+w[7]
	dst[0] = log((w[0]+w[2]+w[4]+w[6])/(w[1]+w[3]+w[5]+w[7])) - priors[0]
	dst[1] = log((w[0]+w[1]+w[4]+w[5])/(w[2]+w[3]+w[6]+w[7])) - priors[1]
	dst[2] = log(low/high) - priors[2]
	return low + high
}

// log is the natural logarithm of a positive number, to within 0.006.
func log(x float32) float32 {
	bits := math.Float32bits(x)
	fraction := float32(bits&(1<<23-1)) / (1 << 23)
	return math.Ln2 * (float32(int32(bits>>23)-127) + fraction + 0.3466*fraction*(1-fraction))
}
