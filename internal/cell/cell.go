// Package cell wires a radio, a base station and a network together, and runs them.
package cell

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/bts"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/internal/replay"
	"github.com/cdma1x/cdma1x/internal/task"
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

	// Radio, if set, is a radio on the test bench, used in place of the
	// configuration's. Received, if set, sees what it hears, unless there is a RecordDir.
	Radio    *radio.Config
	Received bts.Tap
	// Talker, if set, gives each virtual handset its user, in place of the configuration's files.
	Talker func(config.Handset) handset.Talker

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
	radio    *radio.Radio // nil on the virtual air, and in a replay
	meter    *radio.Meter
	outputs  outputs
	tapes    *tapes
	losses   losses
	closers  []func() error // run in reverse
}

// Run runs a cell until its time is up, its recording ends, or ctx is cancelled.
func Run(ctx context.Context, options Options) error { return newCell(options).run(ctx) }

func newCell(options Options) *cell {
	return &cell{options: options, settings: settings{File: options.Config, pcn: 1}}
}

func (c *cell) run(ctx context.Context) (err error) {
	defer func() { err = errors.Join(err, c.close()) }()
	if c.options.Config.Network.HomeOnly() {
		return c.runHome(ctx)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if err := c.open(ctx); err != nil {
		return ignoreCancel(err)
	}
	if c.options.Fast {
		err = c.runInLockstep(ctx)
	} else {
		err = c.runInRealTime(ctx, stop)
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

func (c *cell) open(ctx context.Context) (err error) {
	if err := c.options.checkSite(); err != nil {
		return err
	}
	if err := c.openVoice(ctx); err != nil {
		return err
	}
	var samples sdr.Radio
	c.start = c.startTime()
	if c.options.Replay != "" {
		if samples, err = c.openReplay(); err != nil {
			return InputError{err}
		}
	} else if chosen := c.options.radio(); chosen != nil {
		if samples, err = c.openRadio(ctx, *chosen); err != nil {
			return err
		}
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
	c.onClose(c.stop)
	c.watchClock(hostClockSetBy)
	c.events.Listen(func(e event.Event) { c.outputs.events.Put(e) })
	listening, err := c.listen()
	if err != nil {
		return err
	}

	c.reportStart()
	listening()
	if samples == nil {
		samples, err = c.openVirtualAir(db)
	} else if c.radio != nil {
		err = c.attachRadio(db)
	}
	if err != nil {
		return err
	}
	return c.openStation(samples)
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
	played, err := replay.Open(c.options.Replay)
	if err != nil {
		return nil, err
	}
	c.onClose(played.Close)
	c.start = systime.Chips(*played.Meta().SystemTimeChips)
	if err := c.settings.adopt(played.Meta()); err != nil {
		return nil, fmt.Errorf("cannot replay %s: %w", c.options.Replay, err)
	}
	return played, nil
}

func (c *cell) openStation(samples sdr.Radio) (err error) {
	station := bts.Config{
		Forward: c.settings.forward(), Access: c.settings.access(),
		Start: c.start, Block: block, Lead: lead, Amplitude: amplitude,
		Sent: c.outputs.sent, Received: c.outputs.received,
	}
	if c.radio != nil {
		chosen := c.options.radio()
		station.Lead, station.Amplitude = systime.FromDuration(chosen.Lead.Duration()), float32(chosen.Amplitude())
	}
	if !c.options.Fast {
		station.Slack = slack
		if c.radio == nil || c.radio.Info().Lockstep {
			samples = &paced{Radio: samples}
		}
	}
	c.meter = &radio.Meter{Radio: samples}
	if c.station, err = bts.New(c.meter, station); err == nil {
		c.attachStation(c.station)
	}
	return err
}
