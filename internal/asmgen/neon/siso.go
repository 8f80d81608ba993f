package main

import (
	"math"

	. "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"
)

const (
	upperStates = 128 / lanes // vectors
	maxSymbols  = 3
)

// eachButterfly runs body for every four butterflies, with their patterns and
// branch metrics, and the forward metrics of their lower and upper states.
func eachButterfly(body func(pattern, g V, before [2]V)) {
	alpha, patterns, gamma := Arg("alpha"), Arg("patterns"), Arg("gamma").Table(2)
	toBytes, bytes := Constant[uint8](4), Constant[uint8](0, 1, 2, 3)
	Repeat(upperStates, func() {
		pattern := patterns.Load(0)
		body(pattern, Lookup(gamma, Orr.Of(Mul32.Of(pattern, toBytes), bytes)), [2]V{alpha.Load(0), alpha.Load(upperStates)})
		Advance(VectorBytes, alpha, patterns)
	})
}

func forward() {
	Kernel("forward", "func(next, alpha *[256]float32, gamma *[8]float32, patterns *[128]int32)",
		"takes the forward metrics one bit on.", func() {
			next := Arg("next")
			eachButterfly(func(_, g V, before [2]V) {
				after := Consecutive(2)
				for parity, metrics := range after {
					Fmax.Into(metrics, Fadd.Of(before[parity], g), Fsub.Of(before[1-parity], g))
				}
				next.Interleave(S4, after...)
			})
		})
}

func backward() {
	Kernel("backward", "func(beta, next, alpha *[256]float32, gamma *[8]float32, patterns *[128]int32, best *[3][2]float32)",
		"takes the backward metrics one bit back, and finds the best frame for each value of each code symbol.", func() {
			beta, next, lowest := Arg("beta"), Arg("next"), Constant[float32](-math.MaxFloat32)
			var best, symbolBits []V
			for k := range maxSymbols {
				best, symbolBits = append(best, Copy(lowest), Copy(lowest)), append(symbolBits, Constant[uint32](1<<k))
			}
			eachButterfly(func(pattern, g V, before [2]V) {
				after := next.Deal(2, S4)
				var same, opposite [2]V
				for half, alpha := range before {
					plus, minus := Fadd.Of(after[half], g), Fsub.Of(after[1-half], g)
					beta.Store(half*upperStates, Fmax.Of(plus, minus))
					same[half], opposite[half] = Fadd.Of(alpha, plus), Fadd.Of(alpha, minus)
				}
				ways := []V{Fmax.Of(same[:]...), Fmax.Of(opposite[:]...)}
				difference := Eor.Of(ways...)
				for k, bit := range symbolBits {
					// Exchange the two where the pattern's symbol k is 1.
					swap := And.Of(Cmtst32.Of(pattern, bit), difference)
					for value, metrics := range ways {
						Fmax.Update(best[2*k+value], Eor.Of(metrics, swap))
					}
				}
				Advance(VectorBytes, beta)
			})
			dst := Arg("best")
			for i, metrics := range best {
				dst.StoreFloat(i, Fmaxv.Of(metrics))
			}
		})
}
