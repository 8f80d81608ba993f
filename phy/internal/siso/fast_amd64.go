package siso

import "github.com/cdma1x/cdma1x/sdr/isa"

func forward(next, alpha *metrics, gamma *branches, p *patterns) {
	if isa.Has(isa.AVX2) {
		forwardAVX2(next, alpha, gamma, p)
		return
	}
	forwardGo(next, alpha, gamma, p)
}

func backward(beta, next, alpha *metrics, gamma *branches, p *patterns, b *best) {
	if isa.Has(isa.AVX2) {
		backwardAVX2(beta, next, alpha, gamma, p, b)
		return
	}
	backwardGo(beta, next, alpha, gamma, p, b)
}
