package main

import (
	"fmt"

	. "github.com/cdma1x/cdma1x/internal/asmgen/emit"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	sampleBytes = 8
	tapBytes    = 4

	// accumulators is enough to hide the latency of two multiply-add units.
	accumulators = 8
)

// slide adds input(i+k) * taps[k] to sums[i] for every i and k, loading each input once.
func slide(sums, taps []reg.VecVirtual, input func(int) reg.VecVirtual) {
	for position := range len(sums) + len(taps) - 1 {
		x := input(position)
		for k, tap := range taps {
			if i := position - k; i >= 0 && i < len(sums) {
				VFMADD231PS(tap, x, sums[i])
			}
		}
	}
}

// eachBlock stores the sums that body leaves, a block at a time. Body may use up
// the two addresses and the count of taps that it is given.
func eachBlock(srcBytes int, body func(sums []reg.VecVirtual, src, taps Mem, count reg.Register)) {
	dst, src, taps := Base("dst"), Base("src"), Base("taps")
	While("block", Len("dst"), accumulators*samplesPerVector, func() {
		sums := Zeros(accumulators)
		body(sums, Copy(src), Copy(taps), Len("taps"))
		for i, sum := range sums {
			VMOVUPS(sum, Vector(dst, i))
		}
		Advance(accumulators*VectorBytes, dst)
		Advance(srcBytes, src)
	})
	Leave()
}

// correlate takes together the taps that lie a whole vector apart, since they
// meet the same vectors of input.
func correlate() {
	Kernel("correlateAVX2", "func(dst, src []complex64, taps []float32)", "does whole blocks of 32 outputs.")
	eachBlock(accumulators*VectorBytes, func(sums []reg.VecVirtual, src, taps Mem, count reg.Register) {
		for _, shape := range []struct{ phases, together int }{{samplesPerVector, 4}, {samplesPerVector, 2}, {1, 1}} {
			n := shape.phases * shape.together
			While(fmt.Sprintf("taps%d", n), count, n, func() {
				for phase := range shape.phases {
					var group []reg.VecVirtual
					for k := range shape.together {
						group = append(group, Broadcast(taps.Offset((phase+k*samplesPerVector)*tapBytes)))
					}
					slide(sums, group, func(i int) reg.VecVirtual { return Fetch(Vector(src, i).Offset(phase * sampleBytes)) })
				}
				Advance(n*sampleBytes, src)
				Advance(n*tapBytes, taps)
			})
		}
	})
}

// interpolate has the four outputs of one input in each vector.
func interpolate() {
	Kernel("interpolateAVX2", "func(dst, src []complex64, taps [][8]float32)", "does whole blocks of 32 outputs.")
	eachBlock(accumulators*sampleBytes, func(sums []reg.VecVirtual, src, taps Mem, count reg.Register) {
		for _, n := range []int{6, 1} {
			While(fmt.Sprintf("rows%d", n), count, n, func() {
				var group []reg.VecVirtual
				for k := range n {
					group = append(group, Fetch(Vector(taps, k)))
				}
				slide(sums, group, func(i int) reg.VecVirtual {
					x := YMM()
					VBROADCASTSD(src.Offset(i*sampleBytes), x)
					return x
				})
				Advance(n*sampleBytes, src)
				Advance(n*VectorBytes, taps)
			})
		}
	})
}
