package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/cdma1x/cdma1x/internal/asmgen/emit"
)

const (
	symbolChips = 256
	iqBytes     = 4
)

func split() {
	emit.Kernel("splitAVX2", "func(p0, p1, p2, p3, src *int16)", "deals 1024 samples out to four planes.")
	planes := []Mem{pointer("p0"), pointer("p1"), pointer("p2"), pointer("p3")}
	src := pointer("src")
	repeat("chips", symbolChips/8, func() {
		// Row n holds chips n and n+4, so a transpose within lanes is enough.
		var rows [4]reg.VecVirtual
		for n := range rows {
			rows[n] = YMM()
			VMOVDQU(src.Offset(16*n), rows[n].AsX())
			VINSERTI128(U8(1), src.Offset(16*(n+4)), rows[n], rows[n])
		}
		for half, unpack := range []func(...Op){VPUNPCKLDQ, VPUNPCKHDQ} {
			first, second := into(unpack, rows[1], rows[0]), into(unpack, rows[3], rows[2])
			VMOVDQU(into(VPUNPCKLQDQ, second, first), planes[2*half])
			VMOVDQU(into(VPUNPCKHQDQ, second, first), planes[2*half+1])
		}
		emit.Advance(emit.VectorBytes, planes...)
		emit.Advance(4*emit.VectorBytes, src)
	})
	emit.Leave()
}

func symbol() {
	realFirst := emit.Constants[U64]("realFirst", 0x0D0C090805040100, 0x0F0E0B0A07060302)
	imagFirst := emit.Constants[U64]("imagFirst", 0x0F0E0B0A07060302, 0x0D0C090805040100)
	inOrder := emit.Constants[U32]("inOrder", 0, 4, 1, 5, 2, 6, 3, 7)
	emit.Kernel("symbolAVX2", "func(dst *float32, i, q *int16, code *byte, turn *float32, signs *int16)",
		"despreads 256 chips into 64 turned Walsh chips.")
	dst, code, turn, signs := pointer("dst"), pointer("code"), pointer("turn"), pointer("signs")
	arms := []Mem{pointer("i"), pointer("q")}
	shuffles := []reg.VecVirtual{emit.Fetch(realFirst), emit.Fetch(imagFirst)}
	order := emit.Fetch(inOrder)
	const imagPart = 64 * 4
	repeat("chips", symbolChips/32, func() {
		var sums [4]reg.VecVirtual
		for n := range sums {
			var terms [2]reg.VecVirtual
			for arm := range terms {
				row := GP64()
				MOVBQZX(code.Offset(arm*symbolChips/8+n), row)
				SHLQ(U8(5), row)
				terms[arm] = into(VPSHUFB, shuffles[arm], emit.Fetch(emit.Vector(arms[arm], n)))
				VPMADDWD(emit.Vector(signs.Idx(row, 1), 256*arm), terms[arm], terms[arm])
			}
			sums[n] = into(VPADDD, terms[0], terms[1])
		}
		var parts [2]reg.VecVirtual
		VPHADDD(sums[1], sums[0], sums[0])
		VPHADDD(sums[3], sums[2], sums[2])
		for part, pick := range []U8{0x88, 0xDD} {
			parts[part] = YMM()
			VSHUFPS(pick, sums[2], sums[0], parts[part])
			VPERMD(parts[part], order, parts[part])
			VCVTDQ2PS(parts[part], parts[part])
		}
		re, im := into(VMULPS, turn, parts[0]), into(VMULPS, turn, parts[1])
		VFNMADD231PS(turn.Offset(imagPart), parts[1], re)
		VFMADD231PS(turn.Offset(imagPart), parts[0], im)
		VMOVUPS(re, dst)
		VMOVUPS(im, dst.Offset(imagPart))
		emit.Advance(4*emit.VectorBytes, arms...)
		emit.Advance(emit.VectorBytes, dst, turn)
		emit.Advance(4, code)
	})
	emit.Leave()
}
