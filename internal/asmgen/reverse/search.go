package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/cdma1x/cdma1x/internal/asmgen/emit"
)

const (
	runLags      = 64
	dwellSymbols = 24
)

func correlate() {
	emit.Kernel("correlateAVX2", "func(withI, withQ, src *int16, counts *[4]int64, chips *uint8)",
		"correlates 64 lags with both codes.")
	withI, withQ, src, counts, chips := pointer("withI"), pointer("withQ"), pointer("src"), pointer("counts"), pointer("chips")
	// sum adds the chips of one class, and subtracts those of the next.
	sum := func(first int) []reg.VecVirtual {
		sums := emit.Zeros(runLags * iqBytes / emit.VectorBytes)
		for n, instruction := range []func(...Op){VPADDW, VPSUBW} {
			class, count := first+n, GP64()
			MOVQ(counts.Offset(8*class), count)
			next := emit.Copy(chips.Offset(class * symbolChips))
			emit.While(fmt.Sprint("class", class), count, 1, func() {
				chip := GP64()
				MOVBQZX(next, chip)
				from := emit.Copy(src.Idx(chip, iqBytes))
				for v := range sums {
					instruction(emit.Vector(from, v), sums[v], sums[v])
				}
				emit.Advance(1, next)
			})
		}
		return sums
	}
	for v, alike := range sum(0) {
		VMOVDQU(alike, emit.Vector(withI, v))
	}
	for v, unlike := range sum(2) {
		alike := emit.Fetch(emit.Vector(withI, v))
		VMOVDQU(into(VPADDW, unlike, alike), emit.Vector(withI, v))
		VMOVDQU(into(VPSUBW, unlike, alike), emit.Vector(withQ, v))
	}
	emit.Leave()
}

// plusJ sets a to a + j b, and spoils b.
func plusJ(a, b reg.VecVirtual) {
	VPERMILPS(U8(0xB1), b, b)
	VADDSUBPS(b, a, a)
}

func join() {
	emit.Kernel("joinAVX2", "func(dst *[64]complex64, i, q *int16)", "sets dst to i + j q.")
	dst, arms := pointer("dst"), []Mem{pointer("i"), pointer("q")}
	for v := range runLags / 4 {
		var parts [2]reg.VecVirtual
		for arm := range parts {
			parts[arm] = YMM()
			VPMOVSXWD(arms[arm].Offset(4*iqBytes*v), parts[arm])
			VCVTDQ2PS(parts[arm], parts[arm])
		}
		plusJ(parts[0], parts[1])
		VMOVUPS(parts[0], emit.Vector(dst, v))
	}
	emit.Leave()
}

func addEnergy() {
	emit.Kernel("addEnergyAVX2", "func(energy *[16]float32, rows []complex64, stride int, weights *[24]complex64)",
		"adds the energy of the weighted sum of 24 rows.")
	energy, rows, weights := pointer("energy"), emit.Base("rows"), pointer("weights")
	stride := Load(Param("stride"), GP64())
	SHLQ(U8(3), stride)
	byReal, byImag := emit.Zeros(4), emit.Zeros(4)
	repeat("rows", dwellSymbols, func() {
		re, im := emit.Broadcast(weights), emit.Broadcast(weights.Offset(4))
		for v := range byReal {
			z := emit.Fetch(emit.Vector(rows, v))
			VFMADD231PS(z, re, byReal[v])
			VFMADD231PS(z, im, byImag[v])
		}
		ADDQ(stride, rows.Base)
		emit.Advance(8, weights)
	})
	for v, z := range byReal {
		plusJ(z, byImag[v])
		VMULPS(z, z, z)
	}
	for v := range 2 {
		sum := byReal[2*v]
		VHADDPS(byReal[2*v+1], sum, sum)
		VPERMPD(U8(0xD8), sum, sum)
		VMOVUPS(into(VADDPS, emit.Vector(energy, v), sum), emit.Vector(energy, v))
	}
	emit.Leave()
}
