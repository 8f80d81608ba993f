package main

import . "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"

const (
	blockOutputs = 32
	blockVectors = blockOutputs * sampleBytes / VectorBytes
	wholeBlocks  = "does whole blocks of 32 outputs."
)

// eachBlock has body add up each block of a filter's outputs, and moves src on by inputs.
func eachBlock(inputs int, body func(sums []V, src R)) {
	dst, src := Base("dst"), Base("src")
	While(Len("dst"), blockOutputs, func() {
		sums := Zeros(blockVectors)
		body(sums, src)
		dst.Store(0, sums...)
		Advance(blockOutputs*sampleBytes, dst)
		Advance(inputs*sampleBytes, src)
	})
}

func correlateTaps() {
	Kernel("correlate", "func(dst, src []complex64, taps []float32)", wholeBlocks, func() {
		eachBlock(blockOutputs, func(sums []V, src R) {
			taps, count, from := Base("taps"), Len("taps"), [2]R{src.Plus(0), src.Plus(sampleBytes)}
			Comment("A vector holds two samples, so taps two apart share their loads")
			While(count, lanes, func() {
				four := taps.Load(0)
				for v := range len(sums) + 1 {
					for parity := range uint32(2) {
						x := from[parity].Load(v)
						if v > 0 {
							FmlaLane(parity+2).Into(sums[v-1], x, four)
						}
						if v < len(sums) {
							FmlaLane(parity).Into(sums[v], x, four)
						}
					}
				}
				Advance(VectorBytes, taps)
				Advance(lanes*sampleBytes, from[:]...)
			})
			While(count, 1, func() {
				tap := taps.Broadcast(S4)
				for v, sum := range sums {
					Fmla.Into(sum, from[0].Load(v), tap)
				}
				Advance(sampleBytes, from[0])
			})
		})
	})
}

func interpolate() {
	const inputs = blockOutputs / 4
	Kernel("interpolate", "func(dst, src []complex64, rows [][8]float32)", wholeBlocks, func() {
		eachBlock(inputs, func(sums []V, src R) {
			rows, from := Base("rows"), src.Plus(0)
			While(Len("rows"), 1, func() {
				row := rows.LoadMany(0, 2)
				for input := range inputs {
					x := from.Broadcast(D2)
					for half, taps := range row {
						Fmla.Into(sums[2*input+half], x, taps)
					}
				}
				Advance(len(row)*VectorBytes, rows)
				Scalar("SUB $%d, %v", (inputs-1)*sampleBytes, from)
			})
		})
	})
}

func polyphase() {
	const tapsMultiple = 8
	Kernel("filter", "func(dst, src []complex64, weights []float32, taps, phases int, fraction, stepWhole, stepFraction uint64)",
		"starts at src[0] plus fraction. taps is a multiple of 8.", func() {
			dst, src, weights, taps, phases := Base("dst"), Base("src"), Base("weights"), Arg("taps"), Arg("phases")
			whole, fraction, stepWhole, stepFraction := Number(0), Arg("fraction"), Arg("stepWhole"), Arg("stepFraction")
			row, in := NewR(), NewR()
			While(Len("dst"), 1, func() {
				Comment("The phase is the high half of fraction * phases")
				Scalar("UMULH %v, %v, %v", fraction, phases, row)
				Scalar("MUL %v, %v", taps, row)
				Scalar("ADD %v<<3, %v, %v", row, weights, row)
				Scalar("ADD %v<<3, %v, %v", whole, src, in)
				sums := Zeros(tapsMultiple * sampleBytes / VectorBytes)
				While(taps.Plus(0), tapsMultiple, func() {
					x, h := in.LoadMany(0, len(sums)), row.LoadMany(0, len(sums))
					for i, sum := range sums {
						Fmla.Into(sum, x[i], h[i])
					}
					Advance(tapsMultiple*sampleBytes, in, row)
				})
				sum := Fadd.Tree(sums...)
				dst.PutHalf(Fadd.Of(sum, HighHalf.Of(sum)))
				Scalar("ADDS %v, %v", stepFraction, fraction)
				Scalar("ADC %v, %v", stepWhole, whole)
			})
		})
}
