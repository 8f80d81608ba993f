package bts

import (
	"github.com/cdma1x/cdma1x/phy/longcode"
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
	if g.channel.RC == traffic.RC3 {
		return traffic.Eighth
	}
	if start := g.channel.FrameStart(group); start != g.start {
		g.foretell(start)
	}
	return g.lowest[(group-g.start)/systime.PowerGroup]
}

// foretell lets 14 long code chips, the last of the last group but one before
// the frame, choose one of every two groups for each rate from the rate above.
func (g *gating) foretell(start systime.Chips) {
	const chips = 14
	code := longcode.NewGenerator(longcode.StateAt(start-systime.PowerGroup-chips), g.channel.Mask)
	choices := code.Next()
	var groups [frameGroups]int
	for i := range groups {
		groups[i], g.lowest[i] = i, traffic.Full
	}
	for rate, kept := traffic.Half, frameGroups/2; rate >= traffic.Eighth; rate, kept = rate-1, kept/2 {
		for i := range kept {
			groups[i] = groups[2*i+int(choices>>63)]
			g.lowest[groups[i]], choices = rate, choices<<1
		}
	}
	g.start = start
}
