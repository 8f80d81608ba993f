package conv

import "github.com/cdma1x/cdma1x/sdr/isa"

func advanceFast(m *metrics, code Code, path []decisions, soft []int16) (removed int, done bool) {
	if !isa.Has(isa.AVX2) {
		return 0, false
	}
	switch m := (*[states]int16)(m); code {
	case Half:
		return advanceHalfAVX2(m, path, soft), true
	case Third:
		return advanceThirdAVX2(m, path, soft), true
	default:
		return advanceQuarterAVX2(m, path, soft), true
	}
}
