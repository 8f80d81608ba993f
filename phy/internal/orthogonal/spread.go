package orthogonal

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
)

// Index returns the Walsh code that the first six of symbols choose.
func Index(symbols []byte) uint8 {
	c := (*[SymbolBits]byte)(symbols)
	return c[0] | c[1]<<1 | c[2]<<2 | c[3]<<3 | c[4]<<4 | c[5]<<5
}

// Word returns a quarter of a Walsh code, each of its chips held for four.
func Word(code uint8, quarter int) uint64 { return words[code%codes][quarter] }

var words = func() (words [codes][despread.SymbolChips / 64]uint64) {
	for code := range words {
		for chip := range despread.SymbolChips {
			words[code][chip/64] |= uint64(bits.OnesCount(uint(code&(chip/4)))&1) << (63 - chip%64)
		}
	}
	return words
}()

// Spread stores the chips I - jQ of two words, at unit power.
func Spread(chips *[64]complex64, i, q uint64) {
	for n := 0; n < len(chips); n += 4 {
		*(*[4]complex64)(chips[n:]) = fourChips[i>>60<<4|q>>60]
		i, q = i<<4, q<<4
	}
}

var fourChips = func() (table [256][4]complex64) {
	for signs := range table {
		level := func(bit int) float32 { return math.Sqrt2 / 2 * float32(1-2*(signs>>bit&1)) }
		for n := range 4 {
			table[signs][n] = complex(level(7-n), -level(3-n))
		}
	}
	return table
}()

// DelayQ makes the Q arm of a stream of whole chips half a chip late. held carries it from one
// call to the next.
func DelayQ(samples []complex64, held *[despread.HalfChip]complex64) { delayQ(samples, held) }

func delayQGo(samples []complex64, held *[despread.HalfChip]complex64) {
	older, newer := held[0], held[1]
	for n, x := range samples {
		samples[n], older, newer = complex(real(x), imag(older)), newer, x
	}
	held[0], held[1] = older, newer
}

// Cover returns a symbol's code times a Walsh code, which despreads that code as if it were code 0.
func Cover(code *despread.Code, walsh uint8) (covered despread.Code) {
	for quarter, word := range &words[walsh%codes] {
		binary.BigEndian.PutUint64(covered.I[8*quarter:], binary.BigEndian.Uint64(code.I[8*quarter:])^word)
		binary.BigEndian.PutUint64(covered.Q[8*quarter:], binary.BigEndian.Uint64(code.Q[8*quarter:])^word)
	}
	return covered
}
