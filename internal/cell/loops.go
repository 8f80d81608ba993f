package cell

import (
	"context"
	"errors"
	"io"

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
func (c *cell) runInRealTime(ctx context.Context) error {
	if err := c.stepSignalling(); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	stepped, ended := make(chan struct{}, 1), make(chan error, 1)
	defer stop()
	go func() {
		var err error
		for err == nil && ctx.Err() == nil {
			err = c.stepRadio()
			select {
			case stepped <- struct{}{}:
			default:
			}
		}
		ended <- err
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
	return c.outputs.err()
}

// finishSignalling takes in what the radio loop left, and returns why that ended.
func (c *cell) finishSignalling(radioErr error) error {
	if err := c.stepSignalling(); err != nil {
		return err
	}
	return radioErr
}

// ignoreEOF drops the error that stands for a run's proper end.
func ignoreEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
