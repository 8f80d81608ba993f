// Package radio makes a well-behaved sdr.Radio of a device: whole blocks at the
// cell's rate and carrier, stamped with System Time, whatever the device does.
package radio

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
)

// Radio counts System Time in samples. Each Read fills its block, and starts a
// whole number of blocks after the last. It ends with io.EOF once its context is done.
type Radio struct {
	config Config
	info   hw.Info // as first opened
	ctx    context.Context
	cancel context.CancelFunc
	notify func(event.Event)

	session  *session // nil during an outage
	reopened chan *session
	workers  sync.WaitGroup

	next   int64 // System Time of the next block
	begun  bool  // a block has been given
	worked bool  // a device has given samples
	// System Time was heard at the host's time heardAt. It is carried on from there through an outage.
	heard   int64
	heardAt time.Time

	connected, unlocked atomic.Bool
	counts              [faultKinds]atomic.Int64
}

// Open opens the device and waits for its clock.
func Open(ctx context.Context, config Config) (*Radio, error) {
	r := &Radio{config: config, notify: func(event.Event) {}, reopened: make(chan *session, 1)}
	r.ctx, r.cancel = context.WithCancel(ctx)
	var err error
	if r.session, err = r.openSession(); err != nil {
		r.cancel()
		return nil, err
	}
	r.info = r.session.device.Info()
	r.connected.Store(true)
	return r, nil
}

// Info describes the device.
func (r *Radio) Info() hw.Info { return r.info }

// Begin returns the time of the first block. That is start, unless the device knows better.
func (r *Radio) Begin(start systime.Chips) systime.Chips {
	if !r.info.Epoch.IsZero() {
		start = systime.FromTime(r.info.Epoch)
	}
	r.next = start.Samples()
	return start
}

// Notify names who is told, on any goroutine, of outages and of the clock's lock. Call it before Read.
func (r *Radio) Notify(notify func(event.Event)) { r.notify = notify }

func (r *Radio) Read(samples []complex64) (int, sdr.Timestamp, error) {
	block := int64(len(samples))
	for filled := int64(0); filled < block; {
		if r.ctx.Err() != nil {
			return 0, 0, io.EOF
		}
		s := r.session
		if s == nil {
			clear(samples[filled:])
			r.sitOut(block, filled == 0)
			break
		}
		if len(s.pending) == 0 {
			if err := r.fetch(s, r.next+filled, block-filled); err != nil {
				if err := r.lose(err); err != nil {
					return 0, 0, err
				}
			}
			continue
		}
		switch gap := s.pendingAt - (r.next + filled); {
		case gap < 0:
			s.consume(min(-gap, int64(len(s.pending))))
		case gap >= block && filled == 0 && r.begun:
			r.next += gap - gap%block
		case gap > 0:
			end := min(filled+gap, block)
			clear(samples[filled:end])
			filled = end
		default:
			n := int64(copy(samples[filled:], s.pending))
			s.consume(n)
			filled += n
		}
	}
	at := r.next
	r.next, r.begun = at+block, true
	return len(samples), sdr.Timestamp(at), nil
}

// Write drops the samples unless the configuration says to transmit.
func (r *Radio) Write(samples []complex64, at sdr.Timestamp) error {
	if s := r.session; r.config.Transmit && s != nil && s.anchored {
		if err := r.send(s, samples, int64(at)-s.offset); err != nil {
			return r.lose(err)
		}
	}
	return nil
}

// Close turns the transmitter off. It may be called again, but not during a Read or a Write.
func (r *Radio) Close() (err error) {
	r.cancel()
	if r.session != nil {
		err, r.session = r.session.close(), nil
	}
	r.workers.Wait()
	select {
	case s := <-r.reopened:
		err = errors.Join(err, s.close())
	default:
	}
	r.connected.Store(false)
	return err
}
