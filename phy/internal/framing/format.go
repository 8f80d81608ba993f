// Package framing codes the 20 ms frames of a fundamental channel (C.S0002), and
// finds the rate of a received one.
package framing

import (
	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/interleave"
)

const (
	// Rates is the number of data rates. They are indexed from eighth to full.
	Rates = 4
	// MaxBits is the length of the longest frame, tail included.
	MaxBits = 288
	// MaxCodeSymbols is the most that a frame has before repetition.
	MaxCodeSymbols = 768
	// MaxSymbols is the most that a frame has on the air.
	MaxSymbols = 1536
)

// Payload is what a frame carries.
type Payload struct {
	Lead bool     // RC2's first bit
	Info [34]byte // packed, the first bit at the top
}

// Format is the coding of one rate.
type Format struct {
	Code               conv.Code
	LeadBits, InfoBits int
	Check              crc.Code // of no width where there is none
	// Sources holds, for each symbol sent, which code symbol it is a copy of.
	Sources []uint16
}

// Set holds the formats of one direction of a radio configuration.
type Set [Rates]Format

var (
	rateSet1 = Set{{InfoBits: 16}, {InfoBits: 40}, {InfoBits: 80, Check: crc.Frame8}, {InfoBits: 172, Check: crc.Frame12}}
	rateSet2 = Set{
		{LeadBits: 1, InfoBits: 21, Check: crc.Frame6RC2}, {LeadBits: 1, InfoBits: 55, Check: crc.Frame8},
		{LeadBits: 1, InfoBits: 125, Check: crc.Frame10}, {LeadBits: 1, InfoBits: 267, Check: crc.Frame12},
	}
	rateSetRC3 = Set{{InfoBits: 16, Check: crc.Frame6RC3}, {InfoBits: 40, Check: crc.Frame6RC3}, rateSet1[2], rateSet1[3]}

	// Puncturing patterns by rate: 0 drops a symbol.
	keepAll     = [Rates]string{"1", "1", "1", "1"}
	punctureRC2 = [Rates]string{"110101", "110101", "110101", "110101"}
	punctureRC3 = [Rates]string{"11110", "111111110", "1", "1"}
)

// The sets of each direction, indexed by radio configuration from 1.
var (
	Forward = [...]*Set{
		1: rateSet1.coded(conv.Half, 1, keepAll, always(interleave.ForwardRC1)),
		2: rateSet2.coded(conv.Half, 1, punctureRC2, always(interleave.ForwardRC1)),
		3: rateSetRC3.coded(conv.Quarter, 1, punctureRC3, always(interleave.ForwardRC3)),
	}
	Reverse = [...]*Set{
		1: rateSet1.coded(conv.Third, 1, keepAll, interleave.ReverseRC1),
		2: rateSet2.coded(conv.Half, 1, keepAll, interleave.ReverseRC1),
		3: rateSetRC3.coded(conv.Quarter, 2, punctureRC3, always(interleave.ReverseRC3)),
	}
)

func always(block interleave.Block) func(int) interleave.Block {
	return func(int) interleave.Block { return block }
}

// coded folds repetition, puncturing and interleaving into each format's Sources.
func (s Set) coded(code conv.Code, fullRateCopies int, puncturing [Rates]string, interleaver func(copies int) interleave.Block) *Set {
	for rate := range s {
		f, copies, pattern := &s[rate], fullRateCopies<<(Rates-1-rate), puncturing[rate]
		f.Code = code
		var kept []uint16
		for n := range copies * f.CodeSymbols() {
			if pattern[n%len(pattern)] == '1' {
				kept = append(kept, uint16(n/copies))
			}
		}
		f.Sources = make([]uint16, len(kept))
		interleave.Apply(interleaver(copies), f.Sources, kept)
	}
	return &s
}

// Symbols returns how many symbols a frame has on the air, at any rate.
func (s *Set) Symbols() int { return len(s[0].Sources) }

// PayloadBits returns how many bits the sender is free to choose.
func (f *Format) PayloadBits() int { return f.LeadBits + f.InfoBits }

// Bits returns the length of the encoder's input.
func (f *Format) Bits() int { return f.PayloadBits() + f.Check.Width() + conv.TailBits }

// CodeSymbols returns the length of the encoder's output.
func (f *Format) CodeSymbols() int { return f.Bits() * f.Code.SymbolsPerBit() }

// Assemble stores the encoder's input, one bit to a byte.
func (f *Format) Assemble(bits []byte, payload *Payload) {
	clear(bits[:f.Bits()])
	if f.LeadBits > 0 && payload.Lead {
		bits[0] = 1
	}
	info := bits[f.LeadBits:f.PayloadBits()]
	for i := range uint(len(info)) {
		info[i] = payload.Info[i/8] >> (7 - i%8) & 1
	}
	sum, width := f.Check.SumBits(bits[:f.PayloadBits()]), f.Check.Width()
	for i := range width {
		bits[f.PayloadBits()+i] = byte(sum >> (width - 1 - i) & 1)
	}
}

// Valid reports whether decoded bits pass their CRC, or have none.
func (f *Format) Valid(bits []byte) bool {
	var sent uint32
	for _, bit := range bits[f.PayloadBits():][:f.Check.Width()] {
		sent = sent<<1 | uint32(bit)
	}
	return sent == f.Check.SumBits(bits[:f.PayloadBits()])
}

// Payload is the inverse of Assemble.
func (f *Format) Payload(bits []byte) (payload Payload) {
	payload.Lead = f.LeadBits > 0 && bits[0] == 1
	for i, bit := range bits[f.LeadBits:f.PayloadBits()] {
		payload.Info[uint(i)/8] |= bit << (7 - uint(i)%8)
	}
	return payload
}
