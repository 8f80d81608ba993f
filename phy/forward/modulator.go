package forward

import (
	"math"

	"github.com/cdma1x/cdma1x/phy/interleave"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/walsh"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// The test model of C.S0010, as fractions of the power of a fully loaded cell.
const (
	pilotPower  = 0.2
	syncPower   = 0.0471
	pagingPower = 0.1882

	// CommonPower is the mean power of a Modulator's samples with no traffic:
	// pilot, sync and paging at their shares of a full load of 1. Either part of
	// a sample then stays within ±1.5, and at full load all but a few in 100,000
	// within ±4, so a radio needs back-off.
	CommonPower = pilotPower + syncPower + pagingPower
)

// Amplitudes before spreading, which doubles the power.
var (
	pilotAmplitude  = float32(math.Sqrt(pilotPower / 2))
	syncAmplitude   = antipodal(syncPower / 2)
	pagingAmplitude = antipodal(pagingPower / 2)
)

// antipodal returns the amplitudes of a 0 and of a 1.
func antipodal(power float64) [2]float32 {
	amplitude := float32(math.Sqrt(power))
	return [2]float32{amplitude, -amplitude}
}

// Source supplies the frames that a Modulator sends. Each is asked for once,
// in order, when the samples reach one Walsh symbol before its start. After a
// jump in time, the first frame asked for is the one already under way.
type Source interface {
	// SyncFrame returns the 32 bits of a sync frame, with SOM in the top bit.
	SyncFrame(start systime.Chips) uint32
	// PagingFrame fills in the bits of a 20 ms frame, which come as zeros: two
	// half frames, each with SCI first.
	PagingFrame(start systime.Chips, bits []byte)
}

// Modulator turns frames into samples.
type Modulator struct {
	config       Config
	source       Source
	sync, paging *frameEncoder
	pagingBits   []byte
	traffic      []*Traffic

	filter *vec.Interpolator
	delay  int           // of the filter, in chips
	next   systime.Chips // where the last call ended

	// codes holds the amplitude of each Walsh code, symbol after symbol, so that
	// one Hadamard transform for each of I and Q sums any number of channels.
	codes [2][groupChips]float32
	sums  [2][groupChips]float32
	// chips runs one symbol past the power group, to cover the filter's delay.
	chips [symbolChips + groupChips]complex64
}

// NewModulator returns a modulator, or an error that names the invalid setting.
func NewModulator(config Config, source Source) (*Modulator, error) {
	config, err := config.complete()
	if err != nil {
		return nil, err
	}
	shape := pulse.Centred()
	if config.Equaliser {
		shape = pulse.Equalised()
	}
	return &Modulator{
		config:     config,
		source:     source,
		sync:       newFrameEncoder(interleave.Sync),
		paging:     newFrameEncoder(interleave.Paging),
		pagingBits: make([]byte, config.PagingRate.FrameBits()),
		traffic:    make([]*Traffic, 0, walsh.Length),
		filter:     vec.NewInterpolator(shape.Taps),
		delay:      int(shape.Delay),
		next:       never,
	}, nil
}

// Modulate fills dst with the samples from start on, and allocates nothing. It
// panics unless they are whole power groups. A start that does not follow the
// last call resumes with every code at its true phase.
func (m *Modulator) Modulate(dst []complex64, start systime.Chips) {
	const groupSamples = groupChips * samplesPerChip
	if len(dst)%groupSamples != 0 || start.Mod(systime.PowerGroup) != 0 {
		panic("forward: Modulate takes whole power groups")
	}
	if len(dst) > 0 && start != m.next {
		m.spread(m.chips[:symbolChips], start)
		m.filter.Reset()
		m.filter.Interpolate(dst[:m.delay*samplesPerChip], m.chips[:m.delay])
		m.next = start
	}
	for ; len(dst) > 0; dst = dst[groupSamples:] {
		m.spread(m.chips[symbolChips:], m.next+systime.WalshSymbol)
		m.filter.Interpolate(dst[:groupSamples], m.chips[m.delay:][:groupChips])
		copy(m.chips[:], m.chips[groupChips:])
		m.next += systime.PowerGroup
	}
}

// spread stores the chips of a whole number of symbols.
func (m *Modulator) spread(chips []complex64, start systime.Chips) {
	for i := 0; i < len(chips); i += symbolChips {
		t, codes := start+systime.Chips(i), m.codes[0][i:][:walsh.Length]
		codes[walsh.Pilot] = pilotAmplitude
		codes[walsh.Sync] = syncAmplitude[m.syncSymbol(t)]
		codes[m.config.PCN] = pagingAmplitude[m.pagingSymbol(t)]
		group := t.Floor(systime.PowerGroup)
		if t == group {
			m.beginTrafficGroup(group)
		}
		for _, c := range m.traffic {
			if c.code.start == group {
				codes[c.config.Walsh], m.codes[1][i+c.config.Walsh] = c.symbol(int(t-group) / symbolChips)
			}
		}
	}
	sumsI, sumsQ := m.sums[0][:len(chips)], m.sums[1][:len(chips)]
	vec.Hadamard64(sumsI, m.codes[0][:len(chips)])
	vec.Hadamard64(sumsQ, m.codes[1][:len(chips)])
	for i := range chips {
		chips[i] = complex(sumsI[i], -sumsQ[i])
	}
	vec.Mul(chips, chips, shortpn.Spreading(start, m.config.PilotPN, len(chips)))
}

func (m *Modulator) syncSymbol(t systime.Chips) byte {
	start := syncFrameStart(t, m.config.PilotPN)
	if start != m.sync.start {
		m.sync.encodeSync(start, m.source.SyncFrame(start))
	}
	return m.sync.symbols[(t-start)/syncSymbolChips]
}

func (m *Modulator) pagingSymbol(t systime.Chips) byte {
	start := t.Floor(systime.Frame)
	if start != m.paging.start {
		clear(m.pagingBits)
		m.source.PagingFrame(start, m.pagingBits)
		m.paging.encode(start, m.pagingBits)
		mask := longcode.PagingMask(m.config.PCN, m.config.PilotPN)
		scramble(m.paging.symbols, longcode.NewGenerator(longcode.StateAt(start), mask))
	}
	return m.paging.symbols[(t-start)/systime.WalshSymbol]
}
