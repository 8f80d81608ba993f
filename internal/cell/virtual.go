package cell

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/store"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/sdr"
)

func (c *cell) openVirtualAir(db *store.DB) (sdr.Radio, error) {
	handsets := c.settings.Virtual.Handsets
	added, err := provision(db, handsets)
	if err != nil {
		return nil, fmt.Errorf("provisioning the virtual handsets: %w", err)
	}
	if added > 0 {
		c.events.Emit(event.Event{Kind: eventProvisioned, Node: event.HLR, Text: fmt.Sprintf("subscribers added for the virtual handsets: %d", added)})
	}
	air := virtual.Config{ForwardPower: forward.CommonPower * amplitude * amplitude, Seed: c.options.Seed, Notify: c.notify}
	for _, h := range handsets {
		air.Handsets = append(air.Handsets, virtualHandset(h))
		if h.PageAt > 0 {
			who := ident.Identity{IMSI: h.IMSI, MIN: h.IMSI.MIN(), ESN: h.ESN}
			c.loop.After(h.PageAt.Duration(), func() { c.loop.Go(func(t *task.Task) { c.page(t, who) }) })
		}
	}
	radio, err := virtual.NewAir(air)
	if err != nil {
		return nil, InputError{err}
	}
	c.onClose(radio.Close)
	return radio, nil
}
