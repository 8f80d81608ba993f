package channel

import "github.com/cdma1x/cdma1x/sdr/isa"

// gaussianFast returns how many samples it stored.
func gaussianFast(dst []complex64, state *noiseState) int {
	if isa.Has(isa.NEON) {
		gaussianNEON(dst, (*[4][noiseLanes]uint32)(state))
		return len(dst)
	}
	return 0
}
