package traffic

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/internal/framing"
)

// Direction is one of the two links.
type Direction uint8

// The directions.
const (
	Forward Direction = iota // from the cell
	Reverse                  // from the handset
)

// MaxSymbols is the most symbols that a frame has.
const MaxSymbols = framing.MaxSymbols

func (rc RC) formats(direction Direction) *framing.Set {
	if err := rc.validate(); err != nil {
		panic("traffic: " + err.Error())
	}
	if direction == Reverse {
		return framing.Reverse[rc]
	}
	return framing.Forward[rc]
}

// Symbols returns how many symbols a frame has once interleaved, at any rate.
func (rc RC) Symbols(direction Direction) int { return rc.formats(direction).Symbols() }

// Encoder turns frames into symbols. It allocates nothing, and is not safe for
// concurrent use.
type Encoder struct {
	formats *framing.Set
	encoder *conv.Encoder
	bits    [framing.MaxBits]byte
	coded   [framing.MaxCodeSymbols]byte
}

// NewEncoder panics unless rc is RC1, RC2 or RC3: see [Channel.Validate].
func NewEncoder(rc RC, direction Direction) *Encoder {
	formats := rc.formats(direction)
	return &Encoder{formats: formats, encoder: conv.NewEncoder(formats[0].Code)}
}

// Encode adds the CRC and tail, and encodes, repeats, punctures and interleaves.
// It stores [RC.Symbols] symbols of 0 or 1, and panics on an erased frame.
func (e *Encoder) Encode(symbols []byte, frame *Frame) {
	if frame.Rate < Eighth || frame.Rate > Full {
		panic(fmt.Sprintf("traffic: a frame of rate %d cannot be sent", frame.Rate))
	}
	f := &e.formats[frame.Rate-Eighth]
	f.Assemble(e.bits[:], &framing.Payload{Lead: frame.ErasureIndicator, Info: frame.Bits})
	e.encoder.Encode(e.coded[:f.CodeSymbols()], e.bits[:f.Bits()])
	symbols = symbols[:len(f.Sources)]
	for i, source := range f.Sources {
		symbols[i] = e.coded[source]
	}
}

// Quality says how well a frame was received.
type Quality struct {
	// SymbolErrors is the share of the code symbols, their copies added up, that
	// the decoder had to correct. It is 0 for an erasure.
	SymbolErrors float32
}

// Decoder turns soft symbols into frames, and finds their rate. It allocates
// nothing, and is not safe for concurrent use.
type Decoder struct {
	symbols  int
	detector *framing.Detector
}

// NewDecoder panics unless rc is RC1, RC2 or RC3: see [Channel.Validate].
func NewDecoder(rc RC, direction Direction) *Decoder {
	formats := rc.formats(direction)
	return &Decoder{formats.Symbols(), framing.NewDetector(formats)}
}

// Decode takes [RC.Symbols] descrambled soft symbols in sending order, of any
// scale: positive for 0, and zero where a symbol was not sent or gave way to a
// power control bit. It returns an erasure unless the likeliest rate passes its
// CRC and fits better than noise does once in 10 000 frames.
func (d *Decoder) Decode(soft []float32) (Frame, Quality) {
	v := d.detector.Detect(soft[:d.symbols])
	if v.Evidence < framing.SureEvidence {
		return Frame{}, Quality{}
	}
	return Frame{Rate: Eighth + Rate(v.Rate), Bits: v.Payload.Info, ErasureIndicator: v.Payload.Lead}, Quality{v.SymbolErrors}
}
