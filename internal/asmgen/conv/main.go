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

func advance(name string, generators ...uint16) {
	var laneSigns []Mem
	for _, generator := range generators {
		signs := make([]I16, 16)
		for lane := range signs {
			if signs[lane] = 1; negates(generator, lane) {
				signs[lane] = -1
			}
		}
		laneSigns = append(laneSigns, Constants(fmt.Sprintf("signs%o", generator), signs...))
	}

	TEXT(name, 0, "func(metrics *[256]int16, path [][4]uint64, soft []int16) (removed int)")
	Doc(name + " takes one step for each element of path.")
	Pragma("noescape")
	metrics, path, soft := Mem{Base: Load(Param("metrics"), GP64())}, Base("path"), Base("soft")

	Comment("Two aligned copies of the metrics take turns")
	from := Copy(AllocLocal(2*metricsBytes + VectorBytes).Offset(VectorBytes - 1))
	ANDQ(I8(-VectorBytes), from.Base)
	to := Copy(from.Offset(metricsBytes))
	copyMetrics(metrics, from)
	removed, step := GP64(), GP64()
	XORQ(removed, removed)
	XORQ(step, step)

	While("step", Len("path"), 1, func() {
		TESTQ(U32(renormaliseEvery-1), step)
		JNZ(LabelRef("in_range"))
		renormalise(from, removed)
		Label("in_range")

		branches := branchMetrics{vector: YMM, generators: generators, sums: map[string]reg.VecVirtual{}}
		for j, signs := range laneSigns {
			symbol := YMM()
			VPBROADCASTW(soft.Offset(2*j), symbol)
			VPSIGNW(signs, symbol, symbol)
			branches.symbols = append(branches.symbols, symbol)
		}
		for group := range stateVectors / 2 {
			branch, negated := branches.sum(16*group, 0, len(generators))
			butterflies(group, branch, negated, from, to, path)
		}
		spare := GP64()
		MOVQ(from.Base, spare)
		MOVQ(to.Base, from.Base)
		MOVQ(spare, to.Base)
		Advance(VectorBytes, path)
		Advance(2*len(generators), soft)
		INCQ(step)
	})
	copyMetrics(from, metrics)
	Store(removed, ReturnIndex(0))
	Leave()
}

func copyMetrics(from, to Mem) {
	for i := range stateVectors {
		VMOVUPS(Fetch(Vector(from, i)), Vector(to, i))
	}
}

func renormalise(metrics Mem, removed reg.Register) {
	first, base := GP64(), YMM()
	MOVWQSX(metrics, first)
	ADDQ(first, removed)
	VPBROADCASTW(metrics, base)
	for i := range stateVectors {
		v := Fetch(Vector(metrics, i))
		VPSUBW(base, v, v)
		VMOVDQA(v, Vector(metrics, i))
	}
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

// butterflies takes 16 states i, and the 16 at i+128, to 2i and 2i+1.
func butterflies(group int, branch reg.VecVirtual, negated bool, from, to, path Mem) {
	add, subtract := VPADDW, VPSUBW
	if negated {
		add, subtract = subtract, add
	}
	low, high := Fetch(Vector(from, group)), Fetch(Vector(from, group+stateVectors/2))
	even, evenUpper, odd, oddUpper := YMM(), YMM(), YMM(), YMM()
	add(branch, low, even)
	subtract(branch, low, odd)
	subtract(branch, high, evenUpper)
	add(branch, high, oddUpper)

	evenChoice, oddChoice, choices := YMM(), YMM(), GP32()
	VPCMPGTW(even, evenUpper, evenChoice)
	VPMAXSW(evenUpper, even, even)
	VPCMPGTW(odd, oddUpper, oddChoice)
	VPMAXSW(oddUpper, odd, odd)
	VPACKSSWB(oddChoice, evenChoice, evenChoice)
	VPMOVMSKB(evenChoice, choices)
	MOVL(choices, path.Offset(4*group))

	first, second, ordered := YMM(), YMM(), YMM()
	VPUNPCKLWD(odd, even, first)
	VPUNPCKHWD(odd, even, second)
	VINSERTI128(U8(1), second.AsX(), first, ordered)
	VMOVDQA(ordered, Vector(to, 2*group))
	VPERM2I128(U8(0x31), second, first, ordered)
	VMOVDQA(ordered, Vector(to, 2*group+1))
}
