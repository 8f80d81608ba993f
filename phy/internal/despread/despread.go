// Package despread removes the spreading of the access channel and of reverse
// traffic channels, 256 chips at a time.
package despread

import (
	"math"
	"math/cmplx"

	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// SymbolChips is the length of a Walsh symbol.
	SymbolChips = 256
	// SymbolSamples is that length in samples.
	SymbolSamples = SymbolChips * systime.SamplesPerChip
	// SymbolRate is the number of Walsh symbols in a second.
	SymbolRate = float64(systime.Second / SymbolChips)
	// HalfChip is the number of samples by which the Q arm follows the I arm.
	HalfChip = systime.SamplesPerChip / 2
	// NoisePower is the mean power of a whole symbol's correlation with anything
	// but its own signal: two arms of samples with two parts at the front end's level.
	NoisePower = SymbolChips * 2 * 2 * frontend.Level * frontend.Level
)

// Code is one symbol of the long code times each short code, the first chip in
// the top bit.
type Code struct{ I, Q [SymbolChips / 8]byte }

// Codes fills dst with the codes of the symbols from start on.
func Codes(dst []Code, mask longcode.Mask, start systime.Chips) {
	sequence := NewSequence(mask, start, false)
	sequence.Fill(dst)
}

// Block holds a complex value for each of 64 Walsh chips, or of 64 Walsh codes.
type Block struct{ Re, Im [64]float32 }

// Finger despreads one path.
type Finger struct {
	// DelaySamples is how late the path arrives.
	DelaySamples int64
	// Aligned says that the Q arm is not late, as in RC3.
	Aligned bool
	turn    Block
}

// Tune removes a frequency offset within each symbol. The phase still advances
// from one symbol to the next. A Finger gives zeros until it is tuned.
func (f *Finger) Tune(freqHz float64) {
	step := -2 * math.Pi * freqHz / SymbolRate / 64
	turn, by := cmplx.Rect(1/math.Sqrt(NoisePower), -31.5*step), cmplx.Rect(1, step)
	for n := range 64 {
		f.turn.Re[n], f.turn.Im[n] = float32(real(turn)), float32(imag(turn))
		turn *= by
	}
}

// Despread stores the Walsh chips of the symbols sent from start on, one for
// each code. Noise has unit power in the sum of a symbol's chips.
func (f *Finger) Despread(dst []Block, front *frontend.FrontEnd, codes []Code, start systime.Chips) {
	at := start.Samples() + f.DelaySamples
	lateQ := int64(HalfChip)
	if f.Aligned {
		lateQ = 0
	}
	for s := range codes {
		i, q := front.Span(at, SymbolChips), front.Span(at+lateQ, SymbolChips)
		symbol(&dst[s], (*arm)(i), (*arm)(q), &codes[s], &f.turn)
		at += SymbolSamples
	}
}

type arm = [SymbolChips]frontend.IQ

func symbolGo(dst *Block, i, q *arm, code *Code, turn *Block) {
	for n := range 64 {
		var re, im int32
		for chip := 4 * n; chip < 4*n+4; chip++ {
			signI := 1 - 2*int32(code.I[chip/8]>>(7-chip%8)&1)
			signQ := 1 - 2*int32(code.Q[chip/8]>>(7-chip%8)&1)
			re += signI*int32(i[chip].Re) - signQ*int32(q[chip].Im)
			im += signI*int32(i[chip].Im) + signQ*int32(q[chip].Re)
		}
		dst.Re[n] = float32(re)*turn.Re[n] - float32(im)*turn.Im[n]
		dst.Im[n] = float32(re)*turn.Im[n] + float32(im)*turn.Re[n]
	}
}
