package vec

import "math"

// ToInt16 stores scale times each sample as a real and an imaginary part, so
// dst is twice as long as src. Values round to nearest and saturate at
// ±32767, which makes them safe to negate. NaN becomes 0.
func ToInt16(dst []int16, src []complex64, scale float32) {
	Quantise(dst, Floats(src), scale, math.MaxInt16)
}

// Quantise sets dst[i] to scale * src[i], rounded to nearest and saturated at
// ±limit, over slices of one length. NaN becomes 0.
func Quantise(dst []int16, src []float32, scale float32, limit int16) {
	mustMatch(len(dst), len(src))
	// Adding this pushes the fraction out of a float32, which rounds to even.
	const rounder = 3 << 22
	top := float32(limit)
	for i := quantiseFast(dst, src, scale, top); i < len(dst); i++ {
		x := float32(src[i] * scale)
		switch {
		case x > top:
			x = top
		case x < -top:
			x = -top
		case x != x:
			x = 0
		}
		dst[i] = int16(math.Float32bits(x + rounder))
	}
}

// FromInt16 makes each pair of src a sample, times scale. src is twice as long as dst.
func FromInt16(dst []complex64, src []int16, scale float32) {
	parts := Floats(dst)
	mustMatch(len(parts), len(src))
	for i := fromInt16Fast(parts, src, scale); i < len(parts); i++ {
		parts[i] = float32(src[i]) * scale
	}
}

// SumAbs returns the sum of the magnitudes of the values. Every instruction
// set adds in one order, so a scale derived from it is the same on all.
func SumAbs(values []float32) float32 {
	var lanes [16]float32
	whole := len(values) &^ (len(lanes) - 1)
	for i := sumAbsFast(&lanes, values); i < whole; i++ {
		lanes[i%len(lanes)] += abs(values[i])
	}
	var sum float32
	for i := range 4 {
		sum += (lanes[i] + lanes[i+4]) + (lanes[i+8] + lanes[i+12])
	}
	for _, x := range values[whole:] {
		sum += abs(x)
	}
	return sum
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
