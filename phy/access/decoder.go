package access

import (
	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/internal/siso"
)

const (
	// maxPasses bounds the turns that demodulator and decoder take on a frame.
	maxPasses = 10
	// A frame has no CRC, so it counts as sure when it is likelier than the next
	// best by sureMargin (a natural log), and by sureSymbols typical code symbols.
	sureMargin  = 10
	sureSymbols = 2
	// Max-log decoding overstates what it knows, so its hints are scaled and capped.
	hintScale = 0.75
	hintLimit = 12
)

// decision is what a frame is taken to hold.
type decision struct {
	octets [frameOctets]byte
	// plain is the non-coherent receiver's answer. Checking its CRC as well means
	// that a phase too wild to follow loses nothing.
	plain   [frameOctets]byte
	symbols orthogonal.Symbols
	sure    bool
}

// frameDecoder decodes one frame from its paths.
type frameDecoder struct {
	demodulator *orthogonal.Demodulator
	siso        *siso.Decoder
	viterbi     *conv.Decoder
	encoder     *conv.Encoder
	mostPasses  int

	received, hints [frameCodeSymbols]float32 // in sending order
	soft, extrinsic [frameCodeSymbols]float32 // in the encoder's order
	bits            [frameBits]byte
}

func newFrameDecoder() *frameDecoder {
	return &frameDecoder{
		demodulator: orthogonal.NewDemodulator(frameSymbols / 2),
		siso:        siso.NewDecoder(conv.Third, frameBits),
		viterbi:     conv.NewDecoder(conv.Third),
		encoder:     conv.NewEncoder(conv.Third),
		mostPasses:  maxPasses,
	}
}

// decode makes a non-coherent pass and then coherent ones, until the frame is
// sure or it has made limit passes. Its work is a unit for each pass and one for
// each path in each pass, which take about equal time.
func (d *frameDecoder) decode(paths []orthogonal.Path, limit int) (result decision, work int) {
	clear(d.hints[:])
	d.demodulator.NonCoherent(paths)
	result.sure = d.pass()
	result.plain = d.octets()
	result.octets = result.plain
	passes := 1
	for ; !result.sure && passes < min(limit, d.mostPasses); passes++ {
		if passes > 1 {
			for i, source := range sent {
				d.hints[i] = min(max(hintScale*d.extrinsic[source], -hintLimit), hintLimit)
			}
			d.demodulator.Soft(d.received[:], d.hints[:])
		}
		d.demodulator.Coherent(paths)
		result.sure = d.pass()
	}
	if passes > 1 {
		result.octets = d.octets()
	}
	result.symbols = encodeFrame(d.encoder, result.octets[:])
	return result, passes * (1 + len(paths))
}

func (d *frameDecoder) pass() (sure bool) {
	d.demodulator.Soft(d.received[:], d.hints[:])
	var sum float32
	for i, source := range sent {
		d.soft[source] = d.received[i]
		sum += max(d.received[i], -d.received[i])
	}
	margin := d.siso.Decode(d.extrinsic[:], d.soft[:])
	return margin > max(sureMargin, sureSymbols*sum/frameCodeSymbols)
}

func (d *frameDecoder) octets() (octets [frameOctets]byte) {
	d.viterbi.Decode(d.bits[:], d.soft[:])
	for i, bit := range d.bits[:8*frameOctets] {
		octets[i/8] |= bit << (7 - i%8)
	}
	return octets
}
