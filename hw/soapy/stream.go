package soapy

import (
	"fmt"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/sdr"
)

const (
	readTimeoutUS   = 200_000
	writeTimeoutUS  = 100_000
	maxEventsAtOnce = 32
)

// results holds what the streaming calls point to, so that none of it is allocated for each.
type results struct {
	buffer   *complex64
	flags    int32
	ns       int64
	channels uintptr
}

func (d *device) start() error {
	d.streaming = true
	for _, stream := range []handle{d.rx, d.tx} {
		if stream == 0 {
			continue
		}
		if code := d.lib.Activate(d.handle, stream, 0, 0, 0); code != 0 {
			return fmt.Errorf("SoapySDR could not start a stream (error %d)", code)
		}
	}
	return nil
}

func (d *device) Read(samples []complex64) (int, sdr.Timestamp, error) {
	if len(samples) == 0 {
		return 0, 0, nil
	}
	if !d.streaming {
		if err := d.start(); err != nil {
			return 0, 0, err
		}
	}
	out := &d.out
	out.buffer, out.flags = &samples[0], 0
	switch n := d.lib.Read(d.handle, d.rx, &out.buffer, uintptr(len(samples)), &out.flags, &out.ns, readTimeoutUS); {
	case n == errTimeout:
		return 0, 0, hw.ErrTimeout
	case n == 0 || n == errOverflow || n == errCorruption || n == errTime:
		return 0, 0, nil // the next timestamp shows the gap
	case n < 0:
		return 0, 0, fmt.Errorf("SoapySDR could not receive (error %d)", n)
	case out.flags&hasTime == 0:
		return 0, 0, fmt.Errorf("%w: the %s does not stamp what it receives", hw.ErrUntimed, d.info.Name)
	default:
		return int(n), d.rate.FromNanoseconds(out.ns), nil
	}
}

func (d *device) Write(samples []complex64, at sdr.Timestamp) error {
	if d.tx == 0 || !d.streaming {
		return nil
	}
	out := &d.out
	for i := 0; i < maxEventsAtOnce && !d.noEvents; i++ {
		out.flags = 0
		code := d.lib.NextEvent(d.handle, d.tx, &out.channels, &out.flags, &out.ns, 0)
		if d.noEvents = code == errUnsupported; code == errTimeout {
			break
		}
		d.count(code)
	}
	return d.writer.Write(samples, at)
}

func (d *device) count(code int32) {
	switch code {
	case errUnderflow:
		d.writer.Faults.Underflows++
	case errTime:
		d.writer.Faults.Late++
	case errStream, errCorruption:
		d.writer.PacketLost()
	}
}

func (d *device) send(samples []complex64, at sdr.Timestamp, _, end bool) (int, error) {
	out := &d.out
	out.buffer, out.flags = &samples[0], hasTime
	if end {
		out.flags |= endBurst
	}
	switch n := d.lib.Write(d.handle, d.tx, &out.buffer, uintptr(len(samples)), &out.flags, d.rate.Nanoseconds(at), writeTimeoutUS); {
	case n >= 0:
		return int(n), nil
	case n == errTimeout:
		return 0, nil
	case n == errTime || n == errUnderflow:
		// The burst has failed. Its end counts as sent, or it could never be ended.
		d.count(n)
		if end {
			return len(samples), nil
		}
		return 0, nil
	default:
		return 0, fmt.Errorf("SoapySDR could not send (error %d)", n)
	}
}
