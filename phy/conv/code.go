// Package conv holds the convolutional codes of constraint length 9 (C.S0002)
// and their Viterbi decoders.
//
// Bits and code symbols are bytes that hold 0 or 1. A soft symbol is a float32
// of any scale that is positive for 0, negative for 1, and zero when erased or
// punctured; NaN counts as erased. No type here is safe for concurrent use.
package conv

import (
	"fmt"
	"math/bits"
)

// TailBits is the number of zeros that return an encoder to its first state.
const TailBits = 8

// Code is one of the three codes.
type Code uint8

// The codes, by rate.
const (
	Half    Code = 2 // sync, paging and forward RC1 and RC2 channels
	Third   Code = 3 // access and reverse RC1 channels
	Quarter Code = 4 // RC3
)

// The top bit of a generator meets the newest input bit. Both end bits of each
// are set, which the decoder's butterflies rely on.
var generators = [...][]uint16{
	Half:    {0o753, 0o561},
	Third:   {0o557, 0o663, 0o711},
	Quarter: {0o765, 0o671, 0o513, 0o473},
}

// outputs[code][register] has symbol j in bit j, for a register with the newest
// input in bit 0.
var outputs = func() (table [len(generators)][2 * states]uint8) {
	for code := range generators {
		for j, generator := range generators[code] {
			taps := bits.Reverse16(generator) >> (16 - 9)
			for register := range uint16(2 * states) {
				table[code][register] |= uint8(bits.OnesCount16(register&taps)&1) << j
			}
		}
	}
	return table
}()

// SymbolsPerBit returns the inverse of the code's rate.
func (c Code) SymbolsPerBit() int { return int(c) }

// String returns the rate, such as "1/2".
func (c Code) String() string { return fmt.Sprintf("1/%d", uint8(c)) }

func (c Code) mustBeValid() {
	if c < Half || c > Quarter {
		panic("conv: the code is not Half, Third or Quarter")
	}
}

func (c Code) mustFit(bitCount, symbolCount int) {
	if symbolCount != bitCount*c.SymbolsPerBit() {
		panic(fmt.Sprintf("conv: %d symbols do not make %d bits at rate %v", symbolCount, bitCount, c))
	}
}

// Encoder keeps its state between calls, as the sync and paging channels need.
type Encoder struct {
	code  Code
	state uint8
}

// NewEncoder returns an encoder in the zero state.
func NewEncoder(code Code) *Encoder {
	code.mustBeValid()
	return &Encoder{code: code}
}

// Encode stores SymbolsPerBit symbols for each bit, and panics unless they fill
// symbols exactly. It adds no tail.
func (e *Encoder) Encode(symbols, bits []byte) {
	e.code.mustFit(len(bits), len(symbols))
	table, n, state := &outputs[e.code], e.code.SymbolsPerBit(), e.state
	for i, bit := range bits {
		register := uint(state)<<1 | uint(bit&1)
		out := symbols[i*n:][:n]
		for j := range out {
			out[j] = table[register] >> (j & 7) & 1
		}
		state = uint8(register)
	}
	e.state = state
}

// Reset returns to the zero state.
func (e *Encoder) Reset() { e.state = 0 }
