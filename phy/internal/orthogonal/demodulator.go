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
	beliefs  [FrameSymbols]Belief
}

// NewDemodulator returns a demodulator of frames that repeat after period
// symbols: 48 on the access channel, and FrameSymbols where nothing repeats.
func NewDemodulator(period int) *Demodulator { return &Demodulator{period: period} }

// NonCoherent rates each code by its energy on the paths.
func (d *Demodulator) NonCoherent(paths []Path) {
	d.reset()
	d.coherent = false
	for _, p := range paths {
		weight := p.Channel.power / (1 + p.Channel.power)
		for s := range p.Frame {
			d.beliefs[s%d.period].AddEnergy(&p.Frame[s], weight)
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
			for _, weight := range &d.beliefs[s].weights {
				if weight > 1e-6 {
					sum += weight * weight
				}
			}
			for t := s; t < FrameSymbols; t += d.period {
				rightness[t] = sum / (d.beliefs[s].total * d.beliefs[s].total)
			}
		}
		trust = rightness[:]
	}
	d.reset()
	for _, p := range paths {
		var values [FrameSymbols]complex64
		for s := range values {
			values[s] = d.beliefs[s%d.period].Expected(&p.Frame[s])
		}
		var gains [FrameSymbols]estimate
		p.Channel.estimate(&gains, &values, trust, !d.coherent)
		for s, g := range &gains {
			d.beliefs[s%d.period].AddCoherent(&p.Frame[s], g.mean, g.variance)
		}
	}
	d.coherent = true
}

// Soft weighs the codes and stores a log-likelihood ratio, positive for 0, for
// each code symbol of one period in sending order. priors holds the decoder's
// ratios, or zeros; a symbol's own is left out of its result.
func (d *Demodulator) Soft(dst, priors []float32) {
	for s := range d.period {
		d.beliefs[s].Soft((*[SymbolBits]float32)(dst[s*SymbolBits:]), (*[SymbolBits]float32)(priors[s*SymbolBits:]))
	}
}

func (d *Demodulator) reset() {
	for s := range d.period {
		d.beliefs[s].Reset()
	}
}

// setPenalties stores the log-probability of each value of three bits, next to zero's.
func (o *octet) setPenalties(a, b, c float32) {
	o[0], o[1], o[2], o[3], o[4], o[5], o[6], o[7] = 0, -a, -b, -a-b, -c, -a-c, -b-c, -a-b-c
}

// ratios stores the ratios of three bits from the weights of their eight values,
// and returns the total weight.
func ratios(dst []float32, w *octet, priors []float32) float32 {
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
