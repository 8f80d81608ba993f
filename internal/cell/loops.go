package cell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/cdma1x/cdma1x/phy/systime"
)

// runInLockstep takes turns between the two loops on one goroutine, so that
// one seed gives one sequence of events.
func (c *cell) runInLockstep(ctx context.Context) error {
	for ctx.Err() == nil {
		if err := c.stepSignalling(); err != nil {
			return err
		}
		if err := c.stepRadio(); err != nil {
			return c.finishSignalling(err)
		}
	}
	return nil
}

// runInRealTime gives the radio loop a goroutine of its own, which wakes the
// signalling loop after each block and never waits for it.
func (c *cell) runInRealTime(ctx context.Context, stop context.CancelFunc) error {
	if err := c.stepSignalling(); err != nil {
		return err
	}
	stepped, ended := make(chan struct{}, 1), make(chan error, 1)
	go func() {
		ended <- c.runRadio(ctx, stepped)
		close(ended)
	}()
	// Even in a panic, the radio loop must have let go before the radio is closed.
	defer func() {
		stop()
		<-ended //nolint:errcheck // an earlier failure is being reported
	}()
	for {
		select {
		case err := <-ended:
			return c.finishSignalling(err)
		case <-stepped:
		case <-c.loop.Wake():
		}
		if err := c.stepSignalling(); err != nil {
			stop()
			return errors.Join(err, ignoreEOF(<-ended))
		}
	}
}

// failOnPanic is deferred on goroutines of our own, where a panic would end the process with the transmitter on.
func failOnPanic(where string, err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s panicked: %v\n%s", where, cause, debug.Stack())
	}
}

func (c *cell) runRadio(ctx context.Context, stepped chan<- struct{}) (err error) {
	defer failOnPanic("the radio loop", &err)
	c.prioritise()
	for err == nil && ctx.Err() == nil {
		err = c.stepRadio()
		select {
		case stepped <- struct{}{}:
		default:
		}
	}
	return err
}

// stepRadio returns io.EOF when the run's time is up.
func (c *cell) stepRadio() error {
	if limit := c.options.Duration; limit > 0 && c.station.Now()-c.start >= systime.FromDuration(limit) {
		return io.EOF
	}
	return c.station.Step()
}

func (c *cell) stepSignalling() error {
	now := c.station.Now().Time()
	c.loop.Advance(now)
	c.station.Capsules(c.bsc.Receive)
	c.loop.Advance(now)
	c.station.Feed(c.bsc)
	c.reportLosses(false)
	c.reportFaults(false)
	return c.outputs.err()
}

// finishSignalling takes in what the radio loop left, and returns why that ended.
func (c *cell) finishSignalling(radioErr error) error {
	if err := c.stepSignalling(); err != nil {
		return err
	}
	return radioErr
}

// ignoreCancel drops the error of a run that was stopped while it waited for its radio.
func ignoreCancel(err error) error {
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

// ignoreEOF drops the error that stands for a run's proper end.
func ignoreEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
