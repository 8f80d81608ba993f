package main

import . "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"

const (
	runValues   = 16
	wholeValues = "does whole runs of 16 values."
)

func quantise() {
	Kernel("quantise", "func(dst []int16, src []float32, scale, limit float32)", wholeValues, func() {
		dst, src, scale, top := Base("dst"), Base("src"), FloatArg("scale"), FloatArg("limit")
		bottom := Fneg.Of(top)
		While(Len("dst"), runValues, func() {
			x := src.LoadMany(0, runValues/lanes)
			for i := range x {
				// A NaN passes through the limits, and converts to 0.
				x[i] = Fcvtns.Of(Fmax.Of(Fmin.Of(Fmul.Of(x[i], scale), top), bottom))
			}
			dst.Store(0, Uzp16[0].Of(x[0], x[1]), Uzp16[0].Of(x[2], x[3]))
			Advance(2*runValues, dst)
			Advance(4*runValues, src)
		})
	})
}

func fromInt16() {
	Kernel("fromInt16", "func(dst []float32, src []int16, scale float32)", wholeValues, func() {
		dst, src, scale := Base("dst"), Base("src"), FloatArg("scale")
		While(Len("dst"), runValues, func() {
			var values []V
			for _, words := range src.LoadMany(0, 2) {
				for _, widen := range Sxtl {
					values = append(values, Fmul.Of(Scvtf.Of(widen.Of(words)), scale))
				}
			}
			dst.Store(0, values...)
			Advance(4*runValues, dst)
			Advance(2*runValues, src)
		})
	})
}

func sumAbs() {
	Kernel("sumAbs", "func(lanes *[16]float32, values []float32)", wholeValues, func() {
		values, sums := Base("values"), Zeros(runValues/lanes)
		While(Len("values"), runValues, func() {
			for i, x := range values.LoadMany(0, len(sums)) {
				Fadd.Update(sums[i], Fabs.Of(x))
			}
			Advance(4*runValues, values)
		})
		Arg("lanes").Store(0, sums...)
	})
}

func hadamard64() {
	butterfly := func(a, b V) (sum, difference V) { return Fadd.Of(a, b), Fsub.Of(a, b) }
	Kernel("hadamard64", "func(dst, src []float32)", "does whole blocks.", func() {
		dst, src := Base("dst"), Base("src")
		While(Len("dst"), 64, func() {
			x := src.LoadMany(0, 64/lanes)
			Comment("Three butterflies of even with odd transform each eight values, and leave them in order")
			for range 3 {
				for i := 0; i < len(x); i += 2 {
					x[i], x[i+1] = butterfly(Uzp32[0].Of(x[i], x[i+1]), Uzp32[1].Of(x[i], x[i+1]))
				}
			}
			Comment("Butterflies between the eights")
			for distance := 2; distance < len(x); distance *= 2 {
				for i := range x {
					if i&distance == 0 {
						x[i], x[i+distance] = butterfly(x[i], x[i+distance])
					}
				}
			}
			dst.Store(0, x...)
			Advance(len(x)*VectorBytes, dst, src)
		})
	})
}
