package access

import (
	"fmt"
	"io"

	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	symbolSamples = symbolChips * systime.SamplesPerChip
	// qDelaySamples is the half chip by which the Q arm follows the I arm.
	qDelaySamples = systime.SamplesPerChip / 2
)

// Probe is a source of the samples of one access probe, at unit power. The
// caller adds the delay of PN randomisation, which moves the whole signal.
type Probe struct {
	end     systime.Chips
	first   int64
	samples int
	left    int

	symbols []uint8 // still to be sent
	next    systime.Chips
	long    longcode.Generator
	shaper  *vec.Interpolator
	lateQ   [qDelaySamples]float32
	chips   [symbolChips]complex64
	shaped  [symbolSamples]complex64
	unread  []complex64
}

// NewProbe returns the probe that carries message in the slot starting at
// slotStart. The octets are sent as given, even with a wrong MSG_LENGTH or CRC.
func NewProbe(config Config, message []byte, slotStart systime.Chips) (*Probe, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	if len(message) < minMessageOctets || len(message) > config.MaxMessageOctets() {
		return nil, fmt.Errorf("a message of %d octets does not fit an access capsule at MAX_CAP_SZ %d (valid: %d-%d)",
			len(message), config.MaxCapSz, minMessageOctets, config.MaxMessageOctets())
	}
	if slotStart.Mod(config.Slot()) != 0 {
		return nil, fmt.Errorf("no access slot starts at chip %d (the next starts at %d)",
			slotStart, slotStart.Ceil(config.Slot()))
	}
	symbols := make([]uint8, config.preamble()/symbolChips)
	encoder := conv.NewEncoder(conv.Third)
	for i := 0; i < len(message); i += frameOctets {
		frame := encodeFrame(encoder, message[i:min(i+frameOctets, len(message))])
		symbols = append(symbols, frame[:]...)
	}
	shape := pulse.Centred()
	samples := len(symbols)*symbolSamples + len(shape.Taps)
	return &Probe{
		end:     slotStart + systime.Chips(len(symbols)*symbolChips),
		first:   (slotStart - shape.Delay).Samples(),
		samples: samples,
		left:    samples,
		symbols: symbols,
		next:    slotStart,
		long:    longcode.NewGenerator(longcode.StateAt(slotStart), config.mask()),
		shaper:  vec.NewInterpolator(shape.Taps),
	}, nil
}

// FirstSample returns the System Time, in samples, of the first sample that
// Read gives. It is a few chips before the slot, where the first pulse rises.
func (p *Probe) FirstSample() int64 { return p.first }

// Len returns the number of samples in the whole probe.
func (p *Probe) Len() int { return p.samples }

// End returns the time at which the probe's last frame ends.
func (p *Probe) End() systime.Chips { return p.end }

// Read stores the next samples and returns how many. It fills dst unless the
// probe ends first, and returns 0 and [io.EOF] after that.
func (p *Probe) Read(dst []complex64) (int, error) {
	if p.left == 0 {
		return 0, io.EOF
	}
	dst = dst[:min(len(dst), p.left)]
	for n := 0; n < len(dst); {
		if len(p.unread) == 0 {
			p.spread()
			p.shape()
		}
		copied := copy(dst[n:], p.unread)
		p.unread = p.unread[copied:]
		n += copied
	}
	p.left -= len(dst)
	return len(dst), nil
}

// spread makes the chips of the next Walsh symbol, or silence after the last.
func (p *Probe) spread() {
	if len(p.symbols) == 0 {
		clear(p.chips[:])
		return
	}
	const a = 0.70710678
	points := [4]complex64{complex(a, -a), complex(a, a), complex(-a, -a), complex(-a, a)}
	for word := range symbolChips / 64 {
		data := p.long.Next() ^ walshWord(p.symbols[0], word)
		i, q := shortpn.Words(p.next, 0)
		i, q = i^data, q^data
		for n := range 64 {
			p.chips[64*word+n] = points[i>>63<<1|q>>63]
			i, q = i<<1, q<<1
		}
		p.next += 64
	}
	p.symbols = p.symbols[1:]
}

// walshWord returns a quarter of a Walsh code, each of its chips held for four.
func walshWord(code uint8, quarter int) uint64 {
	var word uint64
	for n, chips := range walshQuarters[quarter] {
		word ^= -uint64(code>>n&1) & chips
	}
	return word
}

// walshQuarters holds the quarters of codes 1, 2, 4 ... 32, whose sums give the rest.
var walshQuarters = func() (words [symbolChips / 64][bitsPerSymbol]uint64) {
	for chip := range symbolChips {
		for n := range bitsPerSymbol {
			words[chip/64][n] |= uint64(chip/4>>n&1) << (63 - chip%64)
		}
	}
	return words
}()

func (p *Probe) shape() {
	p.shaper.Interpolate(p.shaped[:], p.chips[:])
	parts := vec.Floats(p.shaped[:])
	older, newer := p.lateQ[0], p.lateQ[1]
	for n := 1; n < len(parts); n += 2 {
		parts[n], older, newer = older, newer, parts[n]
	}
	p.lateQ = [qDelaySamples]float32{older, newer}
	p.unread = p.shaped[:]
}
