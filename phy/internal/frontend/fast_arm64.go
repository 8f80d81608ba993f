package frontend

import "github.com/cdma1x/cdma1x/sdr/isa"

func split(dst *[4]*[BlockChips]IQ, src *[BlockSamples]IQ) {
	if isa.Has(isa.NEON) {
		splitNEON(&dst[0][0].Re, &dst[1][0].Re, &dst[2][0].Re, &dst[3][0].Re, &src[0].Re)
		return
	}
	splitGo(dst, src)
}
