package forward

import (
	"math"

	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/interleave"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// never is a time at which no frame starts.
const never systime.Chips = math.MinInt64

// frameEncoder codes, repeats and interleaves the frames of one channel. The
// convolutional encoder runs on from frame to frame.
type frameEncoder struct {
	interleaver interleave.Block
	encoder     *conv.Encoder
	start       systime.Chips // of the frame in symbols
	coded       [pagingSymbols]byte
	symbols     []byte
}

func newFrameEncoder(interleaver interleave.Block) *frameEncoder {
	return &frameEncoder{
		interleaver: interleaver,
		encoder:     conv.NewEncoder(conv.Half),
		start:       never,
		symbols:     make([]byte, interleaver.Size()),
	}
}

func (e *frameEncoder) encode(start systime.Chips, bits []byte) {
	coded := e.coded[:2*len(bits)]
	e.encoder.Encode(coded, bits)
	repeats := len(e.symbols) / len(coded)
	for i := range e.symbols {
		e.symbols[i] = coded[e.interleaver.Source(i)/repeats]
	}
	e.start = start
}

func (e *frameEncoder) encodeSync(start systime.Chips, frame uint32) {
	var bits [syncBits]byte
	for i := range bits {
		bits[i] = byte(frame >> (syncBits - 1 - i) & 1)
	}
	e.encode(start, bits[:])
}

// scramble adds to each symbol the first of the 64 long code chips that it spans.
func scramble(symbols []byte, code longcode.Generator) {
	for i := range symbols {
		symbols[i] ^= byte(code.Next() >> 63)
	}
}
