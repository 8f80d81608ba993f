package bladerf

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// Samples cross USB in whole buffers. This size suits every version's messages.
	bufferSamples = 4096
	buffers       = 128 // room for the longest lead
	transfers     = 16

	streamTimeoutMS = 3500
	callTimeoutMS   = 200

	// A sample may wait on the host for its buffer to fill, and then has USB to cross.
	leastLead = 2 * bufferSamples
	// The host's clock is trusted to stand in for the radio's for this long.
	maxGuess = 100 * time.Millisecond
)

// stream is the state of both directions. The radio never tells of an underrun,
// and plays late samples at once, which would shift the pilot for good. So the
// driver watches its own lead.
type stream struct {
	streaming, inBurst bool
	next               sdr.Timestamp // the burst's next sample, or the earliest start of another
	faults             hw.Faults

	// The radio's time was known, or later, at the host's time knownAt.
	known   sdr.Timestamp
	knownAt time.Time

	meta  metadata
	words []int16
}

func newStream() stream { return stream{words: make([]int16, 2*4*bufferSamples)} }

func (d *device) start() error {
	d.streaming = true
	// The library refuses timestamps in one direction only.
	for _, way := range []direction{receive, transmit} {
		if err := d.lib.check("set up a stream", d.lib.Configure(d.handle, way, d.version.stampedFormat(), buffers, bufferSamples, transfers, streamTimeoutMS)); err != nil {
			return err
		}
	}
	if err := d.lib.check("start to receive", d.lib.Enable(d.handle, receive, true)); err != nil || !d.config.Transmit {
		return err
	}
	return d.lib.check("start to transmit", d.lib.Enable(d.handle, transmit, true))
}

func (d *device) Read(samples []complex64) (int, sdr.Timestamp, error) {
	if !d.streaming {
		if err := d.start(); err != nil {
			return 0, 0, err
		}
	}
	d.meta = metadata{flags: receiveNow}
	n := min(len(samples), len(d.words)/2)
	s := d.lib.Receive(d.handle, &d.words[0], uint32(n), &d.meta, callTimeoutMS)
	if s == errTimeout {
		return 0, 0, hw.ErrTimeout
	}
	if err := d.lib.check("receive", s); err != nil {
		return 0, 0, err
	}
	n = min(n, int(d.meta.count)) // fewer after an overrun
	vec.FromInt16(samples[:n], d.words[:2*n], 1.0/fullScale)
	at := sdr.Timestamp(d.meta.timestamp)
	if now, end := time.Now(), at+sdr.Timestamp(n); end > d.guess(now) {
		d.known, d.knownAt = end, now
	}
	return n, at, nil
}

// guess returns the radio's time by the host's clock. Received timestamps alone
// would not do: after a stall they come from a backlog.
func (d *device) guess(now time.Time) sdr.Timestamp {
	return d.known + sdr.Timestamp(min(now.Sub(d.knownAt), time.Hour).Seconds()*float64(d.config.SampleRate))
}

// now returns the radio's time. Asking costs a trip over USB, so it is done only
// when the guess is old, or says that the deadline has passed.
func (d *device) now(deadline sdr.Timestamp) (sdr.Timestamp, error) {
	now := time.Now()
	if guess := d.guess(now); guess <= deadline && now.Sub(d.knownAt) < maxGuess {
		return guess, nil
	}
	if err := d.lib.check("read the time", d.lib.Time(d.handle, transmit, &d.meta.timestamp)); err != nil {
		return 0, err
	}
	d.known, d.knownAt = sdr.Timestamp(d.meta.timestamp), now
	return d.known, nil
}

func (d *device) Write(samples []complex64, at sdr.Timestamp) error {
	if !d.config.Transmit || !d.streaming {
		return nil
	}
	now, err := d.now(at - leastLead)
	if err != nil {
		return err
	}
	late := now > at-leastLead
	if d.inBurst && (late || at != d.next) {
		if now > d.next-leastLead {
			d.faults.Underflows++
		}
		if err := d.endBurst(); err != nil {
			return err
		}
		// What is queued may play late, and the last buffer is padded.
		d.next = max(d.next, now) + 3*bufferSamples
	}
	if late {
		d.faults.Late++
		return nil
	}
	if early := min(int(d.next-at), len(samples)); early > 0 {
		samples, at = samples[early:], at+sdr.Timestamp(early)
	}
	for len(samples) > 0 {
		n := min(len(samples), len(d.words)/2)
		vec.Quantise(d.words[:2*n], vec.Floats(samples[:n]), fullScale, fullScale-1)
		d.meta = metadata{}
		if !d.inBurst {
			d.meta = metadata{flags: burstStart, timestamp: uint64(at)}
		}
		if s := d.lib.Send(d.handle, &d.words[0], uint32(n), &d.meta, callTimeoutMS); s < 0 {
			return d.sendFailed(s)
		}
		samples, at = samples[n:], at+sdr.Timestamp(n)
		d.inBurst, d.next = true, at
	}
	return nil
}

func (d *device) sendFailed(s status) error {
	switch s {
	case errTimePast:
		d.faults.Late++
		return nil
	case errTimeout:
		// The library does not say how much it took, so its count of time is lost.
		d.faults.ShortWrites++
		return errors.New("libbladeRF took only part of a write")
	default:
		return d.lib.check("send", s)
	}
}

func (d *device) endBurst() error {
	if !d.inBurst {
		return nil
	}
	const silence = 4 // the converter holds its last sample
	clear(d.words[:2*silence])
	d.inBurst, d.meta = false, metadata{flags: burstEnd}
	return d.lib.check("end a burst", d.lib.Send(d.handle, &d.words[0], silence, &d.meta, callTimeoutMS))
}
