package handset

import (
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/fch"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// request is what an Origination or a Page Response asked a channel for.
type request struct {
	option     a1.ServiceOption
	originated bool
	moreDigits string
	autoAnswer bool
}

// assign obeys a channel assignment, or returns why it cannot.
func (p *Phone) assign(m message.Message) message.Message {
	if p.now() >= p.upUntil || p.channel != nil {
		return nil // a late repeat
	}
	tuning := Tuning{Channel: traffic.Channel{Mask: traffic.ESNMask(p.id.ESN.Uint32())}, GainDB: p.probeGainDB}
	asked := p.requested
	switch m := m.(type) {
	case *message.ChannelAssignment:
		tuning.RC, tuning.Walsh, tuning.FrameOffset = traffic.RC1, int(m.CodeChan), int(m.FrameOffset)
		if m.Mode == message.AssignExtendedTraffic {
			tuning.RC, asked.autoAnswer = grantedRC(m.GrantedMode, m.DefaultConfig, asked.option), m.BypassAlertAnswer
		}
	case *message.ExtendedChannelAssignment:
		asked.autoAnswer = p.readExtended(m, &tuning)
	case *message.MEIDExtendedChannelAssignment:
		asked.autoAnswer = p.readExtended(&m.ExtendedChannelAssignment, &tuning)
		switch {
		case p.id.MEID.IsZero():
			return rejection(message.PagingChannel, m, message.RejectUnknownType)
		case m.PLCMType == message.PLCMFromIMSIM:
			tuning.Mask = traffic.IMSIMask(p.id.MIN.IMSIS())
		case m.PLCMType != message.PLCMFromESN:
			return rejection(message.PagingChannel, m, message.RejectPLCMMismatch)
		}
	}
	if tuning.Validate() != nil || tuning.RC == traffic.RC3 && p.config.MobPRev < firstPRevWithRC3 {
		return rejection(message.PagingChannel, m, message.RejectNotSupported)
	}
	p.tune(tuning, asked)
	return nil
}

func (p *Phone) readExtended(m *message.ExtendedChannelAssignment, tuning *Tuning) (autoAnswer bool) {
	if len(m.Pilots) == 0 || m.Pilots[0].PilotPN != p.sync.PilotPN || p.config.MobPRev < firstPRevWithExtendedStatus {
		return false // and the tuning stays invalid
	}
	tuning.Walsh, tuning.FrameOffset = int(m.Pilots[0].CodeChan), int(m.FrameOffset)
	tuning.RC = grantedRC(m.GrantedMode, m.DefaultConfig, p.requested.option)
	if m.Mode == message.AssignExtendedTraffic && (m.GrantedMode != message.GrantDefaultConfig || m.DefaultConfig == message.DefaultAsStated) {
		if tuning.RC = traffic.RC(m.ForRC); m.ForRC != m.RevRC {
			tuning.RC = 0
		}
	}
	tuning.GainDB, tuning.SubchannelGainDB = tuning.GainDB+float64(m.RLGainAdj), float64(m.FPCSubchanGain)/4
	return m.BypassAlertAnswer
}

// grantedRC returns 0 for different configurations in the two directions, which this handset lacks.
func grantedRC(grantedMode, defaultConfig uint8, asked a1.ServiceOption) traffic.RC {
	switch byDefault := grantedMode == message.GrantDefaultConfig; {
	case byDefault && defaultConfig == message.DefaultRC2, !byDefault && asked.RateSet2():
		return traffic.RC2
	case !byDefault || defaultConfig == message.DefaultRC1:
		return traffic.RC1
	default:
		return 0
	}
}

func (p *Phone) tune(tuning Tuning, asked request) {
	p.stopProbing() // an assignment answers the access, acknowledged or not
	p.upUntil = 0
	c := &channel{request: asked, rc: tuning.RC, link: fch.New(fch.Config{RC: tuning.RC, Sends: message.ReverseTrafficChannel, PRevInUse: p.revision()})}
	p.channel = c
	p.modem.Tune(tuning)
	wait := acquisitionWait
	if p.config.MobPRev < firstPRevWithExtendedStatus {
		wait = oldAcquisitionWait
	}
	p.await(c, wait, func() { p.leave("it did not hear the forward channel") })
}
