//go:build peers

package kernel

import (
	"slices"

	"gonum.org/v1/gonum/blas/cblas64"

	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
	"github.com/cdma1x/cdma1x/phy/conv"
)

// HasPeers says whether this build has the other libraries.
const HasPeers = true

// peers makes the other libraries' entrants, and frees what they hold.
type peers struct {
	err   error
	frees []func()
}

func (p *peers) later(free func()) { p.frees = append(p.frees, free) }

func (p *peers) close() {
	for _, free := range p.frees {
		free()
	}
}

func (p *peers) viterbi(code conv.Code) []entrant {
	if code == conv.Quarter {
		return []entrant{p.osmocore(code)} // libfec has no such code
	}
	return []entrant{p.libfec(code), p.osmocore(code)}
}

func (p *peers) fir(v vectors) []entrant {
	return []entrant{p.volk(volkFIR, v), p.liquidFIR(v), p.liquidFFTFilter(v)}
}

func (p *peers) interpolate(v vectors) []entrant {
	return []entrant{p.volk(volkInterpolate, v), p.liquidInterpolator(v)}
}

func (p *peers) multiply(v vectors) []entrant {
	return []entrant{p.volk(volkMultiply, v), liquidMultiply(v)}
}

func (p *peers) dot(v vectors) []entrant {
	x, y := cblas64.Vector{N: length, Inc: 1, Data: v.x}, cblas64.Vector{N: length, Inc: 1, Data: v.y}
	gonum := entrant{name: "gonum", peer: true, note: "SSE on amd64, or else scalar", run: stopwatch.Loop(func() { v.out[0] = cblas64.Dotu(x, y) })}
	return []entrant{p.volk(volkDot, v), p.liquidDot(v), gonum}
}

// fastest gives a peer the best of its settings.
func fastest(choices []entrant) entrant {
	const rounds = 20
	var runners []stopwatch.Repeater
	for _, e := range choices {
		runners = append(runners, e.run)
	}
	times := stopwatch.Race(rounds, runners...)
	return choices[slices.Index(times, slices.Min(times))]
}
