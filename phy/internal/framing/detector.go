package framing

import (
	"math"
	"unsafe"

	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// Soft symbols are rounded to levels, of which their mean magnitude is meanLevel.
	meanLevel = 12
	levels    = 64

	// SureEvidence is a threshold that noise passes about once in 30 000 frames.
	SureEvidence = 8
	// uncheckedHandicap is how clearly a rate with no CRC must beat those with one.
	uncheckedHandicap = 20
	// failedSurprise is the least for a frame that fails its CRC. It outweighs the
	// handicap, or zeros at a higher rate would veto a true frame of zeros.
	failedSurprise = 50
)

// A frame's evidence is the log of how much likelier the signs of the soft symbols
// are under that frame than by chance, at the best of these scales, less the
// frame's surprise. By the Chernoff and union bounds noise
// reaches x with a probability below exp(-x), however the magnitudes fade.
var scales, logCosh = func() (scales [28]float32, logCosh [28][levels]float32) {
	for n := range scales {
		scale := 0.08 / meanLevel * math.Pow(1.2, float64(n))
		scales[n] = float32(scale)
		for level := range levels {
			logCosh[n][level] = float32(math.Log(math.Cosh(scale * float64(level))))
		}
	}
	return scales, logCosh
}()

// Verdict is the likeliest reading of a frame.
type Verdict struct {
	Rate    int
	Payload Payload
	// Evidence is a natural log, and is -Inf if the CRC failed.
	Evidence float32
	// SymbolErrors is the share of code symbols that the decoder corrected.
	SymbolErrors float32
}

// Detector decodes frames whose every symbol is sent, and finds their rate.
type Detector struct {
	set     *Set
	viterbi *conv.Decoder
	encoder *conv.Encoder

	rounded  [MaxSymbols]int16
	counts   [levels]float32      // of the symbols, by magnitude
	chance   [len(scales)]float32 // the sum of logCosh over the symbols
	combined [1024]int16          // a power of two spares the bounds checks
	soft     [MaxCodeSymbols]float32
	coded    [MaxCodeSymbols]byte
	bits     [MaxBits]byte
	lastRate int
}

// NewDetector returns a detector of the set's frames.
func NewDetector(set *Set) *Detector {
	d := &Detector{set: set, viterbi: conv.NewDecoder(set[0].Code), encoder: conv.NewEncoder(set[0].Code)}
	full := &set[Rates-1]
	d.viterbi.Decode(d.bits[:full.Bits()], d.soft[:full.CodeSymbols()]) // it allocates only once
	return d
}

// Detect takes a frame's soft symbols in sending order. A rate that fails its CRC
// still competes: a spoilt frame full of zeros must not pass for a slower one.
func (d *Detector) Detect(soft []float32) Verdict {
	verdict := Verdict{Evidence: float32(math.Inf(-1))}
	if !d.round(soft) {
		return verdict
	}
	most, first := verdict.Evidence, d.lastRate
	for n := range Rates {
		rate := (first + n) % Rates
		f := &d.set[rate]
		// The last frame's rate goes first, and as a rule leaves the others no hope.
		if ceiling := d.combine(f); d.likelihood(ceiling) <= most {
			continue
		}
		metric, errors := d.decode(f)
		valid, payload := f.Valid(d.bits[:]), f.Payload(d.bits[:])
		surprise := f.surprise(&payload)
		if !valid {
			surprise = max(surprise+f.Check.Width(), failedSurprise)
		}
		evidence := d.likelihood(metric) - math.Ln2*float32(surprise)
		rank := evidence
		if f.Check.Width() == 0 {
			rank -= uncheckedHandicap
		}
		if rank > most {
			most, d.lastRate = rank, rate
			verdict = Verdict{rate, payload, evidence, float32(errors) / float32(f.CodeSymbols())}
			if !valid {
				verdict.Evidence = float32(math.Inf(-1))
			}
		}
	}
	return verdict
}

// round reports whether there is anything to decode.
func (d *Detector) round(soft []float32) bool {
	sum := vec.SumAbs(soft)
	if math.IsNaN(float64(sum)) {
		sum = 0
		for _, x := range soft {
			if !math.IsNaN(float64(x)) {
				sum += max(x, -x)
			}
		}
	}
	scale := meanLevel * float32(len(soft)) / sum
	if !(scale > 0 && scale <= math.MaxFloat32) {
		return false
	}
	rounded := d.rounded[:len(soft)]
	vec.Quantise(rounded, soft, scale, levels-1)
	var signed [256]uint16
	for _, x := range rounded {
		signed[uint8(x)]++
	}
	for level := 1; level < levels; level++ {
		d.counts[level] = float32(signed[level] + signed[256-level])
	}
	for n := range d.chance {
		d.chance[n] = real(vec.DotConj(pairs(d.counts[:]), pairs(logCosh[n][:])))
	}
	return true
}

// pairs returns the memory of an even number of values as complex ones.
func pairs(values []float32) []complex64 {
	return unsafe.Slice((*complex64)(unsafe.Pointer(&values[0])), len(values)/2)
}

// combine adds up the copies of each code symbol, and returns the metric of a
// frame that would agree with them all.
func (d *Detector) combine(f *Format) (ceiling int) {
	combined := d.combined[:f.CodeSymbols()]
	clear(combined)
	rounded := d.rounded[:len(f.Sources)]
	for i, source := range f.Sources {
		d.combined[source%uint16(len(d.combined))] += rounded[i]
	}
	soft := d.soft[:len(combined)]
	vec.FromInt16(pairs(soft), combined, 1)
	return int(vec.SumAbs(soft))
}

func (d *Detector) decode(f *Format) (metric, errors int) {
	bits, coded := d.bits[:f.Bits()], d.coded[:f.CodeSymbols()]
	d.viterbi.Decode(bits, d.soft[:len(coded)])
	d.encoder.Encode(coded, bits)
	for i, x := range d.combined[:len(coded)] {
		agreement := int(x) * (1 - 2*int(coded[i]))
		metric += agreement
		errors += int(uint64(agreement) >> 63)
	}
	return metric, errors
}

func (d *Detector) likelihood(metric int) float32 {
	var most float32
	for n, scale := range &scales {
		if e := scale*float32(metric) - d.chance[n]; e > most {
			most = e
		}
	}
	return most
}

// surprise returns the length, in bits, of a description of the payload: as it is,
// or with a flag for each octet that says whether it is zero. Signalling is padded
// with zeros, which every rate can match, and must not lose to a shorter frame.
func (f *Format) surprise(payload *Payload) int {
	flagged := f.LeadBits
	for _, octet := range payload.Info[:(f.InfoBits+7)/8] {
		if flagged++; octet != 0 {
			flagged += 8
		}
	}
	return 1 + min(flagged, f.PayloadBits())
}
