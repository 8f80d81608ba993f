package tch

import (
	"cmp"
	"fmt"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/band"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// MaxPRev is the highest revision whose traffic channel signalling is known.
const MaxPRev = 6

// SubchannelGainDB is FPC_SUBCHAN_GAIN for RC3.
const SubchannelGainDB = 3

// Wish is what an Origination or a Page Response asks for.
type Wish struct {
	Summoned   bool
	Asked      a1.ServiceOption
	Digits     string
	MoreDigits bool
	SRID       uint8
	Radio      message.Radio
}

// Cell is what an assignment says of the cell.
type Cell struct {
	PRev             uint8
	BandClass        band.Class
	Channel, PilotPN uint16
}

// Plan is how a handset gets from its wish to a connected service option.
type Plan struct {
	Wish
	Option     a1.ServiceOption
	RC         traffic.RC
	AutoAnswer bool
	PRevInUse  uint8
	// ByOrders is for a handset from before TSB74, which has only RC1, and orders for options and status.
	ByOrders bool
	cell     Cell
}

// Check fails for a cell that cannot carry calls.
func (c Cell) Check() error {
	if c.PRev > MaxPRev {
		return fmt.Errorf("calls need a cell that announces P_REV %d or lower, and this one announces %d", MaxPRev, c.PRev)
	}
	return nil
}

// NewPlan chooses the radio configuration, or says why none will do.
func NewPlan(cell Cell, mobPRev uint8, wish Wish, setup a1.Setup) (Plan, error) {
	p := Plan{
		Wish: wish, Option: cmp.Or(setup.Option, wish.Asked), RC: traffic.RC(setup.RC),
		AutoAnswer: setup.AutoAnswer && wish.Summoned, PRevInUse: min(cell.PRev, mobPRev), cell: cell,
	}
	p.ByOrders = p.PRevInUse < 3 && cell.BandClass == band.Cellular
	switch {
	case p.RC != 0:
	case p.Option.RateSet2():
		p.RC = traffic.RC2
	case p.supports(traffic.RC3) && (wish.Radio.FCH.Supported || wish.Radio.EnhancedRC):
		p.RC = traffic.RC3
	default:
		p.RC = traffic.RC1
	}
	switch {
	case p.RC > traffic.RC3:
		return p, fmt.Errorf("there is no RC%d here: use 1, 2 or 3", p.RC)
	case p.Option != a1.LoopbackAnyRC && p.Option.RateSet2() != (p.RC == traffic.RC2):
		return p, fmt.Errorf("service option %d does not fit RC%d", p.Option, p.RC)
	case !p.supports(p.RC):
		return p, fmt.Errorf("service option %d was to use RC%d, which the handset does not have at P_REV %d", p.Option, p.RC, p.PRevInUse)
	}
	return p, cell.Check()
}

func (p *Plan) supports(rc traffic.RC) bool {
	switch fch := p.Radio.FCH; {
	case p.ByOrders:
		return rc == traffic.RC1
	case p.PRevInUse < 6:
		return rc != traffic.RC3
	case fch.Supported:
		return fch.Forward.Has(int(rc)) && fch.Reverse.Has(int(rc))
	}
	return true
}

// Assignment returns the message that sends the handset to the channel. With
// byIMSI it is the one that makes the mask from IMSI_M.
func (p *Plan) Assignment(channel traffic.Channel, byIMSI bool) message.Message {
	carrier := message.Carrier{FreqIncl: true, BandClass: uint8(p.cell.BandClass), CDMAFreq: p.cell.Channel}
	defaultConfig := [...]uint8{traffic.RC1: message.DefaultRC1, traffic.RC2: message.DefaultRC2, traffic.RC3: message.DefaultAsStated}[p.RC]
	if p.PRevInUse < 6 {
		m := &message.ChannelAssignment{CodeChan: uint8(channel.Walsh), FrameOffset: uint8(channel.FrameOffset)}
		if p.ByOrders {
			return m
		}
		m.Mode, m.Carrier, m.BypassAlertAnswer, m.DefaultConfig = message.AssignExtendedTraffic, carrier, p.AutoAnswer, defaultConfig
		// In any mode but GrantDefaultConfig, the option that was asked for decides the rate set.
		if p.Asked == p.Option && p.Option != a1.LoopbackAnyRC {
			m.GrantedMode = message.GrantAndWait
		}
		return m
	}
	// The gains and set points are ones on which real handsets are known to make calls.
	m := message.ExtendedChannelAssignment{
		Mode: message.AssignExtendedTraffic, Carrier: carrier, BypassAlertAnswer: p.AutoAnswer,
		GrantedMode: message.GrantAndWait, DefaultConfig: defaultConfig, ForRC: uint8(p.RC), RevRC: uint8(p.RC),
		FrameOffset: uint8(channel.FrameOffset), Pilots: []message.AssignedPilot{{PilotPN: p.cell.PilotPN, CodeChan: uint16(channel.Walsh)}},
		FPCSubchanGain: 4 * SubchannelGainDB, FPCInitSetpt: 32, FPCMaxSetpt: 80, FPCFER: 2,
	}
	if p.RC != traffic.RC3 {
		m.RLGainAdj = 3
	}
	if byIMSI {
		return &message.MEIDExtendedChannelAssignment{ExtendedChannelAssignment: m, PLCMTypeIncl: true, PLCMType: message.PLCMFromIMSIM}
	}
	return &m
}

func (p *Plan) configuration() message.ServiceConfiguration {
	configuration := message.NewServiceConfiguration(uint16(p.Option), uint8(p.RC))
	configuration.Connections[0].SRID = cmp.Or(p.SRID, 1)
	return configuration
}

func (p *Plan) serviceConnect() *message.ServiceConnect {
	m := &message.ServiceConnect{Configuration: p.configuration()}
	switch {
	case p.RC == traffic.RC3: // forward power control on this channel: 1%, between 0 and 10 dB
		m.NonNegotiable = []byte{0x84, 0x40, 0x0A, 0x02, 0x00}
	case p.PRevInUse >= 6:
		m.NonNegotiable = []byte{0x00}
	}
	return m
}
