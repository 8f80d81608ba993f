package cell

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/sdr"
)

const (
	eventRadioWaiting event.Kind = "radio_waiting"
	eventRadioNotice  event.Kind = "radio_notice"
	eventRadioFaults  event.Kind = "radio_faults"
)

// radio returns nil for the virtual air.
func (o Options) radio() *radio.Config {
	if o.Radio != nil || o.Config.Radio.Driver == config.VirtualAir {
		return o.Radio
	}
	chosen := radio.FromFile(o.Config)
	return &chosen
}

// openRadio comes before all else, since a GPS clock decides what time it is.
func (c *cell) openRadio(ctx context.Context, chosen radio.Config) (_ sdr.Radio, err error) {
	if c.options.Radio == nil && chosen.Driver.Hardware() && (c.options.Fast || !c.options.Start.IsZero()) {
		return nil, InputError{errors.New("a real radio keeps its own time: leave out --fast and --start")}
	}
	var awaited string
	if chosen.Driver == config.ZeroMQ {
		awaited = fmt.Sprintf("a ZeroMQ peer to ask at %s and answer at %s", chosen.ZMQTX, chosen.ZMQRX)
	} else if chosen.Clock != hw.Internal {
		awaited = fmt.Sprintf("the %s clock to lock", chosen.Clock)
	}
	if awaited != "" {
		waiting := event.Event{TimeChips: int64(c.start), Kind: eventRadioWaiting, Level: event.Info, Node: event.Radio, Text: "waiting for " + awaited}
		if err := c.options.Events(waiting); err != nil {
			return nil, err
		}
	}
	if c.radio, err = radio.Open(ctx, chosen); err != nil {
		return nil, err
	}
	c.onClose(c.radio.Close)
	c.start = c.radio.Begin(c.startTime())
	return c.radio, nil
}

func (c *cell) attachRadio(db *store.DB) error {
	// Closers run in reverse, and the transmitter must not wait for a slow disk or terminal.
	c.onClose(c.radio.Close)
	c.radio.Notify(c.notify)
	chosen, info := c.options.radio(), c.radio.Info()
	warn := func(text, reason string) {
		c.events.Emit(event.Event{Kind: eventRadioNotice, Level: event.Warning, Node: event.Radio, Text: text, Reason: reason})
	}
	if !chosen.Transmit {
		warn("the cell only listens, and no handset can find it", "nothing is sent without transmit = true in [radio]")
	}
	if info.USBVersion == 2 {
		warn("the radio is on USB 2, which is barely fast enough", "use a USB 3 port and cable")
	}
	if chosen.Driver.Hardware() && !info.Lockstep && (math.Abs(info.RXGainDB-chosen.RXGainDB) > 1 || chosen.Transmit && math.Abs(info.TXGainDB-chosen.TXGainDB) > 1) {
		warn("the radio does not have the gains asked for", fmt.Sprintf("it took %g dB to transmit and %g dB to receive", info.TXGainDB, info.RXGainDB))
	}
	if apart := time.Since(info.Epoch).Abs(); !info.Epoch.IsZero() && apart > 10*time.Second {
		warn("GPS and the host disagree about the time", fmt.Sprintf("they are %v apart, and the cell follows GPS", apart.Round(time.Second)))
	}
	if chosen.Driver != config.ZeroMQ || c.options.Radio != nil {
		return nil
	}
	return c.expectHandsets(db)
}

// prioritise runs on the radio loop's goroutine. A radio that waits for the host has no need of it.
func (c *cell) prioritise() {
	if c.radio == nil || c.radio.Info().Lockstep || c.options.radio().Priority == 0 {
		return
	}
	if err := radio.Prioritise(c.options.radio().Priority); err != nil {
		c.notify(event.Event{Kind: eventRadioNotice, Level: event.Warning, Node: event.Radio, Text: "the radio loop has no real-time priority", Reason: err.Error()})
	}
}

// radioStatus is safe on any goroutine once the cell is open.
func (c *cell) radioStatus() radio.Status {
	carrier := c.settings.carrier()
	status := radio.Status{
		Driver: string(config.VirtualAir), Name: "the virtual air", ForwardHz: carrier.ForwardHz, ReverseHz: carrier.ReverseHz,
		Connected: true, Clock: string(hw.Internal), Locked: true,
	}
	if c.radio != nil {
		status = c.radio.Status()
	} else if c.options.Replay != "" {
		status.Driver, status.Name = "replay", c.options.Replay
	}
	status.Load = c.meter.Load()
	return status
}

// reportFaults sums up the radio's faults since the last report.
func (c *cell) reportFaults(final bool) {
	if c.radio == nil || !final && c.loop.Now().Before(c.losses.faultsDue) {
		return
	}
	counts := c.radio.Counts()
	if counts == c.losses.faults {
		return
	}
	var parts, cures []string
	values := map[string]float64{}
	for i, count := range counts {
		if fault, more := radio.Fault(i), count-c.losses.faults[i]; more > 0 {
			parts, values[fault.Key()] = append(parts, fmt.Sprintf("%v %d", fault, more)), float64(more)
			if !slices.Contains(cures, fault.Cure()) {
				cures = append(cures, fault.Cure())
			}
		}
	}
	c.losses.faults, c.losses.faultsDue = counts, c.loop.Now().Add(lossReportPeriod)
	c.events.Emit(event.Event{Kind: eventRadioFaults, Level: event.Warning, Node: event.Radio, Values: values,
		Text: "radio faults (" + strings.Join(parts, ", ") + ")", Reason: "if they go on, " + strings.Join(cures, "; ")})
}
