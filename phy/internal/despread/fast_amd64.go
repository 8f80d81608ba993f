package despread

import "github.com/cdma1x/cdma1x/sdr/isa"

func symbol(dst *Block, i, q *arm, code *Code, turn *Block) {
	if isa.Has(isa.AVX2) {
		symbolAVX2(&dst.Re[0], &i[0].Re, &q[0].Re, &code.I[0], &turn.Re[0], &signs[0][0][0])
		return
	}
	symbolGo(dst, i, q, code, turn)
}

// signs holds, for each arm and each 8 chips of its code, what multiplies the
// samples once each four are ordered as their real terms and then their imaginary.
var signs = func() (table [2][256][16]int16) {
	for code := range 256 {
		for chip := range 8 {
			sign, at := int16(1-2*(code>>(7-chip)&1)), chip/4*8+chip%4
			table[0][code][at], table[0][code][at+4] = sign, sign
			table[1][code][at], table[1][code][at+4] = -sign, sign
		}
	}
	return table
}()

func separate(dst *Parts, src *Block) {
	if isa.Has(isa.AVX2) {
		separateAVX2(&dst.Re[0], &src.Re[0])
		return
	}
	separateGo(dst, src)
}
