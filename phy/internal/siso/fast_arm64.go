package siso

import "github.com/cdma1x/cdma1x/sdr/isa"

func forward(next, alpha *metrics, gamma *branches, p *patterns) {
	if isa.Has(isa.NEON) {
		forwardNEON(next, alpha, gamma, p)
		return
	}
	forwardGo(next, alpha, gamma, p)
}

func backward(beta, next, alpha *metrics, gamma *branches, p *patterns, b *best) {
	if isa.Has(isa.NEON) {
		backwardNEON(beta, next, alpha, gamma, p, b)
		return
	}
	backwardGo(beta, next, alpha, gamma, p, b)
}
