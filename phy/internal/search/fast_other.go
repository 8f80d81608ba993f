//go:build !amd64 && !arm64

package search

func correlate(withI, withQ *run, src *runSpan, code *sorted) {
	correlateGo(withI, withQ, src, code)
}

func join(dst *[runLags]complex64, i, q *run) {
	joinGo(dst, i, q)
}

func addEnergy(energy *[energyLags]float32, rows []complex64, stride int, weights *[DwellSymbols]complex64) {
	addEnergyGo(energy, rows, stride, weights)
}
