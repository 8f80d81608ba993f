package main

import (
	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	wideLanes   = WideBytes / 2
	wideVectors = metricsBytes / WideBytes
)

// advanceWide keeps all 256 metrics in eight registers.
func advanceWide(name string, generators ...uint16) {
	laneSigns := signsOf(generators, "", wideLanes, func(lane int) int { return lane })
	quarterOrder := Constants[U64](name+"Quarters", 0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15)
	choiceOrder := Constants[U64](name+"Choices", 0x07_03_06_02_05_01_04_00, 0x0F_0B_0E_0A_0D_09_0C_08)

	Kernel(name, "func(metrics *[256]int16, path [][4]uint64, soft []int16) (removed int)", "takes one step for each element of path.")
	stored, path, soft := Mem{Base: Load(Param("metrics"), GP64())}, Base("path"), Base("soft")
	var metrics [wideVectors]reg.VecVirtual
	for i := range metrics {
		metrics[i] = FetchWide(Wide(stored, i))
	}
	order := [2]reg.VecVirtual{FetchWide(quarterOrder), FetchWide(Wide(quarterOrder, 1))}
	removed, step := GP64(), GP64()
	XORQ(removed, removed)
	XORQ(step, step)

	While("step", Len("path"), 1, func() {
		TESTQ(U32(renormaliseEvery-1), step)
		JNZ(LabelRef("in_range"))
		first, base := GP64(), ZMM()
		VMOVD(metrics[0].AsX(), first.As32())
		MOVWQSX(first.As16(), first)
		ADDQ(first, removed)
		VPBROADCASTW(metrics[0].AsX(), base)
		for _, v := range metrics {
			VPSUBW(base, v, v)
		}
		Label("in_range")

		branches := branchMetrics{vector: ZMM, generators: generators, sums: map[string]reg.VecVirtual{}}
		for j, signs := range laneSigns {
			symbol := ZMM()
			VPBROADCASTW(soft.Offset(2*j), symbol)
			VPMULLW(signs, symbol, symbol)
			branches.symbols = append(branches.symbols, symbol)
		}
		var next []reg.VecVirtual
		for group := range wideVectors / 2 {
			branch, negated := branches.sum(wideLanes*group, 0, len(generators))
			next = append(next, wideButterflies(metrics[group], metrics[group+wideVectors/2], branch, negated, order, path.Offset(8*group))...)
		}
		for i, v := range next {
			VMOVDQA64(v, metrics[i])
		}
		Advance(VectorBytes, path)
		Advance(2*len(generators), soft)
		INCQ(step)
	})
	for i, v := range metrics {
		VMOVUPS(v, Wide(stored, i))
	}

	Comment("Even and odd states' choices take turns by the byte")
	path = Base("path")
	While("reorder", Len("path"), 1, func() {
		choices := Fetch(path)
		VPSHUFB(choiceOrder, choices, choices)
		VMOVUPS(choices, path)
		Advance(VectorBytes, path)
	})
	Store(removed, ReturnIndex(0))
	Leave()
}

// wideButterflies takes 32 states i, and the 32 at i+128, to 2i and 2i+1.
func wideButterflies(low, high, branch reg.VecVirtual, negated bool, order [2]reg.VecVirtual, choices Mem) []reg.VecVirtual {
	add, subtract := VPADDW, VPSUBW
	if negated {
		add, subtract = subtract, add
	}
	var best [2]reg.VecVirtual
	for parity := range best {
		lower, upper, chosen := ZMM(), ZMM(), K()
		add(branch, low, lower)
		subtract(branch, high, upper)
		VPCMPGTW(lower, upper, chosen)
		KMOVD(chosen, choices.Offset(4*parity))
		VPMAXSW(upper, lower, lower)
		best[parity] = lower
		add, subtract = subtract, add
	}
	// Unpacking and then moving 64-bit pieces costs less than one permutation of words.
	first, second, unpacked := ZMM(), ZMM(), ZMM()
	VPUNPCKLWD(best[1], best[0], first)
	VPUNPCKHWD(best[1], best[0], unpacked)
	VMOVDQA64(first, second)
	VPERMT2Q(unpacked, order[0], first)
	VPERMT2Q(unpacked, order[1], second)
	return []reg.VecVirtual{first, second}
}
