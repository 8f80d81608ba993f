package access

import (
	"bytes"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/internal/search"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	maxFingers = 16
	// Decoding earns one pass for every blocksPerPass blocks of samples, which is
	// 48 a frame, and can save a frame's worth. Overload then delays and loses
	// the weakest probes, never real time, and does so alike on every machine.
	blocksPerPass = 2
	maxCredit     = int(systime.Frame / frontend.BlockChips)
	// cancelChips is how far a decoded probe's sidelobes can hide a weaker one.
	cancelChips = 6.5
)

// report is a capsule already reported in this slot.
type report struct {
	finger  *finger
	message [maxCapsuleFrames * frameOctets]byte
}

// slot reads the capsules of one slot from the fingers that its preamble gave.
type slot struct {
	config  ReceiverConfig
	decoder *frameDecoder
	codes   [frameSymbols]despread.Code
	credit  int // in blocks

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
		start := s.frameStart(s.received)
		despread.Codes(s.codes[:], s.config.mask(), start)
		for i := range s.fingers {
			s.fingers[i].receive(&s.fingers[i].frames[s.received], front, s.codes[:], start)
		}
		s.received++
		s.behind = true
	}
	for s.behind && s.credit > 0 {
		if own := s.nextTrack(); s.behind {
			s.credit -= blocksPerPass * s.tracks[own].step(s.decoder, s.fingers)
			s.conclude(own, found)
		}
	}
}

// frameArrival returns the sample time by which the next frame is in on every finger.
func (s *slot) frameArrival() int64 {
	latest := s.fingers[0].DelaySamples
	for i := range s.fingers {
		latest = max(latest, s.fingers[i].DelaySamples)
	}
	return s.frameStart(s.received+1).Samples() + latest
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
func (s *slot) conclude(own int, found func(*Capsule)) {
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
		s.claimed |= t.explains
		if s.isNew(&s.fingers[own], message) {
			s.capsule = Capsule{
				SlotStart:  s.start,
				Message:    message,
				DelayChips: s.fingers[own].delayChips,
				FreqHz:     t.branches[0].channel.FreqHz(),
				EbN0dB:     t.ebN0dB(),
			}
			found(&s.capsule)
			s.cancel(own)
		}
	}
}

// isNew notes a message, unless it has come already by another path or sidelobe.
func (s *slot) isNew(f *finger, message []byte) bool {
	for i := range s.reports {
		r := &s.reports[i]
		if (f.related(r.finger) || f.within(cancelChips, r.finger)) && bytes.HasPrefix(r.message[:], message) {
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

// cancel takes a decoded probe out of the fingers near it that hold something
// more, and has them read again.
func (s *slot) cancel(own int) {
	t := &s.tracks[own]
	var touched fingerSet
	for i := range s.fingers {
		f := &s.fingers[i]
		if s.claimed.has(i) || !f.within(cancelChips, &s.fingers[own]) {
			continue
		}
		for frame := range t.symbols {
			f.frames[frame].Cancel(&t.symbols[frame], t.branches[0].channel.FreqHz())
		}
		touched |= 1 << i
	}
	for i := range s.fingers {
		if touched.has(i) {
			s.tracks[i].reset()
		}
	}
}
