package traffic

import "github.com/cdma1x/cdma1x/phy/longcode"

// esnOrder lists the bits of an ESN in the order in which they fill M31 to M0.
var esnOrder = [32]uint8{
	0, 31, 22, 13, 4, 26, 17, 8, 30, 21, 12, 3, 25, 16, 7, 29,
	20, 11, 2, 24, 15, 6, 28, 19, 10, 1, 23, 14, 5, 27, 18, 9,
}

// ESNMask returns the public long code mask of an ESN or pseudo-ESN (PLCM_TYPE 0).
func ESNMask(esn uint32) longcode.Mask {
	mask := longcode.Mask(0b1100011000)
	for _, bit := range esnOrder {
		mask = mask<<1 | longcode.Mask(esn>>bit&1)
	}
	return mask
}

// IMSIMask returns the public long code mask of IMSI_M (PLCM_TYPE 2), from its
// IMSI_S in the 34-bit coded form.
func IMSIMask(imsiS uint64) longcode.Mask { return longcode.Mask(0b11000001<<34 | imsiS&(1<<34-1)) }

// TrueIMSIMask is like IMSIMask, for IMSI_T (PLCM_TYPE 3).
func TrueIMSIMask(imsiS uint64) longcode.Mask { return IMSIMask(imsiS) &^ (1 << 34) }
