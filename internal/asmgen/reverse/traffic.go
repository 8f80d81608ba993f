package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/cdma1x/cdma1x/internal/asmgen/emit"
)

func separate() {
	inOrder := emit.Constants[U32]("byChip", 0, 4, 1, 5, 2, 6, 3, 7)
	emit.Kernel("separateAVX2", "func(dst *float32, src *float32)", "parts 64 Walsh chips into RC3's traffic, pilot and noise.")
	dst, src, order := pointer("dst"), pointer("src"), emit.Fetch(inOrder)
	noise := emit.Zeros(1)[0]
	var pilots [2][2]reg.VecVirtual // by half, and then real and imaginary
	for part := range 2 {
		for half := range 2 {
			var sums, differences [2]reg.VecVirtual
			for n := range 2 {
				at := part*codeVectors + 4*half + 2*n
				first, second := emit.Fetch(emit.Vector(src, at)), emit.Fetch(emit.Vector(src, at+1))
				sums[n], differences[n] = into(VHADDPS, second, first), into(VHSUBPS, second, first)
			}
			pilots[half][part] = into(VHADDPS, sums[1], sums[0])
			VMOVUPS(into(VPERMPS, into(VHADDPS, differences[1], differences[0]), order), emit.Vector(dst, 2*part+half))
			for _, pair := range [][2]reg.VecVirtual{sums, differences} {
				unused := into(VHSUBPS, pair[1], pair[0])
				VFMADD231PS(unused, unused, noise)
			}
		}
	}
	pilot := into(VHADDPS, into(VHADDPS, pilots[1][1], pilots[1][0]), into(VHADDPS, pilots[0][1], pilots[0][0]))
	high := XMM()
	VEXTRACTF128(U8(1), pilot, high)
	VADDPS(high, pilot.AsX(), high)
	VMOVUPS(high, emit.Vector(dst, 4))
	VMOVSS(fold(VADDPS, noise).AsX(), emit.Vector(dst, 4).Offset(16))
	emit.Leave()
}

func summarise() {
	emit.Kernel("summariseAVX2", "func(metric *[64]float32) (most, sum float32)", "returns the greatest value and the sum.")
	metric := pointer("metric")
	most, sum := emit.Fetch(metric), emit.Fetch(metric)
	for v := 1; v < codeVectors; v++ {
		VMAXPS(emit.Vector(metric, v), most, most)
		VADDPS(emit.Vector(metric, v), sum, sum)
	}
	VMOVSS(fold(VMAXPS, most).AsX(), emit.Address(ReturnIndex(0)))
	VMOVSS(fold(VADDPS, sum).AsX(), emit.Address(ReturnIndex(1)))
	emit.Leave()
}

func delayQ() {
	emit.Kernel("delayQAVX2", "func(samples []complex64, held *[2]complex64)", "makes the imaginary parts two samples late.")
	samples, count, held := emit.Base("samples"), emit.Len("samples"), pointer("held")
	previous := YMM()
	VBROADCASTF128(held, previous)
	emit.While("chips", count, 4, func() {
		current, late := emit.Fetch(samples), YMM()
		VPERM2F128(U8(0x21), current, previous, late)
		VBLENDPS(U8(0xAA), late, current, late)
		VMOVUPS(late, samples)
		VMOVAPS(current, previous)
		emit.Advance(emit.VectorBytes, samples)
	})
	VEXTRACTF128(U8(1), previous, held)
	emit.Leave()
}
