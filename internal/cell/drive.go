package cell

import (
	"context"
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Driven is a cell on the virtual air whose time passes only in Advance. It is not safe for concurrent use.
type Driven struct {
	Air     *virtual.Air
	Loop    *task.Loop
	Events  *event.Stream
	Network *msc.Network
	DB      *store.DB

	cell *cell
}

// Drive opens a fast cell, gives it to script, and closes it.
func Drive(ctx context.Context, options Options, script func(*Driven) error) (err error) {
	if options.Fast = true; options.Events == nil {
		options.Events = func(event.Event) error { return nil }
	}
	if options.Config.Network.HomeOnly() || options.Replay != "" || options.radio() != nil {
		return InputError{errors.New("only a cell on the virtual air can be driven")}
	}
	c := newCell(options)
	defer func() { err = errors.Join(err, c.close()) }()
	if err := c.open(ctx); err != nil {
		return err
	}
	if err := c.stepSignalling(); err != nil {
		return err
	}
	air, _ := c.meter.Radio.(*virtual.Air) // no other radio was named
	return script(&Driven{Air: air, Loop: c.loop, Events: c.events, Network: c.network, DB: c.db, cell: c})
}

// Now returns System Time.
func (d *Driven) Now() systime.Chips { return d.cell.station.Now() }

// Advance lets at least that much air time pass.
func (d *Driven) Advance(period time.Duration) (err error) {
	for end := d.Now() + systime.FromDuration(period); err == nil && d.Now() < end; {
		if err = d.cell.station.Step(); err == nil {
			err = d.cell.stepSignalling()
		}
	}
	return err
}

// Addressing returns what is needed to explain the cell's air messages.
func (d *Driven) Addressing() lac.Cell { return d.cell.settings.addressing() }

// Page pages a registered handset, and tells of it in events.
func (d *Driven) Page(t *task.Task, who ident.Identity) error { return d.cell.page(t, who) }

// RequestRegistration sends a Registration Request Order.
func (d *Driven) RequestRegistration(h a1.Handset) { d.cell.bsc.RequestRegistration(h) }

// SetChannel gives the handset at an index of the configuration the path to the cell that h has.
func (d *Driven) SetChannel(index int, h config.Handset) error {
	return d.Air.Adjust(index, func(v *virtual.Handset) { *v = virtualHandset(h) })
}

// SubscriberOf returns what a new HLR is told of a virtual handset that has a subscription.
func SubscriberOf(h config.Handset) store.Subscriber { return subscriberOf(h) }
