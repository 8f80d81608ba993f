package conv

import (
	"math"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

// A state is the last eight input bits, the newest in bit 0. States i and
// i+128 both lead to 2i and 2i+1.
const states = 1 << TailBits

// These keep metrics within an int16. Any state is eight steps from the best,
// so metrics spread by at most 8 steps x 4 symbols x 2 x softLimit = 16320, and
// they move by at most 8160 between renormalisations.
const (
	softMean         = 32 // the mean magnitude that soft symbols are scaled to
	softLimit        = 255
	renormaliseEvery = 8
	unreachable      = -1 << 14
)

// metrics holds the correlation of each state's best path with the symbols.
type metrics [states]int16

// decisions has a bit for each state, set when its best path came from the
// upper predecessor. decisionBit gives the order, which is that of a vector pack.
type decisions = [states / 64]uint64

func decisionBit(state uint) uint { return state&0xF0 | state&1<<3 | state>>1&7 }

// advance takes one step for each element of path. It returns what it
// subtracted from all metrics to keep them in range.
func (m *metrics) advance(code Code, path []decisions, soft []int16) (removed int) {
	code.mustFit(len(path), len(soft))
	if removed, done := advanceFast(m, code, path, soft); done {
		return removed
	}
	n, table := code.SymbolsPerBit(), &outputs[code]
	var spare metrics
	from, to := m, &spare
	for step := range path {
		if step%renormaliseEvery == 0 {
			base := from[0]
			for i := range from {
				from[i] -= base
			}
			removed += int(base)
		}
		var branch [16]int32
		for j, symbol := range soft[step*n:][:n] {
			for k := range 1 << j {
				branch[k|1<<j] = branch[k] - int32(symbol)
				branch[k] += int32(symbol)
			}
		}
		var chosen decisions
		for group := range uint(states / 16) {
			var upper uint32
			for k := range uint(8) {
				i := (8*group + 7 - k) % (states / 2)
				b, low, high := branch[table[2*i]&15], int32(from[i]), int32(from[i+states/2])
				to[2*i], to[2*i+1] = int16(max(low+b, high-b)), int16(max(low-b, high+b))
				upper = upper<<1 | uint32(low+b-(high-b))>>31 | uint32(low-b-(high+b))>>31<<8
			}
			chosen[group/4] |= uint64(upper) << (group % 4 * 16)
		}
		path[step] = chosen
		from, to = to, from
	}
	*m = *from
	return removed
}

func (m *metrics) best() uint8 {
	state := 0
	for i, metric := range m {
		if metric > m[state] {
			state = i
		}
	}
	return uint8(state)
}

// decisionShifts is decisionBit for the low six bits of a state.
var decisionShifts = func() (table [64]uint8) {
	for state := range table {
		table[state] = uint8(decisionBit(uint(state)))
	}
	return table
}()

// traceBack stores the input bit of each step on the path that ends in last.
func traceBack(bits []byte, path []decisions, last uint8) {
	// The top bit of the state is the decision just read. Fetching the next one
	// for both its values keeps the loads off the chain from step to step.
	top, rest := uint64(last>>7), uint64(last&127)
	bits = bits[:len(path)]
	for step := len(path) - 1; step >= 0; step-- {
		bits[step] = byte(rest & 1)
		word, shift := rest>>6&1, decisionShifts[rest&63]&63
		low, high := path[step][word]>>shift, path[step][word+2]>>shift
		rest = rest>>1 | top<<6
		top = (low ^ (low^high)&top) & 1
	}
}

// meanMagnitude leaves out what is not finite.
func meanMagnitude(soft []float32) float64 {
	sum := float64(vec.SumAbs(soft))
	if !(sum <= math.MaxFloat32) {
		sum = 0
		for _, x := range soft {
			if magnitude := math.Abs(float64(x)); magnitude <= math.MaxFloat32 {
				sum += magnitude
			}
		}
	}
	return sum / float64(max(1, len(soft)))
}

// scaleFor returns the factor that brings a mean magnitude to softMean.
func scaleFor(mean float64) float32 { return float32(min(softMean/mean, math.MaxFloat32)) }
