// Package shortpn holds the I and Q short PN codes that spread both links.
//
// A chip of 0 has amplitude +1. The forward link delays the codes by
// 64 x PILOT_PN chips; the reverse link always uses offset 0.
package shortpn

import (
	"sync"

	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// Period is the length of each code in chips.
	Period = int(systime.PNPeriod)
	// MaxPilotPN is the highest pilot offset, in units of 64 chips.
	MaxPilotPN = 511
)

var (
	codeI = generate(15, 10, 8, 7, 6, 2)
	codeQ = generate(15, 12, 11, 10, 9, 5, 4, 3)
)

// generate packs one period, first chip in the top bit. The m-sequence is one
// chip short, and the zero left at the end lengthens its run of 14 zeros.
func generate(lags ...int) *[Period / 64]uint64 {
	var code [Period / 64]uint64
	history := uint64(1) << 14 // bit k is the chip at lag k+1
	for n := range Period - 1 {
		var chip uint64
		for _, lag := range lags {
			chip ^= history >> (lag - 1) & 1
		}
		history = history<<1 | chip
		code[n/64] |= chip << (63 - n%64)
	}
	return &code
}

// Index returns which chip of the codes is sent at time t with the given offset.
func Index(t systime.Chips, pilotPN int) int {
	return int((t - systime.WalshSymbol*systime.Chips(pilotPN)).Mod(systime.PNPeriod))
}

// Words returns the 64 chips of each code from time t on, the first in the top bit.
func Words(t systime.Chips, pilotPN int) (i, q uint64) {
	index := Index(t, pilotPN)
	word, shift := index/64, index%64
	next := (word + 1) % len(codeI)
	return codeI[word]<<shift | codeI[next]>>(64-shift), codeQ[word]<<shift | codeQ[next]>>(64-shift)
}

// Spreading returns the n chips pI - j pQ from time t on, by which the forward
// link is multiplied. n is at most Period. The slice is shared: do not change it.
func Spreading(t systime.Chips, pilotPN, n int) []complex64 {
	return spreading()[Index(t, pilotPN):][:n:n]
}

// Despreading is like Spreading, but returns the conjugates pI + j pQ.
func Despreading(t systime.Chips, pilotPN, n int) []complex64 {
	return despreading()[Index(t, pilotPN):][:n:n]
}

var (
	spreading   = sync.OnceValue(func() []complex64 { return amplitudes(-1) })
	despreading = sync.OnceValue(func() []complex64 { return amplitudes(+1) })
)

// amplitudes lays out two periods, so that no caller has to wrap round.
func amplitudes(signQ float32) []complex64 {
	chips := make([]complex64, 2*Period)
	for n := range Period {
		i, q := codeI[n/64]>>(63-n%64)&1, codeQ[n/64]>>(63-n%64)&1
		chips[n] = complex(1-2*float32(i), signQ*(1-2*float32(q)))
	}
	copy(chips[Period:], chips)
	return chips
}
