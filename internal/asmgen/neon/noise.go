package main

import (
	"math"

	. "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"
)

const noiseLanes = 8

func gaussian() {
	Kernel("gaussian", "func(dst []complex64, state *[4][8]uint32)", wholeRuns, func() {
		// The constants of one loop would not fit the registers, so there are
		// three. Between them each run of dst holds two vectors for the radius and
		// two for the angle.
		uniform()
		radii()
		polar()
	})
}

func eachNoiseRun(body func(run R)) {
	dst := Base("dst")
	While(Len("dst"), noiseLanes, func() {
		body(dst)
		Advance(noiseLanes*sampleBytes, dst)
	})
}

func uniform() {
	state := Arg("state")
	words := state.LoadMany(0, 4*noiseLanes/lanes)
	xoshiro := func(half int) V {
		a, b, c, d := words[half], words[2+half], words[4+half], words[6+half]
		result, shifted := Add32.Of(a, d), Shl(9).Of(b)
		mixed := Eor.Of(d, b)
		Eor.Update(b, Eor.Update(c, a))
		Eor.Update(a, mixed)
		Eor.Update(c, shifted)
		Orr.Into(d, Shl(11).Of(mixed), Ushr(32-11).Of(mixed))
		return result
	}
	eachNoiseRun(func(run R) { run.Store(0, xoshiro(0), xoshiro(1), xoshiro(0), xoshiro(1)) })
	state.Store(0, words...)
}

func radii() {
	lowBit, bits := Constant[uint32](1), Constant[uint32](31)
	one, rootHalf, ln2 := Constant[float32](1), Constant[float32](math.Sqrt2/2), Constant[float32](math.Ln2)
	artanh := floats(2.0/7, 2.0/5, 2.0/3, 2)
	eachNoiseRun(func(run R) {
		for half, random := range run.LoadMany(0, 2) {
			u := Scvtf.Of(Orr.Of(Ushr(1).Of(random), lowBit))
			exponent := Sshr(23).Of(Sub32.Of(u, rootHalf))
			m := Sub32.Of(u, Shl(23).Of(exponent))
			t := Fdiv.Of(Fsub.Of(m, one), Fadd.Of(m, one))
			power := Fmul.Of(Scvtf.Of(Sub32.Of(bits, exponent)), ln2)
			run.Store(half, Fsqrt.Of(Fmls.Into(power, t, polynomial(Fmul.Of(t, t), artanh))))
		}
	})
}

func polar() {
	toHalfAngle := Constant[float32](math.Pi / (1 << 32))
	sine, cosine := floats(1.0/362880, -1.0/5040, 1.0/120, -1.0/6, 1), floats(1.0/40320, -1.0/720, 1.0/24, -1.0/2, 1)
	eachNoiseRun(func(run R) {
		x := run.LoadMany(0, 4)
		for half := range 2 {
			radius, h := x[half], Fmul.Of(Scvtf.Of(x[2+half]), toHalfAngle)
			h2 := Fmul.Of(h, h)
			sin := Fmul.Of(h, polynomial(h2, sine))
			twice := Fmul.Of(Fadd.Of(radius, radius), sin)
			re, im := Fmls.Into(radius, twice, sin), Fmul.Of(twice, polynomial(h2, cosine))
			x[half], x[2+half] = Zip32[0].Of(re, im), Zip32[1].Of(re, im)
		}
		run.Store(0, x...)
	})
}
