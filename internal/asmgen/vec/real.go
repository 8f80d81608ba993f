package main

import (
	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func quantise() {
	Kernel("quantiseAVX2", "func(dst []int16, src []float32, scale, limit float32)", "does whole runs of 16 values.")
	dst, src := Base("dst"), Base("src")
	scale, top, bottom := Broadcast(Address(Param("scale"))), Broadcast(Address(Param("limit"))), Zeros(1)[0]
	VSUBPS(top, bottom, bottom)
	While("run", Len("dst"), 16, func() {
		var halves [2]reg.VecVirtual
		for i := range halves {
			const ordered = U8(7)
			x, notNaN := YMM(), YMM()
			VMULPS(Vector(src, i), scale, x)
			VCMPPS(ordered, x, x, notNaN)
			VANDPS(notNaN, x, x)
			VMINPS(top, x, x)
			VMAXPS(bottom, x, x)
			VCVTPS2DQ(x, x)
			halves[i] = x
		}
		VPACKSSDW(halves[1], halves[0], halves[0])
		VPERMQ(U8(0xD8), halves[0], halves[0])
		VMOVDQU(halves[0], dst)
		Advance(VectorBytes, dst)
		Advance(2*VectorBytes, src)
	})
	Leave()
}

func fromInt16() {
	Kernel("fromInt16AVX2", "func(dst []float32, src []int16, scale float32)", "does whole runs of 16 values.")
	dst, src, scale := Base("dst"), Base("src"), Broadcast(Address(Param("scale")))
	While("run", Len("dst"), 16, func() {
		for i := range 2 {
			x := YMM()
			VPMOVSXWD(src.Offset(i*VectorBytes/2), x)
			VCVTDQ2PS(x, x)
			VMULPS(scale, x, x)
			VMOVUPS(x, Vector(dst, i))
		}
		Advance(2*VectorBytes, dst)
		Advance(VectorBytes, src)
	})
	Leave()
}

func sumAbs() {
	notSign := Constants[U32]("notSign", 0x7FFFFFFF)
	Kernel("sumAbsAVX2", "func(lanes *[16]float32, values []float32)", "does whole runs of 16 values.")
	values, mask, sums := Base("values"), Fetch(notSign), Zeros(2)
	While("run", Len("values"), 16, func() {
		for i, sum := range sums {
			x := YMM()
			VANDPS(Vector(values, i), mask, x)
			VADDPS(x, sum, sum)
		}
		Advance(2*VectorBytes, values)
	})
	lanes := Mem{Base: Load(Param("lanes"), GP64())}
	for i, sum := range sums {
		VMOVUPS(sum, Vector(lanes, i))
	}
	Leave()
}

func hadamard64() {
	patterns := []Mem{
		Constants[F32]("walsh1", 1, -1),
		Constants[F32]("walsh2", 1, 1, -1, -1),
		Constants[F32]("walsh4", 1, 1, 1, 1, -1, -1, -1, -1),
	}
	Kernel("hadamard64AVX2", "func(dst, src []float32)", "does whole blocks.")
	dst, src := Base("dst"), Base("src")
	var signs []reg.VecVirtual
	for _, pattern := range patterns {
		signs = append(signs, Fetch(pattern))
	}
	While("block", Len("dst"), 64, func() {
		var rows [8]reg.VecVirtual
		Comment("Butterflies within each vector")
		for i := range rows {
			x, partner := Fetch(Vector(src, i)), YMM()
			VSHUFPS(U8(0xB1), x, x, partner)
			VFMADD213PS(partner, signs[0], x)
			VSHUFPS(U8(0x4E), x, x, partner)
			VFMADD213PS(partner, signs[1], x)
			VPERM2F128(U8(1), x, x, partner)
			VFMADD213PS(partner, signs[2], x)
			rows[i] = x
		}
		Comment("Butterflies between vectors")
		for distance := 1; distance < len(rows); distance *= 2 {
			for i := range rows {
				if i&distance == 0 {
					difference := YMM()
					VSUBPS(rows[i+distance], rows[i], difference)
					VADDPS(rows[i+distance], rows[i], rows[i])
					rows[i+distance] = difference
				}
			}
		}
		for i, row := range rows {
			VMOVUPS(row, Vector(dst, i))
		}
		Advance(len(rows)*VectorBytes, dst, src)
	})
	Leave()
}
