package access

import (
	"cmp"
	"fmt"

	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// The extent of a receiver's search.
const (
	DefaultWindowChips = 512
	MaxWindowChips     = 8192
	// EarlyChips is how long before its slot a probe may start.
	EarlyChips       = 8
	DefaultMaxFreqHz = 1000
	FreqLimitHz      = 2000
)

// maxBridge is the longest gap in the samples that is filled with silence, so
// that the capsules on the air may outlast it. Half of each frame is a repeat.
const maxBridge = systime.Frame

// ReceiverConfig says which channel to receive, and where to look for probes.
type ReceiverConfig struct {
	Config
	// WindowChips is how late a probe may be, up to MaxWindowChips. The cost of
	// the search grows in step. Zero means DefaultWindowChips.
	WindowChips int
	// MaxFreqHz is how far off frequency a probe may be, up to FreqLimitHz. Zero
	// means DefaultMaxFreqHz.
	MaxFreqHz float64
}

// covers reports whether a delay is in the window, give or take the error of measuring it.
func (c ReceiverConfig) covers(delayChips float64) bool {
	return delayChips > -EarlyChips-1 && delayChips < float64(c.WindowChips+1)
}

// Capsule is a message that arrived with a good CRC.
type Capsule struct {
	SlotStart systime.Chips
	// Message runs from MSG_LENGTH to the CRC. It is valid only during the call.
	Message []byte
	// DelayChips and FreqHz are those of the strongest path.
	DelayChips float64
	FreqHz     float64
	// EbN0dB is the energy of a bit at 4800 bit/s, over all paths, against noise
	// and other signals. It is at most 45.
	EbN0dB float64
}

// Receiver finds and decodes the probes of one access channel. It takes samples
// at any level, with or without DC, allocates nothing once it has seen a probe,
// and gives the same results however the samples are cut into blocks. It is not
// safe for concurrent use.
type Receiver struct {
	front    *frontend.FrontEnd
	listener *listener
	follower frontend.Follower
	running  bool
	silence  [frontend.BlockSamples]complex64
}

// NewReceiver returns a receiver that starts at the first samples it is given.
func NewReceiver(config ReceiverConfig) (*Receiver, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	if config.WindowChips < 0 || config.WindowChips > MaxWindowChips {
		return nil, fmt.Errorf("a search window of %d chips is not valid (valid: 1-%d)", config.WindowChips, MaxWindowChips)
	}
	if !(config.MaxFreqHz >= 0 && config.MaxFreqHz <= FreqLimitHz) {
		return nil, fmt.Errorf("a frequency search of ±%g Hz is not valid (valid: up to %d)", config.MaxFreqHz, FreqLimitHz)
	}
	config.WindowChips = cmp.Or(config.WindowChips, DefaultWindowChips)
	config.MaxFreqHz = cmp.Or(config.MaxFreqHz, DefaultMaxFreqHz)
	l := newListener(config)
	return &Receiver{front: frontend.New(l.historyChips(), l.searcher.SpanChips()), listener: l}, nil
}

// Share lets package reverse, which alone can call it, read traffic channels from
// this receiver's filtered samples. It comes before the first call of Process.
func (r *Receiver) Share(follower frontend.Follower) {
	r.follower = follower
	r.front = frontend.New(max(r.listener.historyChips(), follower.HistoryChips()), max(r.listener.searcher.SpanChips(), follower.SpanChips()))
}

// Process takes any number of samples, the first at System Time firstSample
// (in samples), and calls found for each capsule that they complete: as a rule
// within 0.25 ms of the end of its last frame on the slot's latest path.
//
// A gap of up to 20 ms since the last call counts as silence. After a longer
// one, or a step back in time, the receiver flushes and starts again.
func (r *Receiver) Process(samples []complex64, firstSample int64, found func(*Capsule)) {
	if len(samples) == 0 {
		return
	}
	if gap := firstSample - r.front.Next(); r.running && gap >= 0 && gap <= maxBridge.Samples() {
		r.writeSilence(gap, found)
	} else {
		r.Flush(found)
		r.front.Restart(firstSample)
		r.listener.restart(firstSample)
		if r.follower != nil {
			r.follower.Restart()
		}
		r.running = true
	}
	r.write(samples, found)
}

// Flush reports the capsules that the end of the samples leaves waiting. The
// next call of Process starts afresh.
func (r *Receiver) Flush(found func(*Capsule)) {
	for r.running && r.listener.slot.open {
		r.write(r.silence[:], found)
	}
	r.running = false
}

func (r *Receiver) writeSilence(samples int64, found func(*Capsule)) {
	for ; samples > 0; samples -= frontend.BlockSamples {
		r.write(r.silence[:min(samples, frontend.BlockSamples)], found)
	}
}

func (r *Receiver) write(samples []complex64, found func(*Capsule)) {
	for len(samples) > 0 {
		var grown bool
		if samples, grown = r.front.Write(samples); grown {
			if r.follower != nil {
				r.follower.Advance(r.front)
			}
			r.listener.advance(r.front, found)
		}
	}
}
