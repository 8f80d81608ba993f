// Package walsh holds the 64-chip Walsh codes, in natural Hadamard order.
package walsh

// Length is the number of codes, and of chips in each.
const Length = 64

// The forward link's fixed code channels. Paging channel PCN uses code PCN.
const (
	Pilot = 0
	Sync  = 32
)

// Code returns the chips of code k (0 to 63), the first in the top bit.
// Chip n is the parity of k & n, and a chip of 0 has amplitude +1.
func Code(k int) uint64 {
	var chips uint64
	for bit, square := range squareWaves {
		chips ^= -uint64(k>>bit&1) & square
	}
	return chips
}

// squareWaves are codes 1, 2, 4, 8, 16 and 32.
var squareWaves = [...]uint64{
	0x5555555555555555, 0x3333333333333333, 0x0F0F0F0F0F0F0F0F,
	0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF,
}
