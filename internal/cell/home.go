package cell

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/trace"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// homeTick is how late a timer of a home network may be. Messages do not wait for it.
const homeTick = 20 * time.Millisecond

func (s settings) topology() msc.Topology { return msc.Topology(s.Network.Site()) }

// networkConfig describes the network of a cell, or of a home that has none.
func (s settings) networkConfig(traced func(trace.Record)) msc.Config {
	cell := s.bsc()
	return msc.Config{
		SID: cell.SID, RegistrationPeriod: cell.RegistrationPeriod(), Trace: traced,
		Topology: s.topology(), Timers: s.Network.OperationTimers(),
		Calls: s.Calls.Switch(), Voice: s.voice, Registers: s.Registers(),
	}
}

// checkSite refuses the options that do not suit a network on several machines.
func (o Options) checkSite() error {
	if o.Config.Network.HomeOnly() {
		for _, option := range []struct {
			flag  string
			given bool
		}{{"--fast", o.Fast}, {"--replay", o.Replay != ""}, {"--record", o.RecordDir != ""}, {"--start", !o.Start.IsZero()}} {
			if option.given {
				return InputError{fmt.Errorf(`%s needs a cell, and network.role is "home", which runs none: leave it out`, option.flag)}
			}
		}
	}
	if o.Fast && len(o.Config.Network.Links) > 0 {
		return InputError{errors.New("--fast cannot be used with a network.link: the other sites keep real time, so timers here would expire before their answers came")}
	}
	return nil
}

// runHome runs the HLR with its AC, the EIR and the message centre on the host's clock.
func (c *cell) runHome(ctx context.Context) error {
	began := time.Now()
	if err := c.openHome(began); err != nil {
		return err
	}
	if c.options.Duration > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.options.Duration)
		defer cancel()
	}
	tick := time.NewTicker(homeTick)
	defer tick.Stop()
	for ctx.Err() == nil {
		c.loop.Advance(began.Add(time.Since(began)).Round(0)) // steady, even if the host's clock is set
		if err := c.outputs.err(); err != nil {
			return err
		}
		select {
		case <-tick.C:
		case <-c.loop.Wake():
		case <-ctx.Done():
		}
	}
	c.events.Emit(event.Event{Kind: eventStopped, Node: event.HLR, Text: "stopped", Values: map[string]float64{"dropped_output": float64(c.outputs.dropped())}})
	return nil
}

func (c *cell) openHome(now time.Time) error {
	if err := c.options.checkSite(); err != nil {
		return err
	}
	db, err := c.openStore()
	if err != nil {
		return err
	}
	if err := c.openOutputs(); err != nil {
		return err
	}
	c.signalling = &signalling{loop: task.NewLoop(now.Round(0), task.RealTime), db: db}
	c.events = event.NewStream(func() int64 { return int64(systime.FromTime(c.loop.Now())) })
	c.events.Listen(func(e event.Event) { c.outputs.events.Put(e) })
	c.onClose(c.stop)
	c.watchClock(hostClockSetBy)
	if c.network, err = msc.New(c.loop, c.events, db, c.settings.networkConfig(c.traces.after(c.outputs.traced))); err != nil {
		return err
	}
	listening, err := c.listen()
	if err != nil {
		return err
	}
	c.events.Emit(event.Event{Kind: eventStarted, Node: event.HLR,
		Text: fmt.Sprintf("the home network at %v: HLR, EIR and message centre", c.settings.topology().PointCode)})
	listening()
	return c.provisionHome(db)
}

// provisionHome gives a throwaway home, which would otherwise serve nobody, the virtual handsets' subscribers.
func (c *cell) provisionHome(db *store.DB) error {
	if c.options.StateDir != "" {
		return nil
	}
	added, err := provision(db, c.settings.Virtual.Handsets)
	if err == nil {
		c.events.Emit(event.Event{Kind: eventProvisioned, Node: event.HLR,
			Text: fmt.Sprintf("a throwaway state, with %d subscribers for virtual handsets: use --state for your own", added)})
	}
	return err
}
