// Command vec writes the AVX2 kernels of sdr/vec.
package main

import "github.com/cdma1x/cdma1x/internal/asmgen/emit"

//go:generate go run . -out ../../../sdr/vec/avx2_amd64.s -stubs ../../../sdr/vec/avx2_amd64.go -pkg vec

func main() {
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
