package cell

import (
	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/bts"
	"github.com/cdma1x/cdma1x/internal/dashboard"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/internal/waveform"
)

// backend comes before the station is made, which takes its taps for good.
func (c *cell) backend() api.Backend {
	files := &captures{settings: c.settings, traces: &c.traces}
	c.onClose(files.close)
	backend := api.Backend{
		Loop: c.loop, Events: c.events, Network: c.network, DB: c.db, Cell: c.settings.addressing(), Page: c.page,
		HasHome: c.settings.Network.HasHome(), Captures: files, Dashboard: dashboard.Handler(),
	}
	if c.bsc == nil {
		return backend
	}
	s := &scope{cell: waveform.Cell{PilotPN: c.settings.Cell.PilotPN, Equaliser: c.settings.Cell.PhaseEqualiser}, preambles: newPreambles(c.settings.access())}
	c.events.Listen(s.note)
	c.outputs.sent = eachTap(c.outputs.sent, s.sent.tap, files.links[0].tap)
	c.outputs.received = eachTap(c.outputs.received, s.received.tap, s.tapPreambles, files.links[1].tap)
	backend.Radio, backend.RequestRegistration, backend.Scope = c.describeRadio, c.bsc.RequestRegistration, s
	return backend
}

func eachTap(taps ...bts.Tap) bts.Tap {
	return func(samples []complex64, at int64) {
		for _, tap := range taps {
			if tap != nil {
				tap(samples, at)
			}
		}
	}
}

// describeRadio belongs to the signalling loop.
func (c *cell) describeRadio() api.Radio {
	status, cell, counts := c.radioStatus(), c.settings.Cell, c.bsc.Counts()
	described := api.Radio{
		Driver: status.Driver, Name: status.Name, BandClass: cell.BandClass, Channel: cell.Channel,
		ForwardHz: status.ForwardHz, ReverseHz: status.ReverseHz, SID: cell.SID, NID: cell.NID, PilotPN: cell.PilotPN, PRev: cell.PRev,
		Connected: status.Connected, Transmitting: status.Transmitting, Clock: status.Clock, Locked: status.Locked,
		Headroom: max(1-status.Busy, 0), Margin: status.Margin.Seconds(), Accesses: counts.Accesses, Repeats: counts.Repeats,
	}
	for i, count := range status.Faults {
		fault := radio.Fault(i)
		described.Faults = append(described.Faults, api.Count{Key: fault.Key(), What: fault.String(), Count: count, Cure: fault.Cure()})
	}
	for _, loss := range c.lossCounts() {
		described.Losses = append(described.Losses, api.Count{Key: loss.key, What: loss.what, Count: loss.count})
	}
	return described
}
