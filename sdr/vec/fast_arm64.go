package vec

import "github.com/cdma1x/cdma1x/sdr/isa"

// Each function here returns where the plain loop is to carry on.

// What a turn of a loop takes.
const (
	samplesNEON = 8  // complex samples
	valuesNEON  = 16 // real values
	blockNEON   = 32 // outputs of a filter
)

func mulFast(dst, a, b []complex64) int {
	if isa.Has(isa.NEON) {
		mulNEON(dst, a, b)
		return len(dst) &^ (samplesNEON - 1)
	}
	return 0
}

func mulConjFast(dst, a, b []complex64) int {
	if isa.Has(isa.NEON) {
		mulConjNEON(dst, a, b)
		return len(dst) &^ (samplesNEON - 1)
	}
	return 0
}

func productsFast(sums *products, a, b []complex64) int {
	if isa.Has(isa.NEON) {
		productsNEON(&sums.reRe, a, b)
		return len(a) &^ (samplesNEON - 1)
	}
	return 0
}

func energyFast(samples []complex64) (sum float32, done int) {
	if isa.Has(isa.NEON) {
		return energyNEON(samples), len(samples) &^ (samplesNEON - 1)
	}
	return 0, 0
}

func scaleFast(dst, src []complex64, gain complex64) int {
	if isa.Has(isa.NEON) {
		scaleNEON(dst, src, gain)
		return len(dst) &^ (samplesNEON - 1)
	}
	return 0
}

func addScaledFast(dst, src []complex64, gain complex64) int {
	if isa.Has(isa.NEON) {
		addScaledNEON(dst, src, gain)
		return len(dst) &^ (samplesNEON - 1)
	}
	return 0
}

func rotateFast(dst, src, table []complex64, gain complex64) int {
	if isa.Has(isa.NEON) {
		rotateNEON(dst, src, table, gain)
		return len(dst) &^ (samplesNEON - 1)
	}
	return 0
}

func rotateAddFast(dst, src, table []complex64, gain, slope complex64) int {
	if isa.Has(isa.NEON) {
		rotateAddNEON(dst, src, table, gain, slope)
		return len(dst) &^ (samplesNEON - 1)
	}
	return 0
}

func quantiseFast(dst []int16, src []float32, scale, limit float32) int {
	if isa.Has(isa.NEON) {
		quantiseNEON(dst, src, scale, limit)
		return len(dst) &^ (valuesNEON - 1)
	}
	return 0
}

func fromInt16Fast(dst []float32, src []int16, scale float32) int {
	if isa.Has(isa.NEON) {
		fromInt16NEON(dst, src, scale)
		return len(dst) &^ (valuesNEON - 1)
	}
	return 0
}

func sumAbsFast(lanes *[16]float32, values []float32) int {
	if isa.Has(isa.NEON) {
		sumAbsNEON(lanes, values)
		return len(values) &^ (valuesNEON - 1)
	}
	return 0
}

func hadamard64Fast(dst, src []float32) int {
	if isa.Has(isa.NEON) {
		hadamard64NEON(dst, src)
		return len(dst)
	}
	return 0
}

// The filters finish with a block that overlaps the one before.

func correlateFast(dst, src []complex64, taps []float32) int {
	if isa.Has(isa.NEON) && len(dst) >= blockNEON {
		correlateNEON(dst, src, taps)
		if last := len(dst) - blockNEON; last%blockNEON != 0 {
			correlateNEON(dst[last:], src[last:], taps)
		}
		return len(dst)
	}
	return 0
}

// interpolateFast counts in inputs.
func interpolateFast(dst, src []complex64, rows [][8]float32) int {
	if isa.Has(isa.NEON) && len(dst) >= blockNEON {
		interpolateNEON(dst, src, rows)
		if last := len(dst) - blockNEON; last%blockNEON != 0 {
			interpolateNEON(dst[last:], src[last/4:], rows)
		}
		return len(dst) / 4
	}
	return 0
}
