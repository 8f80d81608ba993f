//go:build !amd64 && !arm64

package siso

func forward(next, alpha *metrics, gamma *branches, p *patterns) {
	forwardGo(next, alpha, gamma, p)
}

func backward(beta, next, alpha *metrics, gamma *branches, p *patterns, b *best) {
	backwardGo(beta, next, alpha, gamma, p, b)
}
