package radio

import (
	"cmp"
	"context"
	"errors"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
)

// Capture is what a radio heard.
type Capture struct {
	Samples []complex64
	At      int64 // System Time of the first, in samples
	Status  Status
}

// Record opens a radio, lets it settle, and keeps length samples of what it
// hears. Meanwhile it sends pattern over and over, from System Time 0 on, if that
// is not empty. The processing is left for afterwards, so as not to stall the radio.
func Record(ctx context.Context, config Config, pattern []complex64, length int) (capture Capture, err error) {
	const (
		block  = 2 * systime.SamplesPerChip * int64(systime.PowerGroup)
		lead   = 16 * block // nothing here is hurt by latency
		settle = 2 * warmUpSamples
	)
	config.Transmit = config.Transmit && len(pattern) > 0
	capture.Samples = make([]complex64, length)
	r, err := Open(ctx, config)
	if err != nil {
		return capture, err
	}
	defer func() { err = errors.Join(err, r.Close()) }()
	r.Begin(0)
	heard := make([]complex64, block)
	for cursor, blocks := int64(0), int64(0); ; blocks++ {
		_, stamp, err := r.Read(heard)
		if err != nil {
			return capture, cmp.Or(ctx.Err(), err)
		}
		at := int64(stamp)
		if blocks == settle/block {
			capture.At = at
		}
		if blocks >= settle/block {
			if at-capture.At >= int64(length) {
				capture.Status = r.Status()
				return capture, nil
			}
			copy(capture.Samples[at-capture.At:], heard)
		}
		for cursor = max(cursor, at+2*block); config.Transmit && cursor < at+lead; {
			part := pattern[cursor%int64(len(pattern)):]
			part = part[:min(int64(len(part)), block)]
			if err := r.Write(part, sdr.Timestamp(cursor)); err != nil {
				return capture, cmp.Or(ctx.Err(), err)
			}
			cursor += int64(len(part))
		}
	}
}
