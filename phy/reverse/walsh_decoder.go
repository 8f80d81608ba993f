package reverse

import (
	"cmp"
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/internal/framing"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/internal/siso"
	"github.com/cdma1x/cdma1x/phy/internal/track"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	symbolBits = orthogonal.SymbolBits
	sentBits   = frameSymbols * symbolBits

	// leastDecodable is the power, in one symbol, below which no frame decodes.
	leastDecodable = 3
	// heardEvidence is what a frame needs to be believed. Noise cannot reach x more
	// often than exp(-x) at each rate.
	heardEvidence = 9
	// A rate's fit is the mean excess of its groups times the root of their number.
	// Halving or doubling the true rate leaves 0.71 of it, give or take fitSlack. A
	// rate gets more passes if it has likelyFit of the best fit, and one that no
	// sure CRC vouches for is believed if it has possibleFit.
	likelyFit   = 0.8
	possibleFit = 0.6
	fitSlack    = 1.2
	// leastExcess is what half and full rate need to be worth more passes.
	leastExcess = 0.5
	// A CRC of sureCheck bits settles a frame. A slower one is firm once it has
	// firmEvidence and a further pass finds no better, or at once from clearPower.
	sureCheck    = 8
	firmEvidence = 16
	clearPower   = 14
	// maxPasses bounds the coherent passes over one frame.
	maxPasses = 8

	// Max-log decoding overstates what it knows, so its hints are scaled and capped.
	hintScale = 0.75
	hintLimit = 12
)

// candidate is the best frame so far at one rate.
type candidate struct {
	rate  int
	bits  [framing.MaxBits]byte
	known known
	valid bool
	// evidence is the log of how much likelier the samples are with this frame than
	// with noise, less the log of the number of frames like it.
	evidence float32
	power    float32 // in its symbols
	errors   int
}

// walshDecoder decodes frames of RC1 and RC2, for one channel after another. A
// non-coherent pass finds the rate and most frames. Only the others get coherent
// passes, in which demodulator and decoder take turns.
type walshDecoder struct {
	codecs [traffic.RC2 + 1]codec

	c       *Channel
	formats *framing.Set
	codec   *codec
	powers  [MaxFingers]float32
	fits    [framing.Rates]float32
	rates   [framing.Rates]int // best fit first

	beliefs         [frameSymbols]orthogonal.Belief
	weighed         groupSet          // the groups whose beliefs rest on energy alone
	received, hints [sentBits]float32 // in sending order
	soft, extrinsic [sentBits]float32 // in the encoder's order
	coded           [sentBits]byte
	candidates      [framing.Rates]candidate
	trial           candidate
}

type codec struct {
	encoder *conv.Encoder
	viterbi *conv.Decoder
	siso    *siso.Decoder
}

func newWalshDecoder() *walshDecoder {
	d := &walshDecoder{}
	for _, rc := range []traffic.RC{traffic.RC1, traffic.RC2} {
		f := &framing.Reverse[rc][fullRate]
		d.codecs[rc] = codec{conv.NewEncoder(f.Code), conv.NewDecoder(f.Code), siso.NewDecoder(f.Code, f.Bits())}
		d.codecs[rc].viterbi.Decode(d.trial.bits[:f.Bits()], d.soft[:]) // it allocates only once
	}
	return d
}

// read decodes the frame that a channel's fingers hold.
func (d *walshDecoder) read(c *Channel) (r reading) {
	d.c, d.formats, d.codec, d.weighed = c, framing.Reverse[c.config.RC], &d.codecs[c.config.RC], 0
	defer func() { d.c = nil }()
	c.rake.expectedPowers(&d.powers, leastDecodable)

	best := d.firstPass()
	if !c.settled() {
		d.trial.known = known{groups: allGroups}
		if evidence, _ := d.weigh(&d.trial.known); evidence > max(best.evidence, heardEvidence) && !d.sure(best) {
			return reading{preamble: true, known: d.trial.known}
		}
	}
	if !d.sure(best) {
		best = d.laterPasses(best)
	}
	if best.evidence < heardEvidence {
		return r
	}
	f := &d.formats[best.rate]
	r.known = best.known
	r.Verdict = framing.Verdict{Rate: best.rate, Payload: f.Payload(best.bits[:]), SymbolErrors: float32(best.errors) / float32(f.CodeSymbols())}
	r.good = d.sure(best) || best.valid && d.explains(best) && d.fitsAsWell(best.rate, possibleFit)
	return r
}

func (d *walshDecoder) sure(k *candidate) bool {
	return k.valid && k.evidence >= heardEvidence && d.formats[k.rate].Check.Width() >= sureCheck
}

func (d *walshDecoder) fitsAsWell(rate int, share float32) bool {
	return d.fits[rate] >= share*d.fits[d.rates[0]]-fitSlack
}

// explains reports whether a frame's symbols hold the power that its groups have.
// A strong signal gives much evidence even to a frame that matches only part of it.
func (d *walshDecoder) explains(k *candidate) bool {
	const share, slack = 0.7, 2
	// The groups' powers are against the noise alone, and the frame's against the whole input.
	power := k.known.groups.mean(&d.c.powers)
	return k.power >= share*power/(1+power/symbolChips)-slack
}

// firstPass tries the rates in the order that the groups' powers suggest.
func (d *walshDecoder) firstPass() (best *candidate) {
	d.rates = [framing.Rates]int{0, 1, 2, 3}
	for rate, groups := range d.c.gating {
		d.fits[rate] = groups.mean(&d.c.excesses) * float32(math.Sqrt(float64(groups.count())))
		d.candidates[rate].valid, d.candidates[rate].evidence = false, float32(math.Inf(-1))
	}
	slices.SortFunc(d.rates[:], func(a, b int) int { return cmp.Compare(d.fits[b], d.fits[a]) })
	for _, rate := range d.rates {
		if best != nil && d.ruledOut(rate, best) {
			continue
		}
		d.nonCoherent(d.c.gating[rate])
		if k := d.decode(rate); best == nil || k.evidence > best.evidence {
			best = k
		}
		if d.sure(best) {
			break
		}
	}
	return best
}

// ruledOut reports whether the groups that only a higher rate would add are plainly empty.
func (d *walshDecoder) ruledOut(rate int, best *candidate) bool {
	const share = 0.2
	return rate > best.rate && best.evidence >= heardEvidence &&
		(d.c.gating[rate]&^d.c.gating[rate-1]).mean(&d.c.excesses) < share*best.known.groups.mean(&d.c.excesses)
}

// laterPasses works on each rate that the groups' powers allow, until one is firm.
func (d *walshDecoder) laterPasses(best *candidate) *candidate {
	if best.valid && best.power > clearPower && d.explains(best) {
		return best
	}
	for _, rate := range d.rates {
		k, f := &d.candidates[rate], &d.formats[rate]
		worth := d.c.gating[rate].mean(&d.c.excesses) >= leastExcess || f.Check.Width() < sureCheck && d.c.rake.silent < lostFrames
		if !worth || !d.fitsAsWell(rate, likelyFit) || k != best && firm(best) && d.fits[rate] < d.fits[best.rate] {
			continue
		}
		if d.refine(rate); k.evidence > best.evidence {
			best = k
		}
		if d.sure(best) {
			return best
		}
	}
	if k := &d.candidates[0]; !firm(best) && d.fitsAsWell(0, likelyFit) && d.c.rake.silent < lostFrames {
		if d.tryPhases(); k.evidence > best.evidence {
			best = k
		}
	}
	return best
}

func firm(k *candidate) bool { return k.valid && k.evidence >= firmEvidence }

// refine makes coherent passes at one rate while they are wanted and can be afforded.
func (d *walshDecoder) refine(rate int) {
	k, f, groups := &d.candidates[rate], &d.formats[rate], d.c.gating[rate]
	for pass := range maxPasses {
		cost := groups.count() * (3 + len(d.c.rake.fingers)) / 2
		if pass > 0 {
			cost += f.Bits() / 3
		}
		// Later passes win less, so they must leave more for other frames' first.
		if !d.c.grant.afford(cost, pass*maxWork/(2*maxPasses)) {
			return
		}
		if pass == 0 {
			d.nonCoherent(groups)
			clear(d.hints[:])
		} else {
			d.hint(f, groups)
		}
		d.coherent(groups, pass == 0)
		before := k.evidence
		if d.decode(rate); d.sure(k) || firm(k) && k.evidence == before {
			return
		}
	}
}

// decode finds the frame that best fits the soft symbols at one rate, and keeps it
// if it beats the last at that rate.
func (d *walshDecoder) decode(rate int) *candidate {
	f, t := &d.formats[rate], &d.trial
	t.rate, t.known, t.errors = rate, known{groups: d.c.gating[rate]}, 0
	for s := range t.known.groups.symbols {
		for n := s * symbolBits; n < (s+1)*symbolBits; n++ {
			d.soft[f.Sources[n]] = d.received[n]
		}
	}
	bits, coded := t.bits[:f.Bits()], d.coded[:f.CodeSymbols()]
	d.codec.viterbi.Decode(bits, d.soft[:len(coded)])
	d.codec.encoder.Encode(coded, bits)
	for s := range t.known.groups.symbols {
		from := (*[symbolBits]uint16)(f.Sources[s*symbolBits:])
		t.known.symbols[s] = coded[from[0]] | coded[from[1]]<<1 | coded[from[2]]<<2 | coded[from[3]]<<3 | coded[from[4]]<<4 | coded[from[5]]<<5
	}
	for n, symbol := range coded {
		t.errors += int(math.Float32bits(d.soft[n])>>31) ^ int(symbol)
	}
	freeBits := f.PayloadBits()
	if t.valid = f.Valid(bits); !t.valid {
		freeBits += f.Check.Width()
	}
	t.evidence, t.power = d.weigh(&t.known)
	t.evidence -= math.Ln2 * float32(freeBits)
	if t.evidence > d.candidates[rate].evidence {
		d.candidates[rate] = *t
	}
	return &d.candidates[rate]
}

// weigh returns the log of how much likelier the samples are with these symbols,
// each group at a phase of its own, than with noise. It also returns their power.
func (d *walshDecoder) weigh(k *known) (evidence, power float32) {
	phasors, groups := &d.c.rake.carrier.Phasors, k.groups.count()
	for i, f := range d.c.rake.fingers {
		var energy, loose float32
		var sum complex64
		for s := range k.groups.symbols {
			w := k.symbols[s] % 64
			value := complex(f.spectra[s].Re[w], f.spectra[s].Im[w])
			sum, loose = sum+track.Unturn(value, phasors[s]), loose+track.Norm(value)
			if s%groupSymbols == groupSymbols-1 {
				energy, sum = energy+track.Norm(sum), 0
			}
		}
		evidence += groupEvidence(energy/float32(groupSymbols), groups, float32(groupSymbols)*d.powers[i])
		power += loose/float32(groups*groupSymbols) - 1
	}
	return evidence, power
}
