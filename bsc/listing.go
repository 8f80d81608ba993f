package bsc

import (
	"time"

	"github.com/cdma1x/cdma1x/msc/a1"
)

// Probe is what the receiver measured of an access probe.
type Probe struct {
	At time.Time
	// DelayChips includes the handset's PN randomisation.
	DelayChips, FreqHz, EbN0DB float64
}

// Heard is a handset, and its last probe.
type Heard struct {
	a1.Handset
	Probe Probe
}

// Heard lists the handsets that have been heard and not yet forgotten, the latest first.
func (c *Controller) Heard() []Heard {
	var heard []Heard
	for place := c.roster.recent.Front(); place != nil; place = place.Next() {
		if h := place.Value.(*handset); !h.probe.At.IsZero() {
			heard = append(heard, Heard{h.Handset, h.probe})
		}
	}
	return heard
}

// Channel is a traffic channel in use.
type Channel struct {
	Handset a1.Handset
	a1.CallStats
	FrameOffset int
	// State is "assigned", "negotiating", "connected" or "releasing".
	State     string
	Emergency bool
	Since     time.Time
}

// Channels lists the traffic channels that are on the air, the oldest first.
func (c *Controller) Channels() []Channel {
	channels := make([]Channel, len(c.calls))
	for i, call := range c.calls {
		channels[i] = Channel{
			Handset: call.handset.Handset, CallStats: call.Stats(), FrameOffset: call.channel.FrameOffset,
			State: call.State(), Emergency: call.emergency, Since: call.since,
		}
	}
	return channels
}
