// Package bsc is the base station controller: the radio side of each handset.
// It makes the sync and paging channels, answers the access channel, runs the
// traffic channels, and tells the switch who is there.
//
// It is exported for the program's own wiring: New takes internal types, so no
// other module can make a Controller.
package bsc

import (
	"time"

	"github.com/cdma1x/cdma1x/bsc/internal/overhead"
	"github.com/cdma1x/cdma1x/bsc/internal/pch"
	"github.com/cdma1x/cdma1x/bsc/internal/tch"
	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Config describes the cell.
type Config = overhead.Config

// Events that only the BSC sends.
const (
	eventUnread        event.Kind = "unread_message"
	eventMINClash      event.Kind = "min_clash"
	eventESNClash      event.Kind = "esn_clash"
	eventUnidentified  event.Kind = "unidentified"
	eventTMSIAssigned  event.Kind = "tmsi_assigned"
	eventChannelOpened event.Kind = "channel_opened"
	eventChannelFreed  event.Kind = "channel_freed"
	eventRANDKept      event.Kind = "rand_kept"
)

// Counts holds a controller's totals.
type Counts struct {
	Accesses int // messages with a good CRC
	Repeats  int // of those, probes that repeated a message
	Unread   int // of those, messages with a part that is not understood
	Shed     int // paging channel messages dropped for want of room
	PutOff   int // times that a page had to wait for its handset's next slot
}

// Controller is the BSC of one cell. It implements a1.Controller, and is the
// forward.Source of the cell's frames. Its methods belong to the signalling loop.
type Controller struct {
	config   Config
	loop     *task.Loop
	events   *event.Stream
	msc      a1.Switch
	overhead *overhead.Train
	cell     lac.Cell
	paging   *pch.Scheduler[lac.Page]
	roster   *roster
	numbers  sequenceNumbers
	lastTMSI uint32
	counts   Counts

	challenge globalChallenge
	station   abis.Station
	codes     *tch.Pool
	calls     []*call // the oldest first
	claims    int     // emergency calls that wait for a channel
}

var _ a1.Controller = (*Controller)(nil)

const sweepPeriod = time.Minute

// New returns a controller that reports to msc.
func New(loop *task.Loop, events *event.Stream, msc a1.Switch, config Config) (*Controller, error) {
	if err := overhead.Validate(config, tch.Codes); err != nil {
		return nil, err
	}
	var challenge globalChallenge
	if config.Authenticate {
		if err := challenge.renew(config.Random, loop.Now()); err != nil {
			return nil, err
		}
	}
	train, err := overhead.New(config, challenge.current)
	if err != nil {
		return nil, err
	}
	c := &Controller{
		config: config, loop: loop, events: events, msc: msc,
		overhead: train, cell: train.Cell(), roster: newRoster(), numbers: sequenceNumbers{},
		challenge: challenge, codes: tch.NewPool(),
	}
	c.paging = pch.New(pch.Config[lac.Page]{
		Rate: int(config.PagingRate), Overhead: train.Messages(), GeneralPage: train.GeneralPage,
	}, c.now())
	loop.After(sweepPeriod, c.sweep)
	if config.Authenticate {
		c.scheduleRAND()
	}
	return c, nil
}

// SyncFrame implements forward.Source.
func (c *Controller) SyncFrame(start systime.Chips) uint32 { return c.overhead.SyncFrame(start) }

// PagingFrame implements forward.Source.
func (c *Controller) PagingFrame(start systime.Chips, bits []byte) { c.paging.Frame(start, bits) }

// Counts returns the totals since New.
func (c *Controller) Counts() Counts {
	counts, paging := c.counts, c.paging.Counts()
	counts.Shed, counts.PutOff = paging.Refused+paging.Expired, paging.MissedSlot
	return counts
}

func (c *Controller) now() systime.Chips { return systime.FromTime(c.loop.Now()) }

// sweep forgets handsets that the switch has long since detached.
func (c *Controller) sweep() {
	for _, call := range c.calls { // a handset does not register during a call
		if call.handset.place != nil {
			c.roster.touch(call.handset, c.loop.Now())
		}
	}
	if period := c.config.RegistrationPeriod(); period > 0 {
		c.roster.forgetSilentSince(c.loop.Now().Add(-max(3*period, sweepPeriod)))
	}
	c.numbers.forgetIdle(c.loop.Now())
	c.loop.After(sweepPeriod, c.sweep)
}

func (c *Controller) emit(h *handset, e event.Event) {
	if e.Node == "" {
		e.Node = event.BSC
	}
	e.Identity = h.Identity
	c.events.Emit(e)
}
