// Command vec writes the amd64 kernels of sdr/vec.
package main

import (
	"github.com/cdma1x/cdma1x/internal/asmgen/emit"
	"github.com/mmcloughlin/avo/build"
)

//go:generate go run . -out ../../../sdr/vec/avx2_amd64.s -stubs ../../../sdr/vec/avx2_amd64.go -pkg vec
//go:generate go run . -avx512 -out ../../../sdr/vec/avx512_amd64.s -stubs ../../../sdr/vec/avx512_amd64.go -pkg vec

func main() {
	if emit.WantAVX512() {
		multiplyWide("mulAVX512", false)
		multiplyWide("mulConjAVX512", true)
		productsWide()
		correlateWide()
		interpolateWide()
		build.Generate()
		return
	}
	multiply("mulAVX2", false)
	multiply("mulConjAVX2", true)
	products()
	energy()
	scale("scaleAVX2", false)
	scale("addScaledAVX2", true)
	rotate()
	rotateAdd()
	quantise()
	fromInt16()
	sumAbs()
	hadamard64()
	correlate()
	interpolate()
	emit.GenerateAVX2()
}
