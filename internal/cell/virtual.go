package cell

import (
	"fmt"
	"runtime"
	"time"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/sdr"
)

// With fewer handsets than this, sharing them among cores costs more than it saves.
const handsetsPerWorker = 6

// expectHandsets gives a local HLR the virtual handsets' subscribers, and has them paged when they ask to be.
func (c *cell) expectHandsets(db *store.DB) error {
	handsets := c.settings.Virtual.Handsets
	for _, h := range handsets {
		if who := (ident.Identity{IMSI: h.IMSI, MIN: h.IMSI.MIN(), ESN: h.ESN}); h.PageAt > 0 {
			c.loop.After(h.PageAt.Duration(), func() { c.loop.Go(func(t *task.Task) { _ = c.page(t, who) }) }) // it tells its own outcome
		}
	}
	if !c.settings.Network.HasHome() {
		return nil
	}
	added, err := provision(db, handsets)
	if err != nil {
		return fmt.Errorf("provisioning the virtual handsets: %w", err)
	}
	if added > 0 {
		c.events.Emit(event.Event{Kind: eventProvisioned, Node: event.HLR, Text: fmt.Sprintf("subscribers added for the virtual handsets: %d", added)})
	}
	return nil
}

func (c *cell) openVirtualAir(db *store.DB) (sdr.Radio, error) {
	if err := c.expectHandsets(db); err != nil {
		return nil, err
	}
	air, err := newAir(c.settings.Virtual.Handsets, amplitude, c.options.Seed, c.notify, c.talker)
	if err != nil {
		return nil, InputError{err}
	}
	c.onClose(air.Close)
	scriptHandsets(c.loop, air, c.settings.Virtual.Handsets)
	return air, nil
}

func newAir(handsets []config.Handset, amplitude float64, seed uint64, notify func(event.Event), talkerOf talkerSource) (*virtual.Air, error) {
	air := virtual.Config{
		ForwardPower: forward.CommonPower * amplitude * amplitude, Seed: seed, Notify: notify,
		Workers: min(len(handsets)/handsetsPerWorker, runtime.GOMAXPROCS(0)),
	}
	for _, h := range handsets {
		v := virtualHandset(h)
		var err error
		if v.Talker, err = talkerOf(h); err != nil {
			return nil, err
		}
		air.Handsets = append(air.Handsets, v)
	}
	return virtual.NewAir(air)
}

// scriptHandsets presses each handset's keys at the times that the configuration gives.
func scriptHandsets(loop *task.Loop, air *virtual.Air, handsets []config.Handset) {
	for i, h := range handsets {
		at := func(after time.Duration, press func(*handset.Phone)) { loop.After(after, func() { air.Do(i, press) }) }
		if h.CallAt > 0 {
			at(h.CallAt.Duration(), func(p *handset.Phone) { p.Dial(h.CallTo) })
		}
		if h.CallAt > 0 && h.CallDuration > 0 {
			at((h.CallAt + h.CallDuration).Duration(), (*handset.Phone).HangUp)
		}
		if h.SMSAt > 0 {
			at(h.SMSAt.Duration(), func(p *handset.Phone) { _ = p.SendSMS(h.SMSTo, h.SMSText) }) // the text was checked
		}
	}
}
