package search

import "github.com/cdma1x/cdma1x/sdr/isa"

func correlate(withI, withQ *run, src *runSpan, code *sorted) {
	if isa.Has(isa.NEON) {
		correlateNEON(&withI[0].Re, &withQ[0].Re, &src[0].Re, &code.counts, &code.chips[0][0])
		return
	}
	correlateGo(withI, withQ, src, code)
}

func join(dst *[runLags]complex64, i, q *run) {
	if isa.Has(isa.NEON) {
		joinNEON(dst, &i[0].Re, &q[0].Re)
		return
	}
	joinGo(dst, i, q)
}

func addEnergy(energy *[energyLags]float32, rows []complex64, stride int, weights *[DwellSymbols]complex64) {
	if isa.Has(isa.NEON) {
		addEnergyNEON(energy, rows[:(DwellSymbols-1)*stride+energyLags], stride, weights)
		return
	}
	addEnergyGo(energy, rows, stride, weights)
}
