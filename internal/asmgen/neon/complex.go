package main

import . "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"

const (
	runVectors = 2 // of four samples each, to a turn of the loop
	wholeRuns  = "does whole runs of 8 samples."
)

// eachVector runs body for every four samples of a slice, with their place in the run.
func eachVector(slice string, body func(v int)) {
	While(Len(slice), runVectors*lanes, func() {
		for v := range runVectors {
			body(v)
		}
	})
}

func multiplies() {
	multiply := func(name string, times func(a, b samples) samples) {
		Kernel(name, "func(dst, a, b []complex64)", wholeRuns, func() {
			dst, a, b := Base("dst"), Base("a"), Base("b")
			eachVector("dst", func(int) { times(nextSamples(a), nextSamples(b)).put(dst) })
		})
	}
	multiply("mul", samples.times)
	multiply("mulConj", samples.timesConjugate)
}

func products() {
	Kernel("products", "func(sums *float32, a, b []complex64)", wholeRuns, func() {
		a, b, sums := Base("a"), Base("b"), [runVectors][]V{Zeros(4), Zeros(4)}
		eachVector("a", func(v int) {
			x, y := nextSamples(a), nextSamples(b)
			for i, factors := range [][]V{{x.re, y.re}, {x.im, y.im}, {x.re, y.im}, {x.im, y.re}} {
				Fmla.Into(sums[v][i], factors...)
			}
		})
		Arg("sums").Store(0, Fadd.Of(Faddp.Tree(sums[0]...), Faddp.Tree(sums[1]...)))
	})
}

func energy() {
	Kernel("energy", "func(samples []complex64) float32", wholeRuns, func() {
		from, sums := Base("samples"), Zeros(2*runVectors)
		While(Len("samples"), runVectors*lanes, func() {
			for i, x := range from.LoadMany(0, len(sums)) {
				Fmla.Into(sums[i], x, x)
			}
			Advance(len(sums)*VectorBytes, from)
		})
		ReturnFloat(0, total(Fadd.Tree(sums...)))
	})
}

func scales() {
	const signature = "func(dst, src []complex64, gain complex64)"
	Kernel("scale", signature, wholeRuns, func() {
		dst, src, gain := Base("dst"), Base("src"), samplesArg("gain")
		eachVector("dst", func(int) { nextSamples(src).times(gain).put(dst) })
	})
	Kernel("addScaled", signature, wholeRuns, func() {
		dst, old, src, gain := Base("dst"), Base("dst"), Base("src"), samplesArg("gain")
		eachVector("dst", func(int) { nextSamples(old).addProduct(nextSamples(src), gain).put(dst) })
	})
}

func rotate() {
	Kernel("rotate", "func(dst, src, table []complex64, gain complex64)", wholeRuns, func() {
		dst, src, table, gain := Base("dst"), Base("src"), Base("table"), samplesArg("gain")
		eachVector("dst", func(int) { nextSamples(src).times(nextSamples(table)).times(gain).put(dst) })
	})
}

func rotateAdd() {
	Kernel("rotateAdd", "func(dst, src, table []complex64, gain, slope complex64)", wholeRuns, func() {
		dst, old, src, table := Base("dst"), Base("dst"), Base("src"), Base("table")
		first, slope := samplesArg("gain"), samplesArg("slope")
		index, step := Constant[float32](0, 1, 2, 3), Constant[float32](lanes)
		eachVector("dst", func(int) {
			gain := samples{Fmla.Into(Copy(first.re), slope.re, index), Fmla.Into(Copy(first.im), slope.im, index)}
			nextSamples(old).addProduct(nextSamples(src).times(nextSamples(table)), gain).put(dst)
			Fadd.Update(index, step)
		})
	})
}
