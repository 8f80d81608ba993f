package main

import (
	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	samplesPerVector = 4
	swapParts        = U8(0xB1) // the shuffle that exchanges real and imaginary
)

// eachVector calls body for every vector of count samples, unrolled while it can.
func eachVector(count reg.Register, unroll int, body func(i int), addresses ...Mem) {
	for _, loop := range []struct {
		label   string
		vectors int
	}{{"unrolled", unroll}, {"single", 1}} {
		While(loop.label, count, loop.vectors*samplesPerVector, func() {
			for i := range loop.vectors {
				body(i)
			}
			Advance(loop.vectors*VectorBytes, addresses...)
		})
	}
}

// factor is complex numbers with each part spread over both places of a sample.
type factor struct{ re, im reg.VecVirtual }

func spread(from Op) factor {
	f := factor{YMM(), YMM()}
	VMOVSLDUP(from, f.re)
	VMOVSHDUP(from, f.im)
	return f
}

func argument(name string) factor {
	return factor{Broadcast(Address(Param(name).Real())), Broadcast(Address(Param(name).Imag()))}
}

func swapped(x Op) reg.VecVirtual {
	v := YMM()
	VSHUFPS(swapParts, x, x, v)
	return v
}

// times returns x*f, or x*conj(f), in a new register.
func times(x reg.VecVirtual, f factor, conjugate bool) reg.VecVirtual {
	product := swapped(x)
	VMULPS(f.im, product, product)
	if conjugate {
		VFMSUBADD231PS(f.re, x, product)
	} else {
		VFMADDSUB231PS(f.re, x, product)
	}
	return product
}

func multiply(name string, conjugate bool) {
	Kernel(name, "func(dst, a, b []complex64)", "does whole vectors of dst.")
	dst, a, b := Base("dst"), Base("a"), Base("b")
	eachVector(Len("dst"), 8, func(i int) {
		VMOVUPS(times(Fetch(Vector(a, i)), spread(Vector(b, i)), conjugate), Vector(dst, i))
	}, dst, a, b)
	Leave()
}

func products() {
	Kernel("productsAVX2", "func(sums *[4]float32, a, b []complex64)", "does whole vectors of a.")
	a, b := Base("a"), Base("b")
	straight, crossed := Zeros(4), Zeros(4)
	eachVector(Len("a"), 4, func(i int) {
		x, y := Fetch(Vector(a, i)), Fetch(Vector(b, i))
		VFMADD231PS(x, y, straight[i])
		VFMADD231PS(x, swapped(y), crossed[i])
	}, a, b)
	sums := Mem{Base: Load(Param("sums"), GP64())}
	VMOVSD(SumPairs(straight), sums)
	VMOVSD(SumPairs(crossed), sums.Offset(8))
	Leave()
}

func energy() {
	Kernel("energyAVX2", "func(samples []complex64) float32", "does whole vectors of samples.")
	samples, sums := Base("samples"), Zeros(8)
	eachVector(Len("samples"), len(sums), func(i int) {
		x := Fetch(Vector(samples, i))
		VFMADD231PS(x, x, sums[i])
	}, samples)
	sum := SumPairs(sums)
	VHADDPS(sum, sum, sum)
	VZEROUPPER()
	Store(sum, ReturnIndex(0))
	RET()
}

func scale(name string, add bool) {
	Kernel(name, "func(dst, src []complex64, gain complex64)", "does whole vectors of dst.")
	dst, src, gain := Base("dst"), Base("src"), argument("gain")
	eachVector(Len("dst"), 4, func(i int) {
		y := times(Fetch(Vector(src, i)), gain, false)
		if add {
			VADDPS(Vector(dst, i), y, y)
		}
		VMOVUPS(y, Vector(dst, i))
	}, dst, src)
	Leave()
}

func rotate() {
	Kernel("rotateAVX2", "func(dst, src, table []complex64, gain complex64)", "does whole vectors of dst.")
	dst, src, table, gain := Base("dst"), Base("src"), Base("table"), argument("gain")
	eachVector(Len("dst"), 4, func(i int) {
		y := times(Fetch(Vector(src, i)), spread(Vector(table, i)), false)
		VMOVUPS(times(y, gain, false), Vector(dst, i))
	}, dst, src, table)
	Leave()
}

func rotateAdd() {
	const unroll = 4
	indices := Constants[F32]("sampleIndices", 0, 0, 1, 1, 2, 2, 3, 3)
	stride := Constants[F32]("samplesPerVector", samplesPerVector)
	// Negating the imaginary factor in the real places lets plain multiply-adds do the product.
	signs := Constants[F32]("negateReal", -1, 1)

	Kernel("rotateAddAVX2", "func(dst, src, table []complex64, gain, slope complex64)", "does whole vectors of dst.")
	dst, src, table := Base("dst"), Base("src"), Base("table")
	gain, slope := argument("gain"), argument("slope")
	VMULPS(signs, gain.im, gain.im)
	VMULPS(signs, slope.im, slope.im)
	index, step := Fetch(indices), Fetch(stride)
	eachVector(Len("dst"), unroll, func(i int) {
		y := times(Fetch(Vector(src, i)), spread(Vector(table, i)), false)
		re, im := YMM(), YMM()
		VMOVAPS(gain.re, re)
		VMOVAPS(gain.im, im)
		VFMADD231PS(index, slope.re, re)
		VFMADD231PS(index, slope.im, im)
		VADDPS(step, index, index)
		VFMADD213PS(Vector(dst, i), y, re)
		VFMADD231PS(swapped(y), im, re)
		VMOVUPS(re, Vector(dst, i))
	}, dst, src, table)
	Leave()
}
