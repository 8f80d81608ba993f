package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/cdma1x/cdma1x/internal/asmgen/emit"
)

const (
	butterflies = 128
	upperStates = butterflies * 4 // bytes
)

func forward() {
	emit.Kernel("forwardAVX2", "func(next, alpha *[256]float32, gamma *[8]float32, patterns *[128]int32)",
		"takes the forward metrics one bit on.")
	next, alpha, patterns := pointer("next"), pointer("alpha"), pointer("patterns")
	gamma := emit.Fetch(pointer("gamma"))
	repeat("butterflies", butterflies/8, func() {
		g := into(VPERMPS, gamma, emit.Fetch(patterns))
		low, high := emit.Fetch(alpha), emit.Fetch(alpha.Offset(upperStates))
		even := into(VMAXPS, into(VADDPS, g, low), into(VSUBPS, g, high))
		odd := into(VMAXPS, into(VSUBPS, g, low), into(VADDPS, g, high))
		first, second := into(VUNPCKLPS, odd, even), into(VUNPCKHPS, odd, even)
		for v, lanes := range []U8{0x20, 0x31} {
			states := YMM()
			VPERM2F128(lanes, second, first, states)
			VMOVUPS(states, emit.Vector(next, v))
		}
		emit.Advance(emit.VectorBytes, alpha, patterns)
		emit.Advance(2*emit.VectorBytes, next)
	})
	emit.Leave()
}

func backward() {
	lowest := emit.Constants[U32]("lowest", 0xFF7FFFFF)
	emit.Kernel("backwardAVX2",
		"func(beta, next, alpha *[256]float32, gamma *[8]float32, patterns *[128]int32, best *[3][2]float32)",
		"takes the backward metrics one bit back, and finds the best frame for each value of each code symbol.")
	beta, next, alpha, gamma, patterns := pointer("beta"), pointer("next"), pointer("alpha"), pointer("gamma"), pointer("patterns")
	var best [3][2]reg.VecVirtual
	for k := range best {
		best[k] = [2]reg.VecVirtual{emit.Fetch(lowest), emit.Fetch(lowest)}
	}
	repeat("butterflies", butterflies/8, func() {
		var after [2]reg.VecVirtual // of the even states, and of the odd
		first := emit.Fetch(next)
		for parity, pick := range []U8{0x88, 0xDD} {
			after[parity] = YMM()
			VSHUFPS(pick, emit.Vector(next, 1), first, after[parity])
			VPERMPD(U8(0xD8), after[parity], after[parity])
		}
		pattern := emit.Fetch(patterns)
		g := into(VPERMPS, gamma, pattern)
		var same, opposite [2]reg.VecVirtual
		for half := range 2 {
			same[half], opposite[half] = into(VADDPS, g, after[half]), into(VSUBPS, g, after[1-half])
			VMOVUPS(into(VMAXPS, same[half], opposite[half]), beta.Offset(half*upperStates))
			VADDPS(alpha.Offset(half*upperStates), same[half], same[half])
			VADDPS(alpha.Offset(half*upperStates), opposite[half], opposite[half])
		}
		sent, complement := into(VMAXPS, same[0], same[1]), into(VMAXPS, opposite[0], opposite[1])
		difference := into(VPXOR, sent, complement)
		for k := range best {
			// Exchange the two where the pattern's symbol k is 1.
			swap := into(VPSRAD, U8(31), into(VPSLLD, U8(31-k), pattern))
			VPAND(difference, swap, swap)
			VMAXPS(into(VPXOR, swap, sent), best[k][0], best[k][0])
			VMAXPS(into(VPXOR, swap, complement), best[k][1], best[k][1])
		}
		emit.Advance(emit.VectorBytes, beta, alpha, patterns)
		emit.Advance(2*emit.VectorBytes, next)
	})
	dst := pointer("best")
	for k := range best {
		for value, metrics := range best[k] {
			VMOVSS(fold(VMAXPS, metrics).AsX(), dst.Offset(8*k+4*value))
		}
	}
	emit.Leave()
}
