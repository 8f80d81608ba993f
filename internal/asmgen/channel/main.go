// Command channel writes the AVX2 Gaussian noise of sdr/channel, step for step
// like the plain version there.
package main

import (
	"fmt"
	"math"

	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

//go:generate go run . -out ../../../sdr/channel/avx2_amd64.s -stubs ../../../sdr/channel/avx2_amd64.go -pkg channel

const lanes = 8

func main() {
	Kernel("gaussianAVX2", "func(dst []complex64, state *[4][8]uint32)", "does whole runs of 8 samples.")
	// One loop would be a chain too long for the processor to overlap, so there
	// are three. Between them each run of dst holds a vector for the radius and
	// one for the angle.
	uniform()
	exponential()
	polar()
	Leave()
	GenerateAVX2()
}

func eachRun(label string, body func(radius, angle Mem)) {
	dst := Base("dst")
	While(label, Len("dst"), lanes, func() {
		body(Vector(dst, 0), Vector(dst, 1))
		Advance(2*VectorBytes, dst)
	})
}

var declared = map[uint32]Mem{}

func word(bits uint32) Mem {
	if _, ok := declared[bits]; !ok {
		declared[bits] = Constants(fmt.Sprintf("x%08x", bits), U32(bits))
	}
	return declared[bits]
}

func number(x float32) Mem { return word(math.Float32bits(x)) }

// polynomial takes the coefficients from the highest power down.
func polynomial(x reg.VecVirtual, coefficients ...float32) reg.VecVirtual {
	y := Fetch(number(coefficients[0]))
	for _, coefficient := range coefficients[1:] {
		VFMADD213PS(number(coefficient), x, y)
	}
	return y
}

func uniform() {
	state := Mem{Base: Load(Param("state"), GP64())}
	a, b, c, d := Fetch(state), Fetch(Vector(state, 1)), Fetch(Vector(state, 2)), Fetch(Vector(state, 3))
	eachRun("xoshiro", func(radius, angle Mem) {
		for _, out := range []Mem{radius, angle} {
			t := YMM()
			VPADDD(a, d, t)
			VMOVDQU(t, out)
			VPSLLD(U8(9), b, t)
			VPXOR(a, c, c)
			VPXOR(b, d, d)
			VPXOR(c, b, b)
			VPXOR(d, a, a)
			VPXOR(t, c, c)
			VPSLLD(U8(11), d, t)
			VPSRLD(U8(32-11), d, d)
			VPOR(t, d, d)
		}
	})
	for i, v := range []reg.VecVirtual{a, b, c, d} {
		VMOVDQU(v, Vector(state, i))
	}
}

func exponential() {
	eachRun("logarithm", func(radius, _ Mem) {
		m, exponent, t, t2, y := Fetch(radius), YMM(), YMM(), YMM(), Fetch(word(31))
		VPSRLD(U8(1), m, m)
		VPOR(word(1), m, m)
		VCVTDQ2PS(m, m)
		VPSUBD(number(math.Sqrt2/2), m, exponent)
		VPSRAD(U8(23), exponent, exponent)
		VPSLLD(U8(23), exponent, t)
		VPSUBD(t, m, m)
		VSUBPS(number(1), m, t)
		VADDPS(number(1), m, m)
		VDIVPS(m, t, t)
		VMULPS(t, t, t2)
		VPSUBD(exponent, y, y)
		VCVTDQ2PS(y, y)
		VMULPS(number(math.Ln2), y, y)
		VFNMADD231PS(polynomial(t2, 2.0/7, 2.0/5, 2.0/3, 2), t, y)
		VMOVUPS(y, radius)
	})
}

func polar() {
	eachRun("polar", func(radius, angle Mem) {
		re, h, h2, twice := YMM(), YMM(), YMM(), YMM()
		VSQRTPS(radius, re)
		VCVTDQ2PS(angle, h)
		VMULPS(number(math.Pi/(1<<32)), h, h)
		VMULPS(h, h, h2)
		sin := polynomial(h2, 1.0/362880, -1.0/5040, 1.0/120, -1.0/6, 1)
		im := polynomial(h2, 1.0/40320, -1.0/720, 1.0/24, -1.0/2, 1)
		VMULPS(h, sin, sin)
		VADDPS(re, re, twice)
		VMULPS(sin, twice, twice)
		VFNMADD231PS(sin, twice, re)
		VMULPS(twice, im, im)
		VUNPCKLPS(im, re, h)
		VMOVUPS(h, radius)
		VUNPCKHPS(im, re, h)
		VMOVUPS(h, angle)
	})
}
