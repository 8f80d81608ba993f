// Package cell wires a radio, a base station and a network together, and runs them.
package cell

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/bts"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/replay"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/store"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
)

// Options describes a run.
type Options struct {
	Config   config.File   // checked
	StateDir string        // empty for a throwaway state
	Duration time.Duration // of air time; 0 is no limit
	Start    time.Time     // zero for the present
	Fast     bool
	Seed     uint64

	Replay    string // a recording of the reverse link
	RecordDir string
	PcapPath  string
	Listen    string

	// Events is given each event in turn, off the signalling loop. An error ends the run.
	Events func(event.Event) error
}

// InputError is a fault in the Options, as against one in the run.
type InputError struct{ error }

func (e InputError) Unwrap() error { return e.error }

const (
	block = 2 * systime.PowerGroup
	lead  = 3 * block
	// How long the signalling loop may be held up, in real time, at no loss.
	slack = 3 * systime.Frame
	// A full load's peaks stand about 11 dB above its mean.
	amplitude = 0.25
)

// cell is one run.
type cell struct {
	*signalling
	options  Options
	settings settings
	start    systime.Chips
	station  *bts.Station
	outputs  outputs
	losses   losses
	closers  []func() error // run in reverse
}

// Run runs a cell until its time is up, its recording ends, or ctx is cancelled.
func Run(ctx context.Context, options Options) (err error) {
	c := &cell{options: options, settings: settings{File: options.Config, pcn: 1}}
	defer func() { err = errors.Join(err, c.close()) }()
	if options.Config.Network.HomeOnly() {
		return c.runHome(ctx)
	}
	if err := c.open(); err != nil {
		return err
	}
	if options.Fast {
		err = c.runInLockstep(ctx)
	} else {
		err = c.runInRealTime(ctx)
	}
	c.reportStop()
	return ignoreEOF(err)
}

func (c *cell) onClose(closer func() error) { c.closers = append(c.closers, closer) }

func (c *cell) close() (err error) {
	for _, closer := range slices.Backward(c.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

func (c *cell) open() error {
	var radio sdr.Radio
	c.start = c.startTime()
	if c.options.Replay != "" {
		played, err := c.openReplay()
		if err != nil {
			return InputError{err}
		}
		radio = played
	}
	db, err := c.openStore()
	if err != nil {
		return err
	}
	if err := c.openOutputs(); err != nil {
		return err
	}
	mode := task.RealTime
	if c.options.Fast {
		mode = task.Lockstep
	}
	if c.signalling, err = newSignalling(c.settings, c.start, mode, db, c.outputs.traced); err != nil {
		return err
	}
	c.onClose(func() error { c.loop.Close(); return nil })
	c.events.Listen(func(e event.Event) { c.outputs.events.Put(e) })
	listening, err := c.listen()
	if err != nil {
		return err
	}

	c.reportStart()
	listening()
	if radio == nil {
		if radio, err = c.openVirtualAir(db); err != nil {
			return err
		}
	}
	return c.openStation(radio)
}

// startTime is the present, unless the run must repeat exactly. Then it is the
// last time before today began at which paging and access slots start together.
func (c *cell) startTime() systime.Chips {
	switch {
	case !c.options.Start.IsZero():
		return systime.FromTime(c.options.Start)
	case c.options.Fast:
		accessFrames := c.settings.access().Slot() / systime.Frame
		return systime.FromTime(time.Now().Truncate(24 * time.Hour)).Floor(2048 * systime.Slot * accessFrames)
	default:
		return systime.FromTime(time.Now())
	}
}

func (c *cell) openReplay() (sdr.Radio, error) {
	radio, err := replay.Open(c.options.Replay)
	if err != nil {
		return nil, err
	}
	c.onClose(radio.Close)
	c.start = systime.Chips(*radio.Meta().SystemTimeChips)
	if err := c.settings.adopt(radio.Meta()); err != nil {
		return nil, fmt.Errorf("cannot replay %s: %w", c.options.Replay, err)
	}
	return radio, nil
}

func (c *cell) openStore() (db *store.DB, err error) {
	dir := c.options.StateDir
	if dir == "" {
		if dir, err = os.MkdirTemp("", "cdma1x-"); err != nil {
			return nil, err
		}
		c.onClose(func() error { return os.RemoveAll(dir) })
	}
	if db, err = store.Open(dir); err == nil {
		c.onClose(db.Close)
	}
	return db, err
}

func (c *cell) openStation(radio sdr.Radio) (err error) {
	station := bts.Config{
		Forward: c.settings.forward(), Access: c.settings.access(),
		Start: c.start, Block: block, Lead: lead, Amplitude: amplitude,
		Sent: c.outputs.sent, Received: c.outputs.received,
	}
	if !c.options.Fast {
		radio, station.Slack = &paced{Radio: radio}, slack
	}
	if c.station, err = bts.New(radio, station); err == nil {
		c.attachStation(c.station)
	}
	return err
}
