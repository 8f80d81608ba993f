package despread

import "github.com/cdma1x/cdma1x/sdr/isa"

func symbol(dst *Block, i, q *arm, code *Code, turn *Block) {
	if isa.Has(isa.NEON) {
		symbolNEON(&dst.Re[0], &i[0].Re, &q[0].Re, &code.I[0], &code.Q[0], &turn.Re[0])
		return
	}
	symbolGo(dst, i, q, code, turn)
}

func separate(dst *Parts, src *Block) {
	if isa.Has(isa.NEON) {
		separateNEON(&dst.Re[0], &dst.Pilot, &dst.Unused, &src.Re[0])
		return
	}
	separateGo(dst, src)
}
