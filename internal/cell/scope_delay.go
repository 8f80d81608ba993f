package cell

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// profileChips of a preamble add coherently. With the widest window they fill profileFFT.
	profileChips = 8192 - access.EarlyChips
	profileFFT   = 1 << 16
	profileStep  = systime.SamplesPerChip / 2
	// capsuleFrameOctets is what one frame of an access capsule carries.
	capsuleFrameOctets = 11
)

// slotOpening is the start of one access slot. Both loops only ever try its lock.
type slotOpening struct {
	sync.Mutex
	slot    systime.Chips
	samples []complex64
}

// heardProbe is the opening of a slot in which a message was decoded.
type heardProbe struct {
	who     ident.Identity
	slot    systime.Chips
	freqHz  float64
	samples []complex64
	profile func() (api.DelayProfile, error)
}

// preambles keeps the start of the last few access slots, since a probe is known
// to have been there only when its slot is nearly over.
type preambles struct {
	config access.ReceiverConfig
	slots  [3]slotOpening
	latest atomic.Pointer[heardProbe]
}

func newPreambles(config access.ReceiverConfig) *preambles {
	config.WindowChips = cmp.Or(config.WindowChips, access.DefaultWindowChips)
	p := &preambles{config: config}
	for i := range p.slots {
		p.slots[i].samples = make([]complex64, 0, (access.EarlyChips+config.WindowChips+profileChips)*systime.SamplesPerChip)
	}
	return p
}

func (p *preambles) opening(slot systime.Chips) *slotOpening {
	return &p.slots[int(slot/p.config.Slot())%len(p.slots)]
}

func (p *preambles) tapPreambles(samples []complex64, at int64) {
	end := at + int64(len(samples))
	slot := (systime.Chips((end-1)/systime.SamplesPerChip) + access.EarlyChips).Floor(p.config.Slot())
	o := p.opening(slot)
	if !o.TryLock() {
		return
	}
	defer o.Unlock()
	if o.slot != slot {
		o.slot, o.samples = slot, o.samples[:0]
	}
	if next := (slot - access.EarlyChips).Samples() + int64(len(o.samples)); at <= next && next < end {
		samples = samples[next-at:]
		o.samples = append(o.samples, samples[:min(len(samples), cap(o.samples)-len(o.samples))]...)
	}
}

// note belongs to the signalling loop.
func (p *preambles) note(e event.Event) {
	if e.Message == nil || e.Message.Protocol != "access" {
		return
	}
	// It lasted more than this, by less than a frame.
	frames := 1 + p.config.PamSz + (len(e.Message.Hex)/2-1)/capsuleFrameOctets
	slot := (systime.Chips(e.TimeChips) - systime.Chips(frames)*systime.Frame).Floor(p.config.Slot())
	o := p.opening(slot)
	if !o.TryLock() {
		return
	}
	defer o.Unlock()
	if o.slot == slot && len(o.samples) == cap(o.samples) {
		probe := &heardProbe{who: e.Identity, slot: slot, freqHz: e.Values["freq_hz"], samples: slices.Clone(o.samples)}
		probe.profile = sync.OnceValues(func() (api.DelayProfile, error) { return probe.correlate(p.config) })
		p.latest.Store(probe)
	}
}

func (p *preambles) DelayProfile(context.Context) (api.DelayProfile, error) {
	if probe := p.latest.Load(); probe != nil {
		return probe.profile()
	}
	return api.DelayProfile{Power: []float64{}}, nil
}

func (h *heardProbe) correlate(config access.ReceiverConfig) (api.DelayProfile, error) {
	probe, err := access.NewProbe(config.Config, make([]byte, capsuleFrameOctets), h.slot) // any message has the same preamble
	if err != nil {
		return api.DelayProfile{}, err
	}
	rise := int(h.slot.Samples() - probe.FirstSample())
	preamble := make([]complex64, rise+profileChips*systime.SamplesPerChip)
	if _, err := probe.Read(preamble); err != nil {
		return api.DelayProfile{}, err
	}
	ideal, heard := make([]complex128, profileFFT), make([]complex128, profileFFT)
	for i, s := range preamble[rise:] {
		ideal[i] = complex128(s)
	}
	var dc complex128
	for _, s := range h.samples {
		dc += complex128(s) / complex(float64(len(h.samples)), 0)
	}
	for i, s := range h.samples {
		heard[i] = (complex128(s) - dc) * cmplx.Rect(1, -2*math.Pi*h.freqHz*float64(i)/float64(systime.SampleRate))
	}
	fourier.CoefficientsRadix2(ideal)
	for i, z := range fourier.CoefficientsRadix2(heard) {
		heard[i] = z * cmplx.Conj(ideal[i])
	}
	fourier.SequenceRadix2(heard)

	power := make([]float64, (access.EarlyChips+config.WindowChips)*systime.SamplesPerChip/profileStep+1)
	for i := range power {
		z := heard[i*profileStep]
		power[i] = real(z)*real(z) + imag(z)*imag(z) + math.SmallestNonzeroFloat32
	}
	// Paths hardly move the median, which for noise alone is ln 2 of the mean.
	noise := slices.Sorted(slices.Values(power))[len(power)/2] / math.Ln2
	for i := range power {
		power[i] = 10 * math.Log10(power[i]/noise)
	}
	return api.DelayProfile{
		Identity: h.who, TimeChips: int64(h.slot), Power: inTenths(power),
		FirstChips: -access.EarlyChips, StepChips: float64(profileStep) / systime.SamplesPerChip,
	}, nil
}
