package main

import (
	"fmt"

	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	samplesPerWide = WideBytes / sampleBytes
	wideUnroll     = 4
)

func swappedWide(x reg.VecVirtual) reg.VecVirtual {
	v := ZMM()
	VSHUFPS(swapParts, x, x, v)
	return v
}

func multiplyWide(name string, conjugate bool) {
	Kernel(name, "func(dst, a, b []complex64)", "does whole runs of 32 samples of dst.")
	dst, a, b := Base("dst"), Base("a"), Base("b")
	While("run", Len("dst"), wideUnroll*samplesPerWide, func() {
		var products [wideUnroll]reg.VecVirtual
		for i := range products {
			x, re, im := FetchWide(Wide(a, i)), ZMM(), ZMM()
			VMOVSLDUP(Wide(b, i), re)
			VMOVSHDUP(Wide(b, i), im)
			products[i] = swappedWide(x)
			VMULPS(im, products[i], products[i])
			if conjugate {
				VFMSUBADD231PS(re, x, products[i])
			} else {
				VFMADDSUB231PS(re, x, products[i])
			}
		}
		for i, product := range products {
			VMOVUPS(product, Wide(dst, i))
		}
		Advance(wideUnroll*WideBytes, dst, a, b)
	})
	Leave()
}

func productsWide() {
	Kernel("productsAVX512", "func(sums *[4]float32, a, b []complex64)", "does whole runs of 32 samples of a.")
	a, b := Base("a"), Base("b")
	straight, crossed := WideZeros(wideUnroll), WideZeros(wideUnroll)
	While("run", Len("a"), wideUnroll*samplesPerWide, func() {
		for i := range wideUnroll {
			x, y := FetchWide(Wide(a, i)), FetchWide(Wide(b, i))
			VFMADD231PS(x, y, straight[i])
			VFMADD231PS(x, swappedWide(y), crossed[i])
		}
		Advance(wideUnroll*WideBytes, a, b)
	})
	sums := Mem{Base: Load(Param("sums"), GP64())}
	for i, parts := range [][]reg.VecVirtual{straight, crossed} {
		VADDPS(parts[1], parts[0], parts[0])
		VADDPS(parts[3], parts[2], parts[2])
		VADDPS(parts[2], parts[0], parts[0])
		half := YMM()
		VEXTRACTF64X4(U8(1), parts[0], half)
		VADDPS(parts[0].AsY(), half, half)
		VMOVSD(SumPairs([]reg.VecVirtual{half}), sums.Offset(8*i))
	}
	Leave()
}

// eachWideBlock is eachBlock for so many AVX-512 vectors.
func eachWideBlock(vectors, srcBytes int, body func(sums []reg.VecVirtual, src, taps Mem, count reg.Register)) {
	dst, src, taps := Base("dst"), Base("src"), Base("taps")
	While("block", Len("dst"), vectors*samplesPerWide, func() {
		sums := WideZeros(vectors)
		body(sums, Copy(src), Copy(taps), Len("taps"))
		for i, sum := range sums {
			VMOVUPS(sum, Wide(dst, i))
		}
		Advance(vectors*WideBytes, dst)
		Advance(srcBytes, src)
	})
	Leave()
}

const wideAccumulators = 16

func correlateWide() {
	Kernel("correlateAVX512", "func(dst, src []complex64, taps []float32)", "does whole blocks of 128 outputs.")
	eachWideBlock(wideAccumulators, wideAccumulators*WideBytes, func(sums []reg.VecVirtual, src, taps Mem, count reg.Register) {
		for _, shape := range []struct{ phases, together int }{{samplesPerWide, 6}, {samplesPerWide, 2}, {1, 1}} {
			n := shape.phases * shape.together
			While(fmt.Sprintf("taps%d", n), count, n, func() {
				phases := GP64()
				MOVQ(U32(shape.phases), phases)
				While(fmt.Sprintf("phase%d", n), phases, 1, func() {
					group := make([]reg.VecVirtual, shape.together)
					for k := range group {
						group[k] = ZMM()
						VBROADCASTSS(taps.Offset(k*samplesPerWide*tapBytes), group[k])
					}
					slide(sums, group, func(i int) reg.VecVirtual { return FetchWide(Wide(src, i)) })
					Advance(sampleBytes, src)
					Advance(tapBytes, taps)
				})
				Advance((n-shape.phases)*sampleBytes, src)
				Advance((n-shape.phases)*tapBytes, taps)
			})
		}
	})
}

// interpolateWide has the eight outputs of two inputs in each vector.
func interpolateWide() {
	Kernel("interpolateAVX512", "func(dst, src []complex64, taps [][8]float32)", "does whole blocks of 128 outputs.")
	upperHalf, bits := K(), GP32()
	MOVL(U32(0xF0), bits)
	KMOVW(bits, upperHalf)
	eachWideBlock(wideAccumulators, 2*wideAccumulators*sampleBytes, func(sums []reg.VecVirtual, src, taps Mem, count reg.Register) {
		for _, n := range []int{12, 4, 1} {
			While(fmt.Sprintf("rows%d", n), count, n, func() {
				for parity := range min(n, 2) {
					var group []reg.VecVirtual
					for k := parity; k < n; k += 2 {
						row := ZMM()
						VBROADCASTF64X4(Vector(taps, k), row)
						group = append(group, row)
					}
					slide(sums, group, func(i int) reg.VecVirtual {
						x, first := ZMM(), src.Offset((2*i+parity)*sampleBytes)
						VBROADCASTSD(first, x)
						VBROADCASTSD(first.Offset(sampleBytes), upperHalf, x)
						return x
					})
				}
				Advance(n*sampleBytes, src)
				Advance(n*VectorBytes, taps)
			})
		}
	})
}
