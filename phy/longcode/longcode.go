// Package longcode is the 42-bit long code, which scrambles the forward link
// and spreads the reverse link.
package longcode

import (
	"math/bits"

	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	width      = 42
	polynomial = 0x40A8E6F04EF
	// Period is the length of the code, about 41 days.
	Period systime.Chips = 1<<width - 1
)

// State is the generator's Galois register, as LC_STATE carries it.
type State uint64

// StateAt returns the register at time t.
func StateAt(t systime.Chips) State {
	const atEpoch State = 1 << (width - 1)
	return atEpoch.Advance(t)
}

// Advance returns the register n chips later, or earlier if n is negative.
// It takes a few microseconds however far it goes.
func (s State) Advance(n systime.Chips) State {
	for rest, k := n.Mod(Period), 0; rest != 0; rest, k = rest>>1, k+1 {
		if rest&1 != 0 {
			s = s.times(jumps[k])
		}
	}
	return s
}

// jumps[k] is x to the power 2^k, modulo the polynomial.
var jumps = func() (powers [width]State) {
	powers[0] = 2
	for k := 1; k < width; k++ {
		powers[k] = powers[k-1].times(powers[k-1])
	}
	return powers
}()

func (s State) step() State { return s<<1 ^ -(s>>(width-1)&1)&polynomial }

func (s State) times(factor State) State {
	var product State
	for k := width - 1; k >= 0; k-- {
		product = product.step() ^ -(factor>>k&1)&s
	}
	return product
}

// Mask selects the register bits whose parity is one channel's chip.
type Mask uint64

// PagingMask returns the mask of paging channel pcn (1 to 7).
func PagingMask(pcn, pilotPN int) Mask {
	return 0b1100011001101<<29 | Mask(pcn&7)<<21 | Mask(pilotPN&511)
}

// AccessMask returns the mask of access channel acn of paging channel pcn.
func AccessMask(acn, pcn, baseID, pilotPN int) Mask {
	return 0b110001111<<33 | Mask(acn&31)<<28 | Mask(pcn&7)<<25 | Mask(baseID&0xFFFF)<<9 | Mask(pilotPN&511)
}

// Generator yields one channel's chips, 64 at a time. A copy carries on from
// the same place. The zero value yields zeros.
type Generator struct{ word uint64 }

// NewGenerator returns a generator whose first chip is that of the given register.
func NewGenerator(state State, mask Mask) Generator {
	var word uint64
	for range 64 {
		word = word<<1 | uint64(bits.OnesCount64(uint64(state)&uint64(mask))&1)
		state = state.step()
	}
	return Generator{word}
}

// Next returns the next 64 chips, the first in the top bit.
func (g *Generator) Next() uint64 {
	w := g.word
	g.word = following[0][byte(w)] ^ following[1][byte(w>>8)] ^ following[2][byte(w>>16)] ^
		following[3][byte(w>>24)] ^ following[4][byte(w>>32)] ^ following[5][byte(w>>40)]
	return w
}

// following[k][b] is what octet k of one word adds to the next. Every masked
// output obeys the polynomial's recurrence, so one table serves all masks.
var following = func() (table [6][256]uint64) {
	const taps = polynomial &^ (1 << width)
	lags := bits.Reverse64(taps) >> (64 - width)
	for bit := range 8 * len(table) {
		word := uint64(1) << bit
		for range 64 {
			word = word<<1 | uint64(bits.OnesCount64(word&lags)&1)
		}
		row, low := &table[bit/8], 1<<(bit%8)
		for b := range low {
			row[low+b] = row[b] ^ word
		}
	}
	return table
}()
