// Command conv writes the add-compare-select loops of phy/conv.
package main

import (
	"fmt"
	"math/bits"

	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

//go:generate go run . -out ../../../phy/conv/avx2_amd64.s -stubs ../../../phy/conv/avx2_amd64.go -pkg conv
//go:generate go run . -avx512 -out ../../../phy/conv/avx512_amd64.s -stubs ../../../phy/conv/avx512_amd64.go -pkg conv

// These follow phy/conv, whose tests compare the result with the plain loop.
const (
	stateVectors     = 16 // of 16 metrics each
	metricsBytes     = stateVectors * VectorBytes
	renormaliseEvery = 8
)

func main() {
	write, set, generate := advance, "AVX2", GenerateAVX2
	if WantAVX512() {
		write, set, generate = advanceWide, "AVX512", Generate
	}
	write("advanceHalf"+set, 0o753, 0o561)
	write("advanceThird"+set, 0o557, 0o663, 0o711)
	write("advanceQuarter"+set, 0o765, 0o671, 0o513, 0o473)
	generate()
}

// negates reports whether a generator sends 1 when a 0 enters in the given state.
func negates(generator uint16, state int) bool {
	return bits.OnesCount16(bits.Reverse16(generator)>>7&uint16(state<<1))&1 == 1
}

// signsOf declares, for each generator, the sign of its symbol in every lane of the first vector.
func signsOf(generators []uint16, suffix string, lanes int, stateOf func(lane int) int) (tables []Mem) {
	for _, generator := range generators {
		signs := make([]I16, lanes)
		for lane := range signs {
			if signs[lane] = 1; negates(generator, stateOf(lane)) {
				signs[lane] = -1
			}
		}
		tables = append(tables, Constants(fmt.Sprintf("signs%o%s", generator, suffix), signs...))
	}
	return tables
}

// branchMetrics adds up one step's symbols. The code is linear, so each group of
// states needs the symbols with the lanes' own signs, negated or not as a whole.
type branchMetrics struct {
	vector     func() reg.VecVirtual
	generators []uint16
	symbols    []reg.VecVirtual
	sums       map[string]reg.VecVirtual // those already computed
}

// sum returns the metric of symbols first to end-1 for the group that starts at
// state, or its negative.
func (b branchMetrics) sum(state, first, end int) (v reg.VecVirtual, negated bool) {
	negated = negates(b.generators[first], state)
	if end-first == 1 {
		return b.symbols[first], negated
	}
	key := fmt.Sprint(first)
	for _, generator := range b.generators[first:end] {
		key += fmt.Sprint(negates(generator, state) != negated)
	}
	if b.sums[key] == nil {
		middle := (first + end + 1) / 2
		left, _ := b.sum(state, first, middle)
		right, rightNegated := b.sum(state, middle, end)
		b.sums[key] = b.vector()
		if rightNegated == negated {
			VPADDW(right, left, b.sums[key])
		} else {
			VPSUBW(right, left, b.sums[key])
		}
	}
	return b.sums[key], negated
}
