package forward

import (
	"errors"
	"math"

	"github.com/cdma1x/cdma1x/phy/interleave"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/walsh"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Pilot describes the pilot that a Receiver is following.
type Pilot struct {
	EcIoDB   float64 // its share of all the power received, summed over the paths
	FreqHz   float64 // how far its carrier is above the centre of the samples
	ClockPPM float64 // how fast the sample clock runs against its chips
	Paths    int     // in use by the RAKE
}

// Sink takes what a Receiver hears. Of the receiver's methods, it may call only
// Synchronise, Tune, Leave, Pilot, Clock and Position.
type Sink interface {
	// PilotFound starts a time scale that is right only in its PN phase. Times
	// are on that scale until [Receiver.Synchronise] makes them System Time.
	PilotFound(Pilot)
	// PilotLost follows 240 ms awake without the pilot. The search starts again.
	PilotLost()
	// SyncFrame gives a frame, with SOM in the top bit, one frame after its end.
	SyncFrame(start systime.Chips, frame uint32)
	// PagingBits gives bits, valid during the call, of which the first was sent
	// at start. Those of a frame come at its end, but the last 48 a frame later.
	PagingBits(start systime.Chips, bits []byte)
}

// ReceiverConfig holds a Receiver's options. The zero value suits a handset.
type ReceiverConfig struct {
	// SearchPause is the time let pass after a search that finds nothing, which
	// takes some 10 ms of CPU. 0 means 400 ms.
	SearchPause systime.Chips
}

const (
	lossGroups      = 192
	pagingDelayBits = 48
)

// Receiver finds a pilot, follows its paths, and decodes the sync channel and,
// once synchronised, one paging channel or one traffic channel. While it has a
// pilot, only Tune allocates.
type Receiver struct {
	sink  Sink
	pause int64 // samples between searches

	position int64 // samples taken or skipped so far
	furthest int64 // the highest position yet
	resumeAt int64 // samples before this one are not needed
	gap      bool  // filtered does not lead up to position

	rotator     *vec.Rotator
	matched     *vec.FIR
	filterDelay int64
	// filtered ends filterDelay samples before position.
	filtered []complex64

	tracking bool
	rake     rake
	now      systime.Chips          // the next chip to despread,
	origin   int64                  // and the sample on which it peaks at the centre of the RAKE's window
	codes    [2][groupChips]float32 // the standard's I and Q arms

	cell         Config
	synchronised bool
	epochState   longcode.State // what the cell's register held at time 0
	scrambler    longcode.Generator
	sync, paging *frameDecoder
	traffic      *trafficDecoder // while it is set, the other two rest
}

// NewReceiver returns a receiver that starts by searching.
func NewReceiver(config ReceiverConfig, sink Sink) *Receiver {
	if config.SearchPause <= 0 {
		config.SearchPause = 2 * systime.Second / 5
	}
	shape := pulse.Centred()
	return &Receiver{
		sink:        sink,
		pause:       config.SearchPause.Samples(),
		rotator:     vec.NewRotator(0),
		matched:     vec.NewFIR(shape.Taps),
		filterDelay: shape.Delay.Samples(),
		filtered:    make([]complex64, 0, searchSamples),
		// A delay of one frame makes the sync decoder give whole frames.
		sync:   newFrameDecoder(interleave.Sync, systime.PNPeriod, syncBits, syncBits),
		paging: newFrameDecoder(interleave.Paging, systime.Frame, maxPagingBits, pagingDelayBits),
	}
}

// Process takes the next samples, at any level and in blocks of any size.
func (r *Receiver) Process(samples []complex64) {
	for len(samples) > 0 {
		if idle := min(r.resumeAt-r.position, int64(len(samples))); idle > 0 {
			r.position += idle
			samples = samples[idle:]
			continue
		}
		if r.gap {
			r.resume()
		}
		taken := min(r.wanted(), len(samples))
		r.filter(samples[:taken])
		samples = samples[taken:]
		switch {
		case r.wanted() > 0:
		case r.tracking:
			r.demodulate()
		default:
			r.search()
		}
	}
}

// Skip passes over n samples at no cost. The receiver wakes with no new search,
// if the pilot is within 32 chips of where its clock drift predicts. A negative
// n goes back, to hear earlier samples with what is known now.
func (r *Receiver) Skip(n int64) {
	if n != 0 {
		r.furthest = max(r.furthest, r.position)
		r.position += n
		r.resumeAt = min(r.resumeAt, r.resumeAt+n)
		r.gap = true
	}
}

// Flush decodes what is still held, as at the end of a recording.
func (r *Receiver) Flush() {
	if !r.tracking || r.gap {
		return
	}
	end := r.position
	var silence [symbolChips]complex64
	for r.tracking && r.origin+int64(r.rake.earliest())+int64(symbolChips*samplesPerChip/2) < end {
		r.Process(silence[:])
	}
	if r.tracking && r.traffic == nil {
		r.deliverSync(true)
		r.deliverPaging(true)
	}
	r.position, r.gap = end, true
}

// Position returns the number of samples taken or skipped so far.
func (r *Receiver) Position() int64 { return r.position }

// Pilot returns the pilot being followed, if there is one.
func (r *Receiver) Pilot() (Pilot, bool) {
	if !r.tracking {
		return Pilot{}, false
	}
	return r.rake.pilot(), true
}

// Clock returns the System Time of the next sample, in samples, as the earliest
// path gives it. It reports false unless the receiver is synchronised.
func (r *Receiver) Clock() (int64, bool) {
	if !r.synchronised {
		return 0, false
	}
	elapsed := float64(r.position-r.origin) - r.rake.earliest()
	return r.now.Samples() + int64(math.Round(elapsed/r.stretch())), true
}

// stretch returns how many of our samples pass in one of the cell's.
func (r *Receiver) stretch() float64 { return 1 + r.rake.drift/float64(groupChips*samplesPerChip) }

// Timing is what a Sync Channel Message tells a Receiver.
type Timing struct {
	Cell Config
	// Correction is System Time less the time that the receiver now reports.
	Correction systime.Chips
	// LongCode is the long code's register at System Time LongCodeAt.
	LongCode   longcode.State
	LongCodeAt systime.Chips
}

var errTiming = errors.New("the timing does not fit the phase of any pilot being received")

// Synchronise puts a receiver that has a pilot on System Time, and starts the
// paging channel. Timing that it already has changes nothing.
func (r *Receiver) Synchronise(timing Timing) error {
	cell, err := timing.Cell.complete()
	if err != nil {
		return err
	}
	if !r.tracking || shortpn.Index(r.now+timing.Correction, cell.PilotPN) != shortpn.Index(r.now, r.cell.PilotPN) {
		return errTiming
	}
	epochState := timing.LongCode.Advance(-timing.LongCodeAt)
	if r.synchronised && timing.Correction == 0 && cell == r.cell && epochState == r.epochState {
		return nil
	}
	r.cell, r.epochState, r.synchronised = cell, epochState, true
	r.now += timing.Correction
	r.sync.shift(timing.Correction)
	r.paging.frameBits = cell.PagingRate.FrameBits()
	r.restartPaging()
	return nil
}

func (r *Receiver) restartPaging() {
	r.paging.reset()
	r.scrambler = longcode.NewGenerator(r.epochState.Advance(r.now), longcode.PagingMask(r.cell.PCN, r.cell.PilotPN))
}

// wanted returns how many more samples the next search or group needs.
func (r *Receiver) wanted() int {
	if !r.tracking {
		return searchSamples - len(r.filtered)
	}
	return int(r.origin - reachSamples + int64(windowSamples) + r.filterDelay - r.position)
}

func (r *Receiver) filter(samples []complex64) {
	held := len(r.filtered)
	r.filtered = r.filtered[:held+len(samples)]
	fresh := r.filtered[held:]
	r.rotator.Rotate(fresh, samples)
	r.matched.Filter(fresh, fresh)
	r.position += int64(len(samples))
}

func (r *Receiver) search() {
	found, ok := search(r.filtered)
	r.gap = true
	if !ok {
		r.resumeAt = r.position + r.pause
		return
	}
	r.tracking, r.cell = true, Config{}
	r.now = systime.Chips(found.index)
	r.origin = r.position - r.filterDelay - searchSamples + int64(found.sample)
	r.rake.start(found.freqHz, found.ecIo)
	r.sink.PilotFound(r.rake.pilot())
}

// resume starts again after a gap, at the first Walsh symbol that is all but whole.
func (r *Receiver) resume() {
	r.gap = false
	r.matched.Reset()
	r.filtered = r.filtered[:0]
	if !r.tracking {
		r.rotator.SetFrequency(0)
		return
	}
	const missable = 8 * samplesPerChip
	elapsed := systime.Chips(float64(r.position-missable-r.origin) / r.stretch() / samplesPerChip)
	next := (r.now + elapsed).Ceil(systime.WalshSymbol)
	r.origin += int64(math.Round(float64((next - r.now).Samples()) * r.stretch()))
	r.now = next
	r.filtered = r.filtered[:reachSamples+2*missable]
	clear(r.filtered)
	r.rotator.SetFrequency(-r.rake.freqHz / float64(systime.SampleRate))
	r.rake.wake()
	r.sync.reset()
	if r.synchronised {
		r.restartPaging()
	}
}

// demodulate despreads up to the end of a power group.
func (r *Receiver) demodulate() {
	window := r.filtered[len(r.filtered)-windowSamples:]
	chips := r.rake.despread(window, shortpn.Despreading(r.now, r.cell.PilotPN, groupChips))
	for i, chip := range chips {
		r.codes[0][i], r.codes[1][i] = real(chip), -imag(chip)
	}
	vec.Hadamard64(r.codes[0][:], r.codes[0][:])
	vec.Hadamard64(r.codes[1][:], r.codes[1][:])
	symbols := int((systime.PowerGroup - r.now.Mod(systime.PowerGroup)) / systime.WalshSymbol)
	for i := range symbols {
		r.takeSymbol(r.codes[0][i*walsh.Length:][:walsh.Length], r.codes[1][i*walsh.Length:][:walsh.Length])
	}

	moved := r.rake.recentre()
	r.origin += int64(moved)
	r.filtered = r.filtered[:copy(r.filtered, window[symbols*symbolChips*samplesPerChip+moved:])]
	r.rotator.SetFrequency(-r.rake.freqHz / float64(systime.SampleRate))
	// After going back, the pilot is known to come.
	if r.rake.unheard > lossGroups && r.position > r.furthest && r.traffic == nil {
		r.deliverSync(true)
		r.deliverPaging(true)
		r.tracking, r.synchronised, r.gap = false, false, true
		r.sink.PilotLost()
	}
}

// takeSymbol takes one symbol of every Walsh code. The clock moves on before
// the sink hears of it, because the sink may correct the clock.
func (r *Receiver) takeSymbol(codes, quadrature []float32) {
	t := r.now
	r.now += systime.WalshSymbol
	r.origin += systime.WalshSymbol.Samples()
	if d := r.traffic; d != nil {
		d.add(t, codes, quadrature)
		if r.now == d.frame+systime.Frame && d == r.traffic {
			d.endFrame()
		}
		return
	}
	syncEnds := r.sync.add(syncFrameStart(t, r.cell.PilotPN), t, codes[walsh.Sync])
	if r.synchronised {
		sign := 1 - 2*float32(r.scrambler.Next()>>63)
		if r.paging.add(t.Floor(systime.Frame), t, sign*codes[r.cell.PCN]) {
			r.deliverPaging(false)
		}
	}
	if syncEnds {
		r.deliverSync(false)
	}
}

func (r *Receiver) deliverSync(last bool) {
	_, bits := r.sync.decode(last)
	for ; len(bits) >= syncBits; bits = bits[syncBits:] {
		var frame uint32
		for _, bit := range bits[:syncBits] {
			frame = frame<<1 | uint32(bit)
		}
		r.sink.SyncFrame(r.sync.next-systime.Chips(len(bits)/syncBits)*systime.PNPeriod, frame)
	}
}

func (r *Receiver) deliverPaging(last bool) {
	if !r.synchronised {
		return
	}
	if start, bits := r.paging.decode(last); len(bits) > 0 {
		r.sink.PagingBits(start, bits)
	}
}
