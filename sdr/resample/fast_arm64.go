package resample

import "github.com/cdma1x/cdma1x/sdr/isa"

// filterFast returns how many outputs it stored.
func filterFast(dst, src []complex64, b *bank, from, step position) int {
	if isa.Has(isa.NEON) {
		filterNEON(dst, src[from.whole:], b.weights, b.taps, b.phases, from.fraction, step.whole, step.fraction)
		return len(dst)
	}
	return 0
}
