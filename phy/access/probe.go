package access

import (
	"fmt"
	"io"

	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const symbolSamples = symbolChips * systime.SamplesPerChip

// Probe is a source of the samples of one access probe, at unit power. The
// caller adds the delay of PN randomisation, which moves the whole signal.
type Probe struct {
	end     systime.Chips
	first   int64
	samples int
	left    int

	symbols  []uint8 // still to be sent
	sequence despread.Sequence
	shaper   *vec.Interpolator
	lateQ    [despread.HalfChip]complex64
	chips    [symbolChips]complex64
	shaped   [symbolSamples]complex64
	unread   []complex64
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
		end:      slotStart + systime.Chips(len(symbols)*symbolChips),
		first:    (slotStart - shape.Delay).Samples(),
		samples:  samples,
		left:     samples,
		symbols:  symbols,
		sequence: despread.NewSequence(config.mask(), slotStart, false),
		shaper:   vec.NewInterpolator(shape.Taps),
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
	for word := range symbolChips / 64 {
		cover := orthogonal.Word(p.symbols[0], word)
		i, q := p.sequence.Words()
		orthogonal.Spread((*[64]complex64)(p.chips[64*word:]), i^cover, q^cover)
	}
	p.symbols = p.symbols[1:]
}

func (p *Probe) shape() {
	p.shaper.Interpolate(p.shaped[:], p.chips[:])
	orthogonal.DelayQ(p.shaped[:], &p.lateQ)
	p.unread = p.shaped[:]
}
