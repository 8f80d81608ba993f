package vec

import (
	"unsafe"

	"github.com/cdma1x/cdma1x/sdr/isa"
)

// Each function here does as much of the work as suits the instruction set in
// use, and returns where the plain loop is to carry on.

const (
	samplesAVX2 = 4  // complex samples to a vector
	runAVX2     = 16 // real values to a turn of the loop
	blockAVX2   = 32 // outputs of a filter to a turn of the loop

	runAVX512   = 32  // complex samples to a turn of the loop
	blockAVX512 = 128 // outputs of a filter to a turn of the loop
)

// suitsAVX512 leaves short and ragged lengths to AVX2, which has less to finish in plain Go.
func suitsAVX512(samples int) bool {
	return samples >= 2*runAVX512 && samples%runAVX512 == 0 && isa.Has(isa.AVX512)
}

func mulFast(dst, a, b []complex64) int {
	if suitsAVX512(len(dst)) {
		mulAVX512(dst, a, b)
		return len(dst)
	}
	if isa.Has(isa.AVX2) {
		mulAVX2(dst, a, b)
		return len(dst) &^ (samplesAVX2 - 1)
	}
	return 0
}

func mulConjFast(dst, a, b []complex64) int {
	if suitsAVX512(len(dst)) {
		mulConjAVX512(dst, a, b)
		return len(dst)
	}
	if isa.Has(isa.AVX2) {
		mulConjAVX2(dst, a, b)
		return len(dst) &^ (samplesAVX2 - 1)
	}
	return 0
}

func productsFast(sums *products, a, b []complex64) int {
	if suitsAVX512(len(a)) {
		productsAVX512((*[4]float32)(unsafe.Pointer(sums)), a, b)
		return len(a)
	}
	if isa.Has(isa.AVX2) {
		productsAVX2((*[4]float32)(unsafe.Pointer(sums)), a, b)
		return len(a) &^ (samplesAVX2 - 1)
	}
	return 0
}

func energyFast(samples []complex64) (sum float32, done int) {
	if isa.Has(isa.AVX2) {
		return energyAVX2(samples), len(samples) &^ (samplesAVX2 - 1)
	}
	return 0, 0
}

func scaleFast(dst, src []complex64, gain complex64) int {
	if isa.Has(isa.AVX2) {
		scaleAVX2(dst, src, gain)
		return len(dst) &^ (samplesAVX2 - 1)
	}
	return 0
}

func addScaledFast(dst, src []complex64, gain complex64) int {
	if isa.Has(isa.AVX2) {
		addScaledAVX2(dst, src, gain)
		return len(dst) &^ (samplesAVX2 - 1)
	}
	return 0
}

func rotateFast(dst, src, table []complex64, gain complex64) int {
	if isa.Has(isa.AVX2) {
		rotateAVX2(dst, src, table, gain)
		return len(dst) &^ (samplesAVX2 - 1)
	}
	return 0
}

func rotateAddFast(dst, src, table []complex64, gain, slope complex64) int {
	if isa.Has(isa.AVX2) {
		rotateAddAVX2(dst, src, table, gain, slope)
		return len(dst) &^ (samplesAVX2 - 1)
	}
	return 0
}

func quantiseFast(dst []int16, src []float32, scale, limit float32) int {
	if isa.Has(isa.AVX2) {
		quantiseAVX2(dst, src, scale, limit)
		return len(dst) &^ (runAVX2 - 1)
	}
	return 0
}

func fromInt16Fast(dst []float32, src []int16, scale float32) int {
	if isa.Has(isa.AVX2) {
		fromInt16AVX2(dst, src, scale)
		return len(dst) &^ (runAVX2 - 1)
	}
	return 0
}

func sumAbsFast(lanes *[16]float32, values []float32) int {
	if isa.Has(isa.AVX2) {
		sumAbsAVX2(lanes, values)
		return len(values) &^ (runAVX2 - 1)
	}
	return 0
}

func hadamard64Fast(dst, src []float32) int {
	if isa.Has(isa.AVX2) {
		hadamard64AVX2(dst, src)
		return len(dst)
	}
	return 0
}

// The filters finish with a block that overlaps the one before, which is far
// quicker than the plain loop.

func correlateFast(dst, src []complex64, taps []float32) int {
	if isa.Has(isa.AVX512) && len(dst) >= blockAVX512 {
		correlateAVX512(dst, src, taps)
		if last := len(dst) - blockAVX512; last%blockAVX512 != 0 {
			correlateAVX512(dst[last:], src[last:], taps)
		}
		return len(dst)
	}
	if isa.Has(isa.AVX2) && len(dst) >= blockAVX2 {
		correlateAVX2(dst, src, taps)
		if last := len(dst) - blockAVX2; last%blockAVX2 != 0 {
			correlateAVX2(dst[last:], src[last:], taps)
		}
		return len(dst)
	}
	return 0
}

// interpolateFast counts in inputs.
func interpolateFast(dst, src []complex64, rows [][8]float32) int {
	if isa.Has(isa.AVX512) && len(dst) >= blockAVX512 {
		interpolateAVX512(dst, src, rows)
		if last := len(dst) - blockAVX512; last%blockAVX512 != 0 {
			interpolateAVX512(dst[last:], src[last/4:], rows)
		}
		return len(dst) / 4
	}
	if isa.Has(isa.AVX2) && len(dst) >= blockAVX2 {
		interpolateAVX2(dst, src, rows)
		if last := len(dst) - blockAVX2; last%blockAVX2 != 0 {
			interpolateAVX2(dst[last:], src[last/4:], rows)
		}
		return len(dst) / 4
	}
	return 0
}
