package main

import (
	"fmt"

	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A layout says which bit of a state chooses the half of its vector: bit 3+layout, so 0 is in order. Moving
// metrics between halves is dear, so that bit is left to age, and is put back only every fourth step.
type layout int

const layouts = 4

// state returns the state in a lane of one of the first eight vectors.
func (l layout) state(vector, lane int) int {
	below := vector & (1<<l - 1)
	return lane&7 | (below|lane>>3<<l|(vector-below)<<1)<<3
}

// trellis is the code and the registers of one kernel.
type trellis struct {
	generators []uint16
	laneSigns  [layouts][]Mem
	path, soft Mem
}

func advance(name string, generators ...uint16) {
	t := trellis{generators: generators}
	for l := range layout(layouts) {
		t.laneSigns[l] = signsOf(generators, fmt.Sprint("_", l), 16, func(lane int) int { return l.state(0, lane) })
	}
	secondOrder := Constants[U64](name+"Second", 0x0706_0302_0504_0100, 0x0F0E_0B0A_0D0C_0908)
	thirdOrder := Constants[U64](name+"Third", 0x0D0C_0908_0504_0100, 0x0F0E_0B0A_0706_0302)

	TEXT(name, 0, "func(metrics *[256]int16, path [][4]uint64, soft []int16) (removed int)")
	Doc(name + " takes one step for each element of path.")
	Pragma("noescape")
	metrics := Mem{Base: Load(Param("metrics"), GP64())}
	t.path, t.soft = Base("path"), Base("soft")

	Comment("Two aligned copies of the metrics take turns")
	from := Copy(AllocLocal(2*metricsBytes + VectorBytes).Offset(VectorBytes - 1))
	ANDQ(I8(-VectorBytes), from.Base)
	to := Copy(from.Offset(metricsBytes))
	copyMetrics(metrics, from)
	removed, step, left := GP64(), GP64(), Len("path")
	XORQ(removed, removed)
	XORQ(step, step)
	keepInRange := func(label string) {
		TESTQ(U32(renormaliseEvery-1), step)
		JNZ(LabelRef(label))
		renormalise(from, removed)
		Label(label)
	}
	While("four", left, layouts, func() {
		keepInRange("four_in_range")
		t.step(0, from, to, unpacked)
		t.step(1, to, from, unpacked)
		t.step(2, from, to, unpacked)
		t.step(3, to, from, ordered(1, stateVectors/2))
		ADDQ(U32(layouts), step)
	})
	While("one", left, 1, func() {
		keepInRange("one_in_range")
		t.step(0, from, to, ordered(2, 1))
		XCHGQ(from.Base, to.Base)
		INCQ(step)
	})
	copyMetrics(from, metrics)

	Comment("Each half's 16 choices go to the place of its states")
	path := Base("path")
	While("reorder", Len("path"), layouts, func() {
		for l, order := range []Mem{secondOrder, thirdOrder, thirdOrder} {
			choices := Fetch(Vector(path, 1+l))
			VPSHUFB(order, choices, choices)
			if 1+l == layouts-1 {
				VPERMQ(U8(0xD8), choices, choices)
			}
			VMOVUPS(choices, Vector(path, 1+l))
		}
		Advance(layouts*VectorBytes, path)
	})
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

// A placer stores the two vectors of metrics that a group of butterflies gives.
type placer func(group int, first, second reg.VecVirtual, to Mem)

// unpacked leaves them in the next layout.
func unpacked(group int, first, second reg.VecVirtual, to Mem) {
	VMOVDQA(first, Vector(to, 2*group))
	VMOVDQA(second, Vector(to, 2*group+1))
}

// ordered puts the low halves together, and the high halves so many vectors further on.
func ordered(stride, further int) placer {
	return func(group int, first, second reg.VecVirtual, to Mem) {
		halves := YMM()
		VINSERTI128(U8(1), second.AsX(), first, halves)
		VMOVDQA(halves, Vector(to, stride*group))
		VEXTRACTI128(U8(1), first, halves.AsX()) // with the blend, in place of VPERM2I128, which the first Zen splits into many steps
		VPBLENDD(U8(0xF0), second, halves, halves)
		VMOVDQA(halves, Vector(to, stride*group+further))
	}
}

func (t trellis) step(l layout, from, to Mem, place placer) {
	branches := branchMetrics{vector: YMM, generators: t.generators, sums: map[string]reg.VecVirtual{}}
	for j, signs := range t.laneSigns[l] {
		symbol := YMM()
		VPBROADCASTW(t.soft.Offset(2*j), symbol)
		VPSIGNW(signs, symbol, symbol)
		branches.symbols = append(branches.symbols, symbol)
	}
	for group := range stateVectors / 2 {
		branch, negated := branches.sum(l.state(group, 0), 0, len(t.generators))
		first, second := butterflies(Fetch(Vector(from, group)), Fetch(Vector(from, group+stateVectors/2)), branch, negated, t.path.Offset(4*group))
		place(group, first, second, to)
	}
	Advance(VectorBytes, t.path)
	Advance(2*len(t.generators), t.soft)
}

// butterflies takes 16 states i, and the 16 at i+128, to 2i and 2i+1.
func butterflies(low, high, branch reg.VecVirtual, negated bool, path Mem) (first, second reg.VecVirtual) {
	add, subtract := VPADDW, VPSUBW
	if negated {
		add, subtract = subtract, add
	}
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
	MOVL(choices, path)

	first, second = YMM(), YMM()
	VPUNPCKLWD(odd, even, first)
	VPUNPCKHWD(odd, even, second)
	return first, second
}
