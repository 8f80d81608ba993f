package conv

import "github.com/cdma1x/cdma1x/sdr/isa"

func advanceFast(m *metrics, code Code, path []decisions, soft []int16) (removed int, done bool) {
	switch m := (*[states]int16)(m); {
	case !isa.Has(isa.NEON):
		return 0, false
	case code == Half:
		return advanceHalfNEON(m, path, soft), true
	case code == Third:
		return advanceThirdNEON(m, path, soft), true
	default:
		return advanceQuarterNEON(m, path, soft), true
	}
}
