package access

import (
	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/interleave"
)

const (
	frameOctets      = 11
	frameBits        = 8*frameOctets + conv.TailBits
	frameCodeSymbols = 3 * frameBits // before repetition
	frameSymbols     = 96            // Walsh symbols
	symbolChips      = 256
	bitsPerSymbol    = 6
	maxCapsuleFrames = 10
	minMessageOctets = 6
)

// sent lists the code symbols of half a frame in sending order. Repetition and
// interleaving make the second half of a frame a copy of the first.
var sent = func() (order [frameCodeSymbols]int) {
	for i := range order {
		order[i] = interleave.Access.Source(i) / 2
	}
	return order
}()

func framesFor(octets int) int { return (octets + frameOctets - 1) / frameOctets }

// encodeFrame returns the Walsh symbols for up to 11 octets, padded with zeros.
func encodeFrame(encoder *conv.Encoder, octets []byte) (symbols [frameSymbols]uint8) {
	var bits [frameBits]byte
	for i := range 8 * len(octets) {
		bits[i] = octets[i/8] >> (7 - i%8) & 1
	}
	var coded [frameCodeSymbols]byte
	encoder.Encode(coded[:], bits[:])
	for i, source := range sent {
		symbols[i/bitsPerSymbol] |= coded[source] << (i % bitsPerSymbol)
	}
	copy(symbols[frameSymbols/2:], symbols[:])
	return symbols
}
