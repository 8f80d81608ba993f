package main

import (
	"math"

	. "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"
)

func addMetric() {
	Kernel("addMetric", "func(metric *[64]float32, z *float32, k *[3]float32)",
		"adds k[0] Re + k[1] Im + k[2] |z|² for each code.", func() {
			metric, z, k := Arg("metric"), Arg("z"), Arg("k")
			linear, square := [2]V{k.Broadcast(S4), k.Broadcast(S4)}, k.Broadcast(S4)
			for v := range codeVectors {
				sum := metric.Load(v)
				for part, factor := range linear {
					x := z.Load(part*codeVectors + v)
					Fmla.Into(sum, x, Fmla.Into(Copy(factor), x, square))
				}
				metric.Store(v, sum)
			}
		})
}

func weigh() {
	Kernel("weigh", "func(weights *[64]float32, sums *float32, metric *[64]float32, prior *float32)",
		"stores exp(metric + prior) next to the greatest, and its sums by low and high bits.", func() {
			weights, sums, prior := Arg("weights"), Arg("sums"), Arg("prior")
			x, low := Arg("metric").LoadMany(0, codeVectors), prior.LoadMany(0, 2)
			Advance(len(low)*VectorBytes, prior)
			for v := 0; v < len(x); v += len(low) {
				high := prior.Broadcast(S4)
				for half := range low {
					Fadd.Update(Fadd.Update(x[v+half], low[half]), high)
				}
			}
			top := Dup(0).Of(Fmaxv.Of(Fmax.Tree(x...)))
			floor, log2E := Constant[float32](-50), Constant[float32](math.Log2E)
			// The Taylor series of 2^x, good to 6e-5 within a half of zero.
			const l = math.Ln2
			series := floats(l*l*l*l/24, l*l*l/6, l*l/2, l, 1)
			for v := range x {
				power := Fmul.Of(Fmax.Of(Fsub.Of(x[v], top), floor), log2E)
				whole := Fcvtns.Of(power)
				x[v] = Add32.Of(polynomial(Fsub.Of(power, Scvtf.Of(whole)), series), Shl(23).Of(whole))
			}
			weights.Store(0, x...)
			var byLow [2][]V
			var byHigh []V
			for v := 0; v < len(x); v += 2 {
				byLow[0], byLow[1] = append(byLow[0], x[v]), append(byLow[1], x[v+1])
				byHigh = append(byHigh, Fadd.Of(x[v], x[v+1]))
			}
			sums.Store(0, Fadd.Tree(byLow[0]...), Fadd.Tree(byLow[1]...), Faddp.Tree(byHigh[:4]...), Faddp.Tree(byHigh[4:]...))
		})
}

func blend() {
	Kernel("blend", "func(weights *[64]float32, z *float32) (re, im float32)",
		"returns the sum of the codes' values, each times its weight.", func() {
			weights, z := Arg("weights").LoadMany(0, codeVectors), Arg("z")
			for part := range 2 {
				sums := Zeros(2)
				for v, weight := range weights {
					Fmla.Into(sums[v%2], z.Load(part*codeVectors+v), weight)
				}
				ReturnFloat(part, total(Fadd.Of(sums...)))
			}
		})
}

func summarise() {
	Kernel("summarise", "func(metric *[64]float32) (most, sum float32)", "returns the greatest value and the sum.", func() {
		x := Arg("metric").LoadMany(0, codeVectors)
		ReturnFloat(0, Fmaxv.Of(Fmax.Tree(x...)))
		ReturnFloat(1, total(Fadd.Tree(x...)))
	})
}

func delayQ() {
	Kernel("delayQ", "func(samples []complex64, held *[2]complex64)",
		"makes the imaginary parts of whole chips two samples late.", func() {
			chips, held, imaginary := Base("samples"), Arg("held"), Constant[uint32](0, math.MaxUint32)
			before := held.Load(0)
			While(Len("samples"), 4, func() {
				x := chips.LoadMany(0, 2)
				second := Bit.Into(Copy(x[1]), x[0], imaginary)
				chips.Store(0, Bit.Into(x[0], before, imaginary), second)
				Orr.Into(before, x[1], x[1])
				Advance(len(x)*VectorBytes, chips)
			})
			held.Store(0, before)
		})
}
