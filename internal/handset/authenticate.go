package handset

import (
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/mac/lac"
)

// Memory is what a handset keeps while it is off. The zero value is a new handset's.
type Memory struct {
	ssd       cave.SSD
	count     uint8
	messageID uint16
}

// ssdUpdate is an SSD that the cell has yet to prove that it shares.
type ssdUpdate struct {
	ssd    cave.SSD
	randbs uint32
}

// sign answers the global challenge, for the messages that must.
func (p *Phone) sign(m message.Message) lac.Security {
	var digits string
	switch m := m.(type) {
	case *message.Registration, *message.PageResponse:
	case *message.Origination:
		digits = m.Digits
	case *message.DataBurst:
		if transport, err := sms.DecodeTransport(m.Data); err == nil && transport.Destination != nil {
			digits = transport.Destination.Digits
		}
	default:
		return lac.Security{}
	}
	parameters := p.overhead.access
	if parameters.Auth != 1 {
		return lac.Security{}
	}
	return lac.Security{
		AuthIncl: true, RANDC: uint8(parameters.RAND >> 24), COUNT: p.memory.count,
		AUTHR: p.memory.ssd.Sign(p.id.ESN, parameters.RAND, cave.AuthData(p.id.MIN, digits)),
	}
}

func (p *Phone) beginSSDUpdate(randssd uint64) message.Message {
	p.update = &ssdUpdate{ssd: p.config.AKey.NewSSD(p.id.ESN, randssd), randbs: p.random.Uint32()}
	return &message.Order{Code: message.OrderBaseChallenge, RANDBS: p.update.randbs}
}

func (p *Phone) confirmSSD(authbs uint32) message.Message {
	update := p.update
	p.update = nil
	if update == nil || authbs != update.ssd.Sign(p.id.ESN, update.randbs, cave.AuthData(p.id.MIN, "")) {
		return &message.Order{Code: message.OrderSSDUpdateResult, ORDQ: message.SSDUpdateRejected}
	}
	p.memory.ssd = update.ssd
	return &message.Order{Code: message.OrderSSDUpdateResult, ORDQ: message.SSDUpdateConfirmed}
}
