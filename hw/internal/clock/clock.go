// Package clock converts a radio's time to samples, and waits for its references.
package clock

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/sdr"
)

// Rate is a sample rate. Whole seconds never pass through a float, whose steps
// would be longer than a sample once the radio had run for long enough.
type Rate int64

// FromSeconds returns the nearest timestamp.
func (r Rate) FromSeconds(whole int64, fraction float64) sdr.Timestamp {
	return sdr.Timestamp(whole*int64(r) + int64(math.Round(fraction*float64(r))))
}

// Seconds is the inverse of FromSeconds.
func (r Rate) Seconds(at sdr.Timestamp) (whole int64, fraction float64) {
	return int64(at) / int64(r), float64(int64(at)%int64(r)) / float64(r)
}

// FromNanoseconds returns the nearest timestamp.
func (r Rate) FromNanoseconds(ns int64) sdr.Timestamp {
	return r.FromSeconds(ns/1e9, float64(ns%1e9)/1e9)
}

// Nanoseconds is the inverse of FromNanoseconds.
func (r Rate) Nanoseconds(at sdr.Timestamp) int64 {
	whole, fraction := r.Seconds(at)
	return whole*1e9 + int64(math.Round(fraction*1e9))
}

// Check compares the rate and the frequency that a radio took with those that it was given.
func Check(direction string, config hw.Config, chain hw.Chain, rate, centreHz float64) error {
	if !(math.Abs(rate/float64(config.SampleRate)-1) < 1e-7) {
		return fmt.Errorf("the radio would %s at %.10g samples a second, not %d: choose a rate that divides its master clock", direction, rate, config.SampleRate)
	}
	if !(math.Abs(centreHz-chain.CentreHz) < 100) {
		return fmt.Errorf("the radio would %s at %.6f MHz, not %.6f: choose a band that it covers", direction, centreHz/1e6, chain.CentreHz/1e6)
	}
	return nil
}

const pollPeriod = 20 * time.Millisecond

// Await polls until ready reports true. If that takes longer than timeout, the error begins with failure.
func Await(ctx context.Context, timeout time.Duration, failure string, ready func() (bool, error)) error {
	for deadline := time.Now().Add(timeout); ; time.Sleep(pollPeriod) {
		if ok, err := ready(); ok || err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("%s (waited %v)", failure, timeout)
		}
	}
}

// AwaitLock waits for the reference that config names.
func AwaitLock(ctx context.Context, config hw.Config, locked func() (bool, error)) error {
	failure := "the clock did not lock: check the 10 MHz reference and its cable, or use the internal clock"
	if config.Clock == hw.GPS {
		failure = "the clock did not lock: give the GPS antenna a view of the sky, and allow it several minutes"
	}
	return Await(ctx, config.LockTimeout, failure, locked)
}

// Pulses is a radio's view of a pulse a second.
type Pulses struct {
	Last      func() (int64, error) // changes at each pulse
	GPSSecond func() (int64, error) // of the last pulse, in UTC since 1970
	ZeroNext  func() error          // makes the next pulse timestamp 0
}

// Align makes a pulse timestamp 0, and returns its time.
func (p Pulses) Align(ctx context.Context, source hw.Clock) (epoch time.Time, err error) {
	if err := p.await(ctx); err != nil {
		return epoch, err
	}
	epoch = time.Now().Round(time.Second).Add(time.Second)
	if source == hw.GPS {
		// The receiver names a second some way into it.
		time.Sleep(200 * time.Millisecond)
		second, err := p.GPSSecond()
		if err != nil {
			return epoch, err
		}
		epoch = time.Unix(second+1, 0)
	}
	if err := p.ZeroNext(); err != nil {
		return epoch, err
	}
	return epoch, p.await(ctx)
}

func (p Pulses) await(ctx context.Context) error {
	before, err := p.Last()
	if err != nil {
		return err
	}
	return Await(ctx, 2500*time.Millisecond, "no pulse a second arrives: check the PPS cable", func() (bool, error) {
		last, err := p.Last()
		return last != before, err
	})
}
