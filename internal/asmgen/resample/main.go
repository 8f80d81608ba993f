// Command resample writes the AVX2 polyphase filter of sdr/resample.
package main

import (
	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

//go:generate go run . -out ../../../sdr/resample/avx2_amd64.s -stubs ../../../sdr/resample/avx2_amd64.go -pkg resample

const sampleBytes = 8

func main() {
	Kernel("filterAVX2", "func(dst, src []complex64, weights []float32, taps, phases int, fraction, stepWhole, stepFraction uint64)",
		"starts at src[0] plus fraction. taps is a multiple of 8.")
	dst, src := Base("dst"), Base("src")
	fraction, whole, rowBytes := Load(Param("fraction"), GP64()), GP64(), Load(Param("taps"), GP64())
	XORQ(whole, whole)
	IMUL3Q(U8(sampleBytes), rowBytes, rowBytes)

	While("output", Len("dst"), 1, func() {
		Comment("The phase is the high half of fraction * phases")
		MOVQ(fraction, reg.RAX)
		MULQ(Address(Param("phases")))
		IMULQ(rowBytes, reg.RDX)
		ADDQ(Address(Param("weights").Base()), reg.RDX)
		row, in := Mem{Base: reg.RDX}, Copy(src.Idx(whole, sampleBytes))

		sums, end := Zeros(2), Copy(row.Idx(rowBytes, 1))
		Label("taps")
		for i, sum := range sums {
			VFMADD231PS(Vector(row, i), Fetch(Vector(in, i)), sum)
		}
		Advance(len(sums)*VectorBytes, row, in)
		CMPQ(row.Base, end.Base)
		JCS(LabelRef("taps"))
		VMOVSD(SumPairs(sums), dst)

		Advance(sampleBytes, dst)
		ADDQ(Address(Param("stepFraction")), fraction)
		ADCQ(Address(Param("stepWhole")), whole)
	})
	Leave()
	GenerateAVX2()
}
