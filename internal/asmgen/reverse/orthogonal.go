package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/cdma1x/cdma1x/internal/asmgen/emit"
)

// codeVectors hold a value for each of the 64 Walsh codes.
const codeVectors = 8

func addMetric() {
	emit.Kernel("addMetricAVX2", "func(metric *[64]float32, z *float32, k *[3]float32)",
		"adds k[0] Re + k[1] Im + k[2] |z|² for each code.")
	metric, z, k := pointer("metric"), pointer("z"), pointer("k")
	linear := []reg.VecVirtual{emit.Broadcast(k), emit.Broadcast(k.Offset(4))}
	square := emit.Broadcast(k.Offset(8))
	for v := range codeVectors {
		sum := emit.Fetch(emit.Vector(metric, v))
		for part := range linear {
			x, factor := emit.Fetch(emit.Vector(z, part*codeVectors+v)), YMM()
			VMOVAPS(linear[part], factor)
			VFMADD231PS(x, square, factor)
			VFMADD231PS(x, factor, sum)
		}
		VMOVUPS(sum, emit.Vector(metric, v))
	}
	emit.Leave()
}

func float(name string, value float64) Mem {
	return emit.Constants(name, U32(math.Float32bits(float32(value))))
}

func weigh() {
	floor, log2E := float("floor", -50), float("log2E", math.Log2E)
	// The Taylor series of 2^x, good to 6e-5 within a half of zero.
	const l = math.Ln2
	series := []Mem{
		float("term4", l*l*l*l/24), float("term3", l*l*l/6), float("term2", l*l/2), float("term1", l), float("term0", 1),
	}
	emit.Kernel("weighAVX2", "func(weights *[64]float32, sums *float32, metric *[64]float32, prior *float32)",
		"stores exp(metric + prior) next to the greatest, and its sums by low and high bits.")
	weights, sums, metric, prior := pointer("weights"), pointer("sums"), pointer("metric"), pointer("prior")
	var x [codeVectors]reg.VecVirtual
	low, top := emit.Fetch(prior), YMM()
	for v := range x {
		x[v] = into(VADDPS, emit.Vector(metric, v), low)
		VADDPS(emit.Broadcast(emit.Vector(prior, 1).Offset(4*v)), x[v], x[v])
	}
	VMAXPS(x[0], x[1], top)
	for _, more := range x[2:] {
		VMAXPS(more, top, top)
	}
	fold(VMAXPS, top)
	byLow := emit.Zeros(1)[0]
	for v := range x {
		power := into(VMULPS, log2E, into(VMAXPS, floor, into(VSUBPS, top, x[v])))
		whole, rounded := YMM(), YMM()
		VCVTPS2DQ(power, whole)
		VCVTDQ2PS(whole, rounded)
		VSUBPS(rounded, power, power)
		weight := emit.Fetch(series[0])
		for _, term := range series[1:] {
			VFMADD213PS(term, power, weight)
		}
		VPADDD(into(VPSLLD, U8(23), whole), weight, x[v])
		VMOVUPS(x[v], emit.Vector(weights, v))
		VADDPS(x[v], byLow, byLow)
	}
	VMOVUPS(byLow, sums)
	for _, step := range []int{1, 2} {
		for v := 0; v < codeVectors; v += 2 * step {
			VHADDPS(x[v+step], x[v], x[v])
		}
	}
	lowLanes, highLanes := YMM(), YMM()
	VPERM2F128(U8(0x20), x[4], x[0], lowLanes)
	VPERM2F128(U8(0x31), x[4], x[0], highLanes)
	VMOVUPS(into(VADDPS, lowLanes, highLanes), emit.Vector(sums, 1))
	emit.Leave()
}

func blend() {
	emit.Kernel("blendAVX2", "func(weights *[64]float32, z *float32) (re, im float32)",
		"returns the sum of the codes' values, each times its weight.")
	weights, z, sums := pointer("weights"), pointer("z"), emit.Zeros(2)
	for v := range codeVectors {
		weight := emit.Fetch(emit.Vector(weights, v))
		for part, sum := range sums {
			VFMADD231PS(emit.Vector(z, part*codeVectors+v), weight, sum)
		}
	}
	for part, sum := range sums {
		VMOVSS(fold(VADDPS, sum).AsX(), emit.Address(ReturnIndex(part)))
	}
	emit.Leave()
}
