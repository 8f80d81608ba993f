// Package replay is a radio whose reverse link comes from a recording.
package replay

import (
	"errors"
	"fmt"
	"io"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/recording"
	"github.com/cdma1x/cdma1x/sdr/resample"
)

const (
	minSampleRate = 2e6
	passbandHz    = 740e3
	// Silence follows the recording, so that the cell can answer its last probe.
	tail = 4 * systime.Slot
)

// Radio plays a recording once, and drops what is written to it.
type Radio struct {
	*recording.Reader
	resampler   *resample.Resampler
	in, out     []complex64
	ready       []complex64 // the part of out that Read has not given yet
	ended       bool
	tailSamples int64
	at          sdr.Timestamp
}

// Open opens a SigMF recording that says when it was made.
func Open(path string) (*Radio, error) {
	reader, err := recording.Open(path, recording.Options{})
	if err != nil {
		return nil, err
	}
	r := &Radio{Reader: reader, in: make([]complex64, 8192), tailSamples: tail.Samples()}
	switch start := reader.Meta().SystemTimeChips; {
	case start == nil:
		err = errors.New("it has no cdma:system_time_chips, without which no probe can be despread")
	case *start < 0 || *start > 1<<52:
		err = fmt.Errorf("its cdma:system_time_chips, %d, is not a System Time", *start)
	case reader.SampleRate() < minSampleRate:
		err = fmt.Errorf("its %.0f samples a second are too few: at least 2 million are needed", reader.SampleRate())
	default:
		r.resampler, err = resample.New(resample.Config{InputRate: reader.SampleRate(), OutputRate: float64(systime.SampleRate), PassbandHz: passbandHz})
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot replay %s: %w", path, err), reader.Close())
	}
	r.out = make([]complex64, 0, r.resampler.MaxOutput(len(r.in)))
	return r, nil
}

// Read implements sdr.Radio.
func (r *Radio) Read(samples []complex64) (int, sdr.Timestamp, error) {
	filled := 0
	for filled < len(samples) && (len(r.ready) > 0 || !r.ended) {
		if len(r.ready) == 0 {
			if err := r.refill(); err != nil {
				return 0, r.at, err
			}
		}
		n := copy(samples[filled:], r.ready)
		filled, r.ready = filled+n, r.ready[n:]
	}
	if filled == 0 && r.tailSamples <= 0 {
		return 0, r.at, io.EOF
	}
	clear(samples[filled:])
	r.tailSamples -= int64(len(samples) - filled)
	at := r.at
	r.at += sdr.Timestamp(len(samples))
	return len(samples), at, nil
}

func (r *Radio) refill() error {
	n, err := r.Reader.Read(r.in)
	if errors.Is(err, io.EOF) {
		r.ready, r.ended = r.resampler.Flush(r.out), true
		return nil
	}
	r.ready = r.resampler.Process(r.out, r.in[:n])
	return err
}

// Write implements sdr.Radio.
func (r *Radio) Write([]complex64, sdr.Timestamp) error { return nil }
