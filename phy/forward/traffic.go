package forward

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/phy/walsh"
)

// TrafficConfig describes a forward fundamental channel.
type TrafficConfig struct {
	traffic.Channel
	// SubchannelGainDB is how far RC3's power control bits lie above its full-rate
	// data: a quarter of FPC_SUBCHAN_GAIN. RC1 and RC2 ignore it.
	SubchannelGainDB float64
}

// PowerCommand is a power control bit, as the way in which it moves the handset's power.
type PowerCommand int8

// The commands. There is none that holds the power.
const (
	Raise PowerCommand = 1
	Lower PowerCommand = -1
)

const (
	groupSymbols        = groupChips / symbolChips
	maxTrafficSymbols   = 2 * pagingSymbols
	maxSubchannelGainDB = 31.0 / 4
)

// complete checks the ranges, and clears what the radio configuration ignores.
func (c TrafficConfig) complete() (TrafficConfig, error) {
	if c.RC != traffic.RC3 {
		c.SubchannelGainDB = 0
	}
	switch {
	case c.Walsh < 2 || c.Walsh >= walsh.Length || c.Walsh == walsh.Sync:
		return c, fmt.Errorf("code channel %d cannot carry traffic (valid: 2-31, 33-63)", c.Walsh)
	case !(c.SubchannelGainDB >= 0 && c.SubchannelGainDB <= maxSubchannelGainDB):
		return c, fmt.Errorf("a power control subchannel gain of %v dB is not valid (valid: 0-%v)", c.SubchannelGainDB, maxSubchannelGainDB)
	}
	return c, c.Validate()
}

// arms returns how many code symbols a Walsh symbol carries: RC3 has one on I and one on Q.
func (c *TrafficConfig) arms() int {
	if c.RC == traffic.RC3 {
		return 2
	}
	return 1
}

// commandSymbols returns how many Walsh symbols a power control bit replaces.
func (c *TrafficConfig) commandSymbols() int {
	if c.RC == traffic.RC2 {
		return 1
	}
	return 2
}

// dataPower returns the power of a frame's data symbols against those at full rate.
func (c *TrafficConfig) dataPower(rate traffic.Rate) float64 {
	if c.RC == traffic.RC3 {
		return [...]float64{0, 5.0 / 32, 9.0 / 32, 0.5, 1}[rate]
	}
	return [...]float64{0, 0.125, 0.25, 0.5, 1}[rate]
}

// groupCode is what the long code does to one power control group.
type groupCode struct {
	scrambling [groupSymbols][2]byte // of each Walsh symbol's I and Q
	position   int                   // the first Walsh symbol of the power control bit

	start     systime.Chips
	generator longcode.Generator
	recent    [4]uint64 // the last 256 chips, the newest word first
}

// moveTo steps to the next group or jumps to any other. epoch is the long code's register at time 0.
func (g *groupCode) moveTo(start systime.Chips, epoch longcode.State, channel traffic.Channel) {
	if start != g.start+systime.PowerGroup {
		g.generator = longcode.NewGenerator(epoch.Advance(start-systime.Chips(len(g.recent)*symbolChips)), channel.Mask)
		for range g.recent {
			g.step()
		}
	}
	g.start = start

	// The position comes from chips of the group before, the latest being its top bit.
	spacing := symbolChips
	if channel.RC == traffic.RC3 {
		spacing /= 2
	}
	g.position = 0
	for back := spacing - 1; back < 4*spacing; back += spacing {
		g.position = g.position<<1 | int(g.recent[back/symbolChips]>>(back%symbolChips)&1)
	}
	for i := range g.scrambling {
		g.step()
		// I takes the symbol's first chip, and Q the chip before that.
		g.scrambling[i] = [2]byte{byte(g.recent[0] >> 63), byte(g.recent[1] & 1)}
	}
}

func (g *groupCode) step() {
	g.recent = [4]uint64{g.generator.Next(), g.recent[0], g.recent[1], g.recent[2]}
}
