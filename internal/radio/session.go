package radio

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
)

const (
	// A device is lost after so many reads in a row that time out, or that give nothing usable.
	maxTimeouts     = 5
	maxUselessReads = 200
	// A burst is opened this far ahead, since the first samples are slow to reach a radio.
	warmUpSamples = cellRate / 10
)

// session is one opening of a device. Its timestamps are the device's, at the
// device's rate where a name says raw, and otherwise at the cell's.
type session struct {
	device   hw.Device
	offset   int64 // System Time less the timestamp
	anchored bool

	timeline          timeline
	timeouts, useless int
	raw               []complex64
	down              mixer
	in                *converter
	received          int64       // the end of what has been read
	pending           []complex64 // converted, and not yet in a block
	pendingAt         int64       // in System Time

	up       mixer
	out      *converter
	warm     bool
	sendFrom int64
	faults   hw.Faults // as last counted

	checkLock chan struct{}
	lockDue   int64
	watcher   sync.WaitGroup
}

func (r *Radio) openSession() (*session, error) {
	rate, shift := int64(r.config.SampleRateHz), r.config.shiftHz()
	s := &session{
		timeline: timeline{rate: rate}, raw: make([]complex64, chunkSamples),
		down: newMixer(shift, rate), up: newMixer(-shift, rate), checkLock: make(chan struct{}, 1),
	}
	var err error
	if s.in, err = newConverter(rate, cellRate); err != nil {
		return nil, err
	}
	if s.out, err = newConverter(cellRate, rate); err != nil {
		return nil, err
	}
	if s.device, err = r.config.Open(r.ctx, r.config.device()); err != nil {
		return nil, err
	}
	s.warm = s.device.Info().Lockstep
	s.watcher.Go(func() { r.watchLock(s) })
	return s, nil
}

func (s *session) close() error {
	close(s.checkLock)
	s.watcher.Wait()
	return s.device.Close()
}

func (s *session) consume(n int64) { s.pending, s.pendingAt = s.pending[n:], s.pendingAt+n }

// fetch reads the device once, for about the samples wanted from System Time due on.
func (r *Radio) fetch(s *session, due, wanted int64) error {
	size := s.out.convert(wanted)
	if s.in.in != s.in.out {
		size += int64(s.in.resampler.Lookahead()) + 2
	}
	n, stamp, err := s.device.Read(s.raw[:min(size, chunkSamples)])
	if errors.Is(err, hw.ErrTimeout) {
		r.counts[Timeout].Add(1)
		if s.timeouts++; s.timeouts < maxTimeouts {
			return nil
		}
	}
	if err != nil {
		return err
	}
	now := time.Now()
	if usable, err := r.judge(s, int64(stamp), int64(n), now); !usable {
		return err
	}
	s.timeouts, s.useless, r.worked = 0, 0, true
	r.counts[ClippedRX].Add(inspect(s.raw[:n]))
	s.down.mix(s.raw[:n], int64(stamp))
	samples, at := s.in.process(s.raw[:n], int64(stamp))
	if len(samples) == 0 {
		return nil
	}
	delay := int64(r.config.DelaySamples)
	if !s.anchored {
		s.offset, s.anchored = due+delay-at, true
		if epoch := s.device.Info().Epoch; !epoch.IsZero() {
			s.offset = systime.FromTime(epoch).Samples()
		}
	}
	s.pending, s.pendingAt, s.received = samples, at+s.offset-delay, at+int64(len(samples))
	r.heard, r.heardAt = s.pendingAt+int64(len(samples)), now
	if s.received >= s.lockDue {
		s.lockDue = s.received + cellRate
		select {
		case s.checkLock <- struct{}{}:
		default:
		}
	}
	return nil
}

// judge reports whether a read can be used, and counts what its timestamp shows.
func (r *Radio) judge(s *session, at, n int64, now time.Time) (usable bool, err error) {
	if n > 0 {
		switch s.timeline.judge(at, n, now) {
		case follows:
			return true, nil
		case afterGap:
			r.counts[Overflow].Add(1)
			return true, nil
		case afterWild:
			r.counts[WildTimestamp].Add(1)
			return true, nil
		case counterJumped:
			// What is queued for sending has the old counter's stamps, so only reopening is safe.
			r.counts[WildTimestamp].Add(1)
			return false, errors.New("its count of samples jumped")
		case suspect:
		}
	}
	if s.useless++; s.useless >= maxUselessReads {
		return false, fmt.Errorf("%d reads in a row were empty or out of order", s.useless)
	}
	return false, nil
}

func (r *Radio) send(s *session, samples []complex64, at int64) error {
	if !s.warm {
		const silence = 8192 // enough to fill a buffer, and so to leave the host
		s.warm, s.sendFrom = true, max(at, s.received)+warmUpSamples+2*silence
		quiet := s.out.buffer[:silence]
		clear(quiet)
		s.sendFrom += mod(-s.sendFrom, s.out.in)
		if err := s.device.Write(quiet, sdr.Timestamp(s.out.convert(s.sendFrom)-silence)); err != nil {
			return err
		}
	}
	if at < s.received && at >= s.sendFrom {
		r.counts[LateWrite].Add(1)
	}
	if early := min(max(s.sendFrom, s.received)-at, int64(len(samples))); early > 0 {
		samples, at = samples[early:], at+early
	}
	for len(samples) > 0 {
		n := min(len(samples), chunkSamples)
		raw, stamp := s.out.process(samples[:n], at)
		samples, at = samples[n:], at+int64(n)
		if len(raw) == 0 {
			continue
		}
		s.up.mix(raw, stamp)
		r.counts[ClippedTX].Add(saturate(raw))
		err := s.device.Write(raw, sdr.Timestamp(stamp))
		r.countFaults(s)
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *Radio) countFaults(s *session) {
	if faults := s.device.Faults(); faults != s.faults {
		r.counts[Underflow].Add(faults.Underflows - s.faults.Underflows)
		r.counts[LateWrite].Add(faults.Late - s.faults.Late)
		r.counts[ShortWrite].Add(faults.ShortWrites - s.faults.ShortWrites)
		r.counts[LostPacket].Add(faults.LostPackets - s.faults.LostPackets)
		s.faults = faults
	}
}
