package reverse

import (
	"errors"
	"fmt"
	"math"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Sending is what a handset does during one frame.
type Sending uint8

// What a handset may send.
const (
	Silent   Sending = iota
	Preamble         // Walsh code 0 in every group, or RC3's pilot alone
	Frames
)

// ModulatorConfig describes a handset's transmitter.
type ModulatorConfig struct {
	traffic.Channel
	// Source is asked once for each frame, by the call of Modulate that ends at
	// or passes its start, because a pulse rises before its chip. The frame
	// counts only with Frames, and an erased one goes out as null traffic.
	Source func(start systime.Chips) (traffic.Frame, Sending)
	// TrafficGainDB raises RC3's traffic against its pilot (RLGAIN_TRAFFIC_PILOT), from -4 to 4.
	TrafficGainDB float64
}

// Modulator makes the samples of one handset. RC1 and RC2 have unit power in the
// groups that they send. In RC3 the pilot has unit power, and the traffic adds to
// it. A Modulator allocates nothing, and is not safe for concurrent use.
type Modulator struct {
	config   ModulatorConfig
	encoder  *traffic.Encoder
	sequence despread.Sequence
	shaper   *vec.Interpolator
	gain     complex64
	lower    bool

	next     systime.Chips // the first chip not yet spread
	frameEnd systime.Chips
	sending  Sending
	sent     uint64 // a bit for each group, the current frame's at the top
	symbols  [traffic.MaxSymbols]byte
	// RC3's traffic is made apart from its pilot.
	trafficChips [symbolChips]complex64
	trafficGain  complex64

	chips  [symbolChips]complex64
	lateQ  [despread.HalfChip]complex64
	shaped [despread.SymbolSamples]complex64
	unread []complex64
	quiet  int // symbols since the last that was sent
	early  int // samples before the start, still to be dropped
}

// NewModulator returns a modulator whose first sample is at start, a multiple of
// [systime.PowerGroup]. It is silent until the first frame that begins then or later.
func NewModulator(config ModulatorConfig, start systime.Chips) (*Modulator, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	switch {
	case config.Source == nil:
		return nil, errors.New("a reverse modulator needs a Source of frames")
	case !(math.Abs(config.TrafficGainDB) <= 4):
		return nil, fmt.Errorf("a traffic gain of %g dB is not valid (valid: -4 to 4)", config.TrafficGainDB)
	case start.Mod(systime.PowerGroup) != 0:
		return nil, fmt.Errorf("no power control group starts at chip %d (the next starts at %d)", start, start.Ceil(systime.PowerGroup))
	}
	shape := pulse.Centred()
	return &Modulator{
		config:   config,
		encoder:  traffic.NewEncoder(config.RC, traffic.Reverse),
		sequence: despread.NewSequence(config.Mask, start, config.RC == traffic.RC3),
		shaper:   vec.NewInterpolator(shape.Taps),
		gain:     1,
		next:     start,
		frameEnd: config.FrameStart(start-1) + systime.Frame,
		early:    int(shape.Delay.Samples()),
	}, nil
}

// SetGainDB changes the power from the next sample on.
func (m *Modulator) SetGainDB(gainDB float64) { m.gain = amplitude(gainDB) }

func amplitude(gainDB float64) complex64 { return complex(float32(math.Exp(gainDB*math.Ln10/20)), 0) }

// SetForwardPowerBit chooses what RC3's pilot tells the cell, from the next group
// that Modulate makes: to lower the forward channel's power, or to raise it.
func (m *Modulator) SetForwardPowerBit(lower bool) { m.lower = lower }

// Sent reports whether the transmitter was on in the group that holds time t. It
// knows the frame last asked for and the three before.
func (m *Modulator) Sent(t systime.Chips) bool {
	back := (m.frameEnd - 1 - t) / systime.PowerGroup
	return t < m.frameEnd && back < 64 && m.sent>>(63-back)&1 != 0
}

// Modulate stores the next samples, however many. It reports false if all are zero.
func (m *Modulator) Modulate(dst []complex64) (audible bool) {
	for len(dst) > 0 {
		if len(m.unread) == 0 {
			m.shape(m.spread())
		}
		n := min(len(dst), len(m.unread))
		if m.quiet > 1 {
			clear(dst[:n])
		} else {
			vec.Scale(dst[:n], m.unread[:n], m.gain)
			audible = true
		}
		dst, m.unread = dst[n:], m.unread[n:]
	}
	return audible
}

func (m *Modulator) beginFrame() {
	frame, sending := m.config.Source(m.next)
	m.frameEnd, m.sending = m.next+systime.Frame, sending
	var groups groupSet
	switch sending {
	case Preamble:
		groups = allGroups
		clear(m.symbols[:])
	case Frames:
		if frame.Rate < traffic.Eighth || frame.Rate > traffic.Full {
			frame = m.config.RC.NullFrame()
		}
		m.encoder.Encode(m.symbols[:], &frame)
		rate := frame.Rate - traffic.Eighth
		if m.config.RC == traffic.RC3 {
			groups = allGroups
			m.trafficGain = amplitude(rc3GainDB[rate] + m.config.TrafficGainDB)
		} else {
			groups = gatingOf(m.config.Channel, m.next)[rate]
		}
	}
	m.sent = m.sent>>frameGroups | uint64(groups)<<(64-frameGroups)
}

// spread makes the next 256 chips, and reports whether they are sent.
func (m *Modulator) spread() (on bool) {
	if m.next == m.frameEnd {
		m.beginFrame()
	}
	symbol := frameSymbols - int(m.frameEnd-m.next)/symbolChips
	on = m.Sent(m.next)
	m.next += symbolChips
	for word := range symbolChips / 64 {
		i, q := m.sequence.Words()
		if !on {
			continue
		}
		var cover uint64
		if m.config.RC != traffic.RC3 {
			cover = orthogonal.Word(orthogonal.Index(m.symbols[orthogonal.SymbolBits*symbol:]), word)
		} else if first := (symbol*symbolChips + word*64) / rc3SymbolChips; m.sending == Frames {
			if m.lower && first%rc3GroupSymbols >= rc3PilotSymbols {
				cover = ^cover
			}
			// The traffic is j (cI + j cQ) = -cQ + j cI.
			data := rc3Word((*[4]byte)(m.symbols[first:]))
			orthogonal.Spread((*[64]complex64)(m.trafficChips[64*word:]), ^q^data, i^data)
		}
		orthogonal.Spread((*[64]complex64)(m.chips[64*word:]), i^cover, q^cover)
	}
	if on && m.config.RC == traffic.RC3 && m.sending == Frames {
		vec.AddScaled(m.chips[:], m.trafficChips[:], m.trafficGain)
	}
	return on
}

// rc3Word returns the chips of four symbols, each covered by Walsh code 4 of length 16.
func rc3Word(symbols *[4]byte) uint64 {
	const walsh = 0x0F0F0F0F0F0F0F0F
	return (uint64(symbols[0])<<48|uint64(symbols[1])<<32|uint64(symbols[2])<<16|uint64(symbols[3]))*0xFFFF ^ walsh
}

func (m *Modulator) shape(on bool) {
	m.unread, m.early = m.shaped[m.early:], 0
	if on {
		m.quiet = 0
	} else {
		// One symbol of silence lets the last pulses out of the filter.
		if m.quiet = min(m.quiet+1, 2); m.quiet > 1 {
			return
		}
		clear(m.chips[:])
	}
	m.shaper.Interpolate(m.shaped[:], m.chips[:])
	if m.config.RC != traffic.RC3 {
		orthogonal.DelayQ(m.shaped[:], &m.lateQ)
	}
}
