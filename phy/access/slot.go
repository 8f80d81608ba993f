package access

import (
	"bytes"
	"math"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/internal/search"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	maxFingers = 16
	// Each block of samples earns a unit of decoding work, and maxCredit can be
	// saved. Overload then delays and loses the weakest probes, never real time,
	// and does so alike on every machine.
	maxCredit = 64
	// cancelChips is how far a decoded probe's sidelobes can hide a weaker one.
	cancelChips = 6.5
	// cancelHz is the least difference in frequency that cancellation resolves.
	cancelHz = 200
)

// report is a capsule already reported in this slot.
type report struct {
	finger  *finger
	message [maxCapsuleFrames * frameOctets]byte
	symbols [maxCapsuleFrames]orthogonal.Symbols
	frames  int
	freqHz  float64
}

// slot reads the capsules of one slot from the fingers that its preamble gave.
type slot struct {
	config  ReceiverConfig
	decoder *frameDecoder
	codes   [frameSymbols]despread.Code
	scratch orthogonal.Frame
	credit  int

	start    systime.Chips
	fingers  []finger // strongest first
	tracks   [maxFingers]track
	received int       // capsule frames in the fingers
	open     bool      // a track waits for a frame or for credit
	behind   bool      // a track has a frame to decode
	claimed  fingerSet // paths of decoded capsules
	reports  []report
	capsule  Capsule
}

func newSlot(config ReceiverConfig) *slot {
	s := &slot{config: config, decoder: newFrameDecoder(), reports: make([]report, 0, maxFingers)}
	s.fingers = make([]finger, maxFingers)
	for i := range s.fingers {
		s.fingers[i].frames = make([]orthogonal.Frame, config.capsuleFrames())
		s.tracks[i] = newTrack()
	}
	return s
}

// begin puts a finger on each peak of the preamble whose last symbols have the given codes.
func (s *slot) begin(start systime.Chips, peaks []search.Peak, front *frontend.FrontEnd, codes []despread.Code) {
	s.start, s.fingers, s.reports = start, s.fingers[:len(peaks)], s.reports[:0]
	s.received, s.claimed, s.open, s.behind = 0, 0, len(peaks) > 0, false
	for i, peak := range peaks {
		s.fingers[i].lock(peak, front, codes, s.frameStart(0)-systime.Chips(len(codes)*symbolChips))
		s.tracks[i].reset()
	}
}

func (s *slot) frameStart(frame int) systime.Chips {
	return s.start + s.config.preamble() + systime.Chips(frame)*systime.Frame
}

// advance does the work that one more block of samples allows.
func (s *slot) advance(front *frontend.FrontEnd, found func(*Capsule)) {
	s.credit = min(s.credit+1, maxCredit)
	if !s.open {
		return
	}
	if s.received < s.config.capsuleFrames() && front.End() >= s.frameArrival() {
		s.receive(front)
	}
	for s.behind && s.credit > 0 {
		if own := s.nextTrack(); s.behind {
			s.credit -= s.tracks[own].step(s.decoder, s.fingers)
			s.conclude(own, front, found)
		}
	}
}

// receive despreads the next frame on every finger.
func (s *slot) receive(front *frontend.FrontEnd) {
	start := s.frameStart(s.received)
	despread.Codes(s.codes[:], s.config.mask(), start)
	for i := range s.fingers {
		f := &s.fingers[i]
		f.receive(&f.frames[s.received], front, s.codes[:], start)
		if s.received%2 == 1 && f.power() > minPower && !f.nearAny(s.fingers[:i]) {
			f.followDrift(s.received, &s.scratch, front, s.codes[:], start)
		}
	}
	s.received++
	s.behind = true
}

// frameArrival returns the sample time by which the next frame is in on every finger.
func (s *slot) frameArrival() int64 {
	latest := s.fingers[0].DelaySamples
	for i := range s.fingers {
		latest = max(latest, s.fingers[i].DelaySamples)
	}
	return s.frameStart(s.received+1).Samples() + latest + 1 // for the late gate
}

// nextTrack returns the strongest track with a frame to decode, and sets open
// and behind. A finger gets a track only once no stronger track explains it.
func (s *slot) nextTrack() int {
	s.open, s.behind = false, false
	explained := s.claimed
	for i := range s.fingers {
		if explained.has(i) || !s.config.covers(s.fingers[i].delayChips) {
			continue
		}
		t := &s.tracks[i]
		if !t.started() {
			t.start(s.fingers, i, ^explained)
		}
		if t.ended {
			continue
		}
		s.open = true
		if len(t.symbols) < s.received {
			s.behind = true
			return i
		}
		explained |= t.explains
	}
	return 0
}

// conclude ends a track that has read a capsule, or never will.
func (s *slot) conclude(own int, front *frontend.FrontEnd, found func(*Capsule)) {
	t := &s.tracks[own]
	message, more := t.message(s.config.MaxMessageOctets())
	switch {
	case more:
	case message == nil && len(t.branches) > 1:
		t.start(s.fingers, own, 0) // a helper may have been another handset
	case message == nil:
		t.ended = true
	default:
		t.ended = true
		source, freqHz := s.source(own)
		s.claimed |= t.explains
		if s.isNew(&s.fingers[source], message) {
			s.capsule = Capsule{
				SlotStart:  s.start,
				Message:    message,
				DelayChips: s.fingers[source].delayChips,
				FreqHz:     freqHz,
				EbN0dB:     t.ebN0dB(),
			}
			found(&s.capsule)
			r := &s.reports[len(s.reports)-1]
			r.frames, r.freqHz = copy(r.symbols[:], t.symbols), freqHz
			s.cancel(r.symbols[:r.frames], source, freqHz)
			s.uncover(front, r)
		}
	}
}

// isNew notes a message, unless it has come already by another path or sidelobe.
func (s *slot) isNew(f *finger, message []byte) bool {
	for i := range s.reports {
		r := &s.reports[i]
		// A finger on a fading path may sit at the very edge of its Doppler spectrum.
		echo := f.within(maxSpreadChips, r.finger) && math.Abs(f.preamble.FreqHz()-r.finger.preamble.FreqHz()) < 2*maxSpreadHz
		if (echo || f.within(cancelChips, r.finger)) && bytes.HasPrefix(r.message[:], message) {
			return false
		}
	}
	if len(s.reports) == cap(s.reports) {
		return false
	}
	s.reports = append(s.reports, report{finger: f})
	copy(s.reports[len(s.reports)-1].message[:], message)
	return true
}

// source returns the finger that a decoded capsule came by, and its frequency.
// Fingers at one delay all hear it, but its phase turns at the rate of only one.
func (s *slot) source(own int) (finger int, freqHz float64) {
	t := &s.tracks[own]
	finger, freqHz = own, t.branches[0].channel.FreqHz()
	most := 2 * s.fingers[own].powerAt(freqHz, t.symbols)
	for i := range s.fingers {
		f := &s.fingers[i]
		if i == own || s.claimed.has(i) || !f.within(overlapChips, &s.fingers[own]) {
			continue
		}
		if power := f.powerAt(f.preamble.FreqHz(), t.symbols); power > most {
			finger, freqHz, most = i, f.preamble.FreqHz(), power
		}
	}
	return finger, freqHz
}

// cancel takes a decoded probe out of the fingers where it may
// hide another, and has those read again.
func (s *slot) cancel(symbols []orthogonal.Symbols, source int, freqHz float64) {
	var touched fingerSet
	for i := range s.fingers {
		f := &s.fingers[i]
		// At the same frequency, the symbols that two messages share would be
		// cancelled from both, which a mere sidelobe is not worth.
		sidelobe := f.within(cancelChips, &s.fingers[source]) && math.Abs(f.preamble.FreqHz()-freqHz) > cancelHz
		if i != source && !s.claimed.has(i) && (sidelobe || f.within(overlapChips, &s.fingers[source])) {
			touched |= 1 << i
		}
	}
	s.claimed = (s.claimed | 1<<source) &^ touched
	for i := range s.fingers {
		if touched.has(i) {
			for frame := range symbols {
				s.fingers[i].frames[frame].Cancel(&symbols[frame], freqHz)
			}
			s.tracks[i].reset()
		}
	}
}
