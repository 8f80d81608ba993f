// Package siso is the soft-in, soft-out decoder (max-log BCJR) of the reverse
// link's convolutional codes, which lets a demodulator and the code take turns.
package siso

import (
	"math"

	"github.com/cdma1x/cdma1x/phy/conv"
)

const (
	states      = 1 << conv.TailBits
	butterflies = states / 2
	maxSymbols  = 3 // for each bit
	// impossible is the metric of a state that the frame cannot be in.
	impossible = -1e6
)

type (
	metrics = [states]float32
	// branches has the metric of each pattern of code symbols, symbol k in bit k.
	branches = [1 << maxSymbols]float32
	// patterns has the code symbols sent from state j to state 2j. The way from
	// j+128 to 2j+1 sends the same, and the other two ways their complement.
	patterns = [butterflies]int32
	// best has the metric of the best frame in which each symbol is 0, and 1.
	best = [maxSymbols][2]float32
)

// Decoder decodes frames that start and end in the zero state.
type Decoder struct {
	perBit   int
	patterns patterns
	alpha    []metrics
	gamma    []branches
	beta     [2]metrics
}

// NewDecoder returns a decoder of conv.Half or conv.Third for frames of up to
// maxBits bits, tail included.
func NewDecoder(code conv.Code, maxBits int) *Decoder {
	d := &Decoder{perBit: code.SymbolsPerBit(), alpha: make([]metrics, maxBits+1), gamma: make([]branches, maxBits)}
	if d.perBit > maxSymbols {
		panic("siso: the code is not Half or Third")
	}
	encoder := conv.NewEncoder(code)
	var register [conv.TailBits + 1]byte
	symbols := make([]byte, d.perBit*len(register))
	for j := range d.patterns {
		for n := range register {
			register[n] = byte(2 * j >> (conv.TailBits - n) & 1)
		}
		encoder.Encode(symbols, register[:])
		for k, symbol := range symbols[d.perBit*conv.TailBits:] {
			d.patterns[j] |= int32(symbol) << k
		}
	}
	startAtZero(&d.alpha[0])
	return d
}

func startAtZero(m *metrics) {
	for s := range m {
		m[s] = impossible
	}
	m[0] = 0
}

// Decode takes a log-likelihood ratio for each code symbol, positive for 0, and
// stores what the rest of the frame says of each. It returns the margin: the log
// of how much likelier the best frame is than the next.
func (d *Decoder) Decode(extrinsic, soft []float32) (margin float32) {
	bits := len(soft) / d.perBit
	for n := range bits {
		var half [maxSymbols]float32
		for k := range d.perBit {
			half[k] = soft[n*d.perBit+k] / 2
		}
		sum, difference := half[0]+half[1], half[1]-half[0]
		d.gamma[n] = branches{
			sum + half[2], difference + half[2], half[2] - difference, half[2] - sum,
			sum - half[2], difference - half[2], -difference - half[2], -sum - half[2],
		}
		forward(&d.alpha[n+1], &d.alpha[n], &d.gamma[n], &d.patterns)
	}
	margin = math.MaxFloat32
	startAtZero(&d.beta[bits%2])
	for n := bits - 1; n >= 0; n-- {
		var b best
		backward(&d.beta[n%2], &d.beta[(n+1)%2], &d.alpha[n], &d.gamma[n], &d.patterns, &b)
		for k := range d.perBit {
			posterior := b[k][0] - b[k][1]
			extrinsic[n*d.perBit+k] = posterior - soft[n*d.perBit+k]
			margin = min(margin, max(posterior, -posterior))
		}
	}
	return margin
}

func forwardGo(next, alpha *metrics, gamma *branches, p *patterns) {
	for j, pattern := range p {
		g, low, high := gamma[pattern&7], alpha[j], alpha[j+butterflies]
		next[2*j], next[2*j+1] = max(low+g, high-g), max(low-g, high+g)
	}
}

func backwardGo(beta, next, alpha *metrics, gamma *branches, p *patterns, b *best) {
	var byPattern branches
	for pattern := range byPattern {
		byPattern[pattern] = -math.MaxFloat32
	}
	for j, pattern := range p {
		pattern &= 7
		g, even, odd := gamma[pattern], next[2*j], next[2*j+1]
		low, high := alpha[j], alpha[j+butterflies]
		beta[j], beta[j+butterflies] = max(even+g, odd-g), max(even-g, odd+g)
		byPattern[pattern] = max(byPattern[pattern], low+(even+g), high+(odd+g))
		byPattern[pattern^7] = max(byPattern[pattern^7], low+(odd-g), high+(even-g))
	}
	for k := range b {
		b[k] = [2]float32{-math.MaxFloat32, -math.MaxFloat32}
		for pattern, metric := range byPattern {
			b[k][pattern>>k&1] = max(b[k][pattern>>k&1], metric)
		}
	}
}
