package forward

import (
	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/interleave"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// frameDecoder undoes frameEncoder. Symbols that were not heard count as erased.
type frameDecoder struct {
	interleaver interleave.Block
	decoder     *conv.StreamDecoder
	frameChips  systime.Chips
	frameBits   int

	soft  []float32 // of the frame under way, in sending order
	heard int       // Walsh symbols in it
	coded [pagingSymbols]float32
	bits  []byte
	next  systime.Chips // when the next bit to be decided was sent
	frame systime.Chips // start of the frame under way
}

func newFrameDecoder(interleaver interleave.Block, frameChips systime.Chips, frameBits, delayBits int) *frameDecoder {
	return &frameDecoder{
		interleaver: interleaver,
		decoder:     conv.NewStreamDecoder(conv.Half, delayBits),
		frameChips:  frameChips,
		frameBits:   frameBits,
		soft:        make([]float32, interleaver.Size()),
		bits:        make([]byte, 0, maxPagingBits+delayBits),
		next:        never,
	}
}

// reset forgets what was heard before a gap.
func (d *frameDecoder) reset() {
	d.decoder.Reset()
	clear(d.soft)
	d.heard, d.next = 0, never
}

// shift moves the decoder to a time scale that reads so much later.
func (d *frameDecoder) shift(by systime.Chips) {
	d.frame += by
	if d.next != never {
		d.next += by
	}
}

// add takes the Walsh symbol at t, and reports whether it ends its frame.
func (d *frameDecoder) add(frame, t systime.Chips, soft float32) bool {
	d.frame = frame
	d.soft[int(t-frame)*len(d.soft)/int(d.frameChips)] += soft
	d.heard++
	return t+systime.WalshSymbol == frame+d.frameChips
}

// decode ends the frame under way. It returns the bits that are now decided,
// or if last is set all that are left, and when the first of them was sent.
func (d *frameDecoder) decode(last bool) (systime.Chips, []byte) {
	bits := d.bits[:0]
	// With less than two thirds of a frame, the result would be a guess.
	if 3*systime.Chips(d.heard)*systime.WalshSymbol >= 2*d.frameChips {
		coded := d.coded[:2*d.frameBits]
		clear(coded)
		repeats := len(d.soft) / len(coded)
		for i, soft := range d.soft {
			coded[d.interleaver.Source(i)/repeats] += soft
		}
		if d.next == never {
			d.next = d.frame
		}
		bits = d.decoder.Decode(bits, coded)
	}
	if last {
		bits = d.decoder.Pending(bits)
	}
	clear(d.soft)
	d.heard = 0
	start := d.next
	d.next += systime.Chips(len(bits)) * d.frameChips / systime.Chips(d.frameBits)
	return start, bits
}
