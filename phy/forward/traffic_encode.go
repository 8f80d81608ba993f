package forward

import (
	"fmt"
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/phy/walsh"
)

const (
	// MaxTraffic is how many traffic channels fit beside pilot, sync and one paging channel.
	MaxTraffic = walsh.Length - 3

	// trafficPower is what the common channels leave of a full load. The test
	// model of C.S0010 shares it among six calls.
	trafficPower = 1 - CommonPower
	usualPower   = trafficPower / 6
)

var longCodeEpoch = longcode.StateAt(0)

// TrafficSource supplies what a traffic channel sends. Like a [Source], it is
// asked when the samples reach one Walsh symbol before the thing asked for.
type TrafficSource interface {
	// TrafficFrame returns a frame. For an erasure, only its power control bits are sent.
	TrafficFrame(start systime.Chips) traffic.Frame
	// PowerControl returns the bit of the power control group that starts at group.
	PowerControl(group systime.Chips) PowerCommand
}

// Traffic is the transmitter of one forward fundamental channel. Any goroutine
// may make it; once opened it belongs to that of its [Modulator].
type Traffic struct {
	config       TrafficConfig
	source       TrafficSource
	encoder      *traffic.Encoder
	power        float64 // at full rate, as a share of a full load
	commandPower float64 // against that

	start   systime.Chips // of frame
	frame   traffic.Frame
	symbols [maxTrafficSymbols]byte

	code             groupCode
	first            int     // the group's first code symbol
	data, subchannel float32 // amplitudes in this group
	command          PowerCommand
}

// NewTraffic returns a channel at the usual level, which at full rate is 9.4% of a full load.
func NewTraffic(config TrafficConfig, source TrafficSource) (*Traffic, error) {
	config, err := config.complete()
	if err != nil {
		return nil, err
	}
	return &Traffic{
		config: config, source: source, encoder: traffic.NewEncoder(config.RC, traffic.Forward),
		start: never, code: groupCode{start: never},
		power: usualPower, commandPower: math.Pow(10, config.SubchannelGainDB/10),
	}, nil
}

// SetGainDB sets the power against the usual level, from the next power control
// group on. -Inf mutes the channel, and so does NaN.
func (c *Traffic) SetGainDB(gainDB float64) {
	const dB = math.Ln10 / 10
	if c.power = min(1, usualPower*math.Exp(dB*gainDB)); math.IsNaN(c.power) {
		c.power = 0
	}
}

// Open adds a channel within two power control groups, and allocates nothing.
// It refuses one whose Walsh code is in use.
//
// While the channels together ask for more than the common channels leave of a
// full load, all are lowered alike. The common channels never change.
func (m *Modulator) Open(channel *Traffic) error {
	code := channel.config.Walsh
	if code == m.config.PCN || slices.ContainsFunc(m.traffic, func(c *Traffic) bool { return c.config.Walsh == code }) {
		return fmt.Errorf("code channel %d is in use", code)
	}
	channel.code.start = never
	m.traffic = append(m.traffic, channel)
	return nil
}

// Close removes a channel, if it is open.
func (m *Modulator) Close(channel *Traffic) {
	i := slices.Index(m.traffic, channel)
	if i < 0 {
		return
	}
	m.traffic = slices.Delete(m.traffic, i, i+1)
	for at := channel.config.Walsh; at < groupChips; at += walsh.Length {
		m.codes[0][at], m.codes[1][at] = 0, 0
	}
}

// beginTrafficGroup readies every channel for a group, and shares out the power.
func (m *Modulator) beginTrafficGroup(group systime.Chips) {
	var asked float64
	for _, c := range m.traffic {
		asked += c.begin(group)
	}
	granted := trafficPower / max(asked, trafficPower)
	for _, c := range m.traffic {
		// Spreading doubles the power, and the arms share it.
		power := granted * c.power / float64(2*c.config.arms())
		c.data, c.subchannel = float32(math.Sqrt(power*c.config.dataPower(c.frame.Rate))), float32(math.Sqrt(power*c.commandPower))
	}
}

// begin returns the mean power that the channel asks for in the group.
func (c *Traffic) begin(group systime.Chips) float64 {
	if start := c.config.FrameStart(group); start != c.start {
		c.start, c.frame = start, c.source.TrafficFrame(start)
		c.frame.ErasureIndicator = false // the forward link's leading bit is 0
		if c.frame.Rate > traffic.Full {
			c.frame.Rate = traffic.Erased
		}
		if c.frame.Rate != traffic.Erased {
			c.encoder.Encode(c.symbols[:pagingSymbols*c.config.arms()], &c.frame)
		}
	}
	c.code.moveTo(group, longCodeEpoch, c.config.Channel)
	c.first = int((group-c.start)/systime.WalshSymbol) * c.config.arms()
	punctured := float64(c.config.commandSymbols()) / float64(groupSymbols)
	return c.power * (punctured*c.commandPower + (1-punctured)*c.config.dataPower(c.frame.Rate))
}

// symbol returns the amplitudes of the standard's I and Q arms in Walsh symbol n of the group.
func (c *Traffic) symbol(n int) (i, q float32) {
	both := c.config.RC == traffic.RC3
	if into := n - c.code.position; into >= 0 && into < c.config.commandSymbols() {
		if into == 0 {
			c.command = c.source.PowerControl(c.code.start)
		}
		if i = c.subchannel; c.command != Raise {
			i = -i
		}
		if both {
			q = i
		}
		return i, q
	}
	scrambling := c.code.scrambling[n]
	if !both {
		return c.data * level(c.symbols[c.first+n]^scrambling[0]), 0
	}
	return c.data * level(c.symbols[c.first+2*n]^scrambling[0]), c.data * level(c.symbols[c.first+2*n+1]^scrambling[1])
}

// level returns +1 for a 0 and -1 for a 1.
func level(bit byte) float32 { return 1 - 2*float32(bit) }
