package main

import (
	"math/bits"

	. "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"
)

// These follow phy/conv, whose tests compare the result with the plain loop.
const (
	metricLanes      = 8
	metricVectors    = 256 / metricLanes
	renormaliseEvery = 8
)

func viterbi() {
	advance("advanceHalf", 0o753, 0o561)
	advance("advanceThird", 0o557, 0o663, 0o711)
	advance("advanceQuarter", 0o765, 0o671, 0o513, 0o473)
}

// sent has symbol j in bit j, for a 0 that enters in the given state.
func sent(generators []uint16, state int) (pattern int) {
	for j, generator := range generators {
		pattern |= bits.OnesCount16(bits.Reverse16(generator)>>7&uint16(state<<1)) & 1 << j
	}
	return pattern
}

func advance(name string, generators ...uint16) {
	Kernel(name, "func(metrics *[256]int16, path [][4]uint64, soft []int16) (removed int)",
		"takes one step for each element of path.", func() {
			var laneSigns []V
			for j := range generators {
				var signs [metricLanes]int16
				for lane := range signs {
					signs[lane] = int16(1 - 2*(sent(generators, lane)>>j&1))
				}
				laneSigns = append(laneSigns, Constant(signs[:]...))
			}
			laneBits := Constant[uint8](1, 2, 4, 8, 16, 32, 64, 128)
			from, to := Arg("metrics"), Local(metricVectors*VectorBytes)
			path, soft, removed, step := Base("path"), Base("soft"), Number(0), Number(0)
			While(Len("path"), 1, func() {
				IfMultiple(step, renormaliseEvery, func() { renormalise(from, removed) })
				branches := branchMetrics{sums: map[[2]int]V{}}
				for _, signs := range laneSigns {
					branches.symbols = append(branches.symbols, Mul16.Of(soft.Broadcast(H8), signs))
				}
				// decide returns the decisions of some groups, in a vector that is full when there are eight.
				var decide func(first, groups int) V
				decide = func(first, groups int) V {
					if groups > 1 {
						return Addp8.Of(decide(first, groups/2), decide(first+groups/2, groups/2))
					}
					return And.Of(selectPaths(first, branches, sent(generators, first*metricLanes), from, to), laneBits)
				}
				path.Store(0, decide(0, 8), decide(8, 8))
				Swap(from, to)
				Advance(2*VectorBytes, path)
				Advance(1, step)
			})
			Comment("After an odd number of steps the metrics are in the frame")
			metrics := Arg("metrics")
			for i := 0; i < metricVectors; i += 2 {
				metrics.Store(i, from.LoadMany(i, 2)...)
			}
			ReturnInt(0, removed)
		})
}

func renormalise(metrics, removed R) {
	first := NewR()
	Scalar("MOVH (%v), %v", metrics, first)
	Scalar("ADD %v, %v", first, removed)
	base := metrics.Plus(0).Broadcast(H8)
	for i := 0; i < metricVectors; i += 2 {
		pair := metrics.LoadMany(i, 2)
		metrics.Store(i, Sub16.Of(pair[0], base), Sub16.Of(pair[1], base))
	}
}

// branchMetrics adds up one step's symbols. The code is linear, so each group of
// states needs the symbols with the lanes' own signs, negated or not as a whole.
type branchMetrics struct {
	symbols []V
	sums    map[[2]int]V // those already computed
}

// sum adds the first count symbols, symbol j negated if pattern has bit j. Bit 0 is clear.
func (b branchMetrics) sum(pattern, count int) V {
	if count == 1 {
		return b.symbols[0]
	}
	key := [2]int{pattern & (1<<count - 1), count}
	if _, known := b.sums[key]; !known {
		b.sums[key] = [2]Op{Add16, Sub16}[pattern>>(count-1)&1].Of(b.sum(pattern, count-1), b.symbols[count-1])
	}
	return b.sums[key]
}

// selectPaths takes 8 states i, and the 8 at i+128, to 2i and 2i+1. It returns a
// byte of ones for each that came from the upper state, the even ones first.
func selectPaths(group int, branches branchMetrics, pattern int, from, to R) V {
	add, subtract := Add16, Sub16
	if pattern&1 == 1 {
		add, subtract, pattern = subtract, add, ^pattern
	}
	branch := branches.sum(pattern, len(branches.symbols))
	low, high := from.Load(group), from.Load(group+metricVectors/2)
	choose := func(lower, upper V) (best, choice V) { return Smax16.Of(lower, upper), Cmgt16.Of(upper, lower) }
	even, evenChoice := choose(add.Of(low, branch), subtract.Of(high, branch))
	odd, oddChoice := choose(subtract.Of(low, branch), add.Of(high, branch))
	to.Store(2*group, Zip16[0].Of(even, odd), Zip16[1].Of(even, odd))
	return Uzp8[0].Of(evenChoice, oddChoice)
}
