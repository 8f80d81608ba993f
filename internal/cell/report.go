package cell

import (
	"fmt"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/radio"
)

// Losses are summed up at most this often, so that a bad patch does not flood the log.
const lossReportPeriod = 5 * time.Second

type lossCount struct {
	key, what string
	count     int64
}

// losses is what had been lost at the last report.
type losses struct {
	counts [5]lossCount
	due    time.Time

	faults    radio.Counts
	faultsDue time.Time
}

func (c *cell) lossCounts() [5]lossCount {
	station := c.station.Counts()
	return [5]lossCount{
		{"late_frames", "forward frames made too late", station.LateFrames},
		{"dropped_accesses", "access messages not taken in time", station.DroppedCapsules},
		{"dropped_frames", "reverse traffic frames not taken in time", station.DroppedFrames},
		{"shed_messages", "paging channel messages shed", int64(c.bsc.Counts().Shed)},
		{"dropped_output", "events, trace records or blocks of recording not written", c.outputs.dropped()},
	}
}

func (c *cell) reportLosses(final bool) {
	if !final && c.loop.Now().Before(c.losses.due) {
		return
	}
	counts := c.lossCounts()
	if counts == c.losses.counts {
		return
	}
	var parts []string
	values := map[string]float64{}
	for i, loss := range counts {
		if more := loss.count - c.losses.counts[i].count; more > 0 {
			parts, values[loss.key] = append(parts, fmt.Sprintf("%d %s", more, loss.what)), float64(more)
		}
	}
	c.losses.counts = counts
	if len(parts) > 0 {
		c.losses.due = c.loop.Now().Add(lossReportPeriod)
		c.events.Emit(event.Event{Kind: eventLoss, Level: event.Warning, Node: event.Radio, Text: "the cell is not keeping up", Reason: strings.Join(parts, ", "), Values: values})
	}
}

func (c *cell) reportStart() {
	cell, carrier, where := c.settings.Cell, c.settings.carrier(), "on the virtual air"
	if c.options.Replay != "" {
		where = "replaying " + c.options.Replay
	} else if c.radio != nil {
		where = "on " + c.radio.Info().Name
	}
	c.events.Emit(event.Event{Kind: eventStarted, Node: event.Radio,
		Text: fmt.Sprintf("%s: band class %d, channel %d (%.2f MHz down, %.2f up), pilot PN %d",
			where, cell.BandClass, cell.Channel, float64(carrier.ForwardHz)/1e6, float64(carrier.ReverseHz)/1e6, cell.PilotPN),
		Values: map[string]float64{"forward_hz": float64(carrier.ForwardHz), "reverse_hz": float64(carrier.ReverseHz), "pilot_pn": float64(cell.PilotPN)},
	})
}

func (c *cell) reportStop() {
	c.reportLosses(true)
	c.reportFaults(true)
	counts, registered := c.bsc.Counts(), len(c.network.Registered())
	values := map[string]float64{
		"accesses": float64(counts.Accesses), "repeats": float64(counts.Repeats), "unread_messages": float64(counts.Unread),
		"registered": float64(registered),
	}
	for _, loss := range c.lossCounts() {
		values[loss.key] = float64(loss.count)
	}
	if c.radio != nil {
		for fault, count := range c.radioStatus().Faults {
			values[radio.Fault(fault).Key()] = float64(count)
		}
	}
	c.events.Emit(event.Event{Kind: eventStopped, Node: event.Radio, Values: values, Text: fmt.Sprintf(
		"stopped; access messages: %d (%d repeated, %d not wholly understood); handsets registered: %d",
		counts.Accesses, counts.Repeats, counts.Unread, registered)})
}
