package bts

import (
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const frameGroups = int(systime.Frame / systime.PowerGroup)

// gating foretells the data burst randomiser, for power control bits go out
// long before the receiver reaches the groups that they answer.
type gating struct {
	channel traffic.Channel
	start   systime.Chips
	lowest  [frameGroups]traffic.Rate
}

// lowestRate returns the slowest rate at which the handset sends in a group.
func (g *gating) lowestRate(group systime.Chips) traffic.Rate {
	if start := g.channel.FrameStart(group); start != g.start {
		g.start, g.lowest = start, reverse.LowestRates(g.channel, start)
	}
	return g.lowest[(group-g.start)/systime.PowerGroup]
}
