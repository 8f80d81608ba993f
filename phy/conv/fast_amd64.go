package conv

import "github.com/cdma1x/cdma1x/sdr/isa"

func advanceFast(m *metrics, code Code, path []decisions, soft []int16) (removed int, done bool) {
	if !isa.Has(isa.AVX2) {
		return 0, false
	}
	switch m, wide := (*[states]int16)(m), isa.Has(isa.AVX512); {
	case wide && code == Half:
		return advanceHalfAVX512(m, path, soft), true
	case wide && code == Third:
		return advanceThirdAVX512(m, path, soft), true
	case wide:
		return advanceQuarterAVX512(m, path, soft), true
	case code == Half:
		return advanceHalfAVX2(m, path, soft), true
	case code == Third:
		return advanceThirdAVX2(m, path, soft), true
	default:
		return advanceQuarterAVX2(m, path, soft), true
	}
}
