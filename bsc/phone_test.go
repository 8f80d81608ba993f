package bsc_test

import (
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/fch"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// phone is a scripted handset. It does as it is asked, but for what its script takes over.
type phone struct {
	*bench
	id       ident.Identity
	meid     ident.MEID
	station  message.Station
	radio    message.Radio
	security lac.Security
	script   func(message.Message) (handled bool)

	accessSeq uint8
	deaf      bool            // to the paging channel
	paging    []lac.Directed  // all that was sent to it there
	unacked   *lac.Directed   // which its next access acknowledges
	tuned     traffic.Channel // as it understood its assignment
	link      *fch.Endpoint
	acquired  bool
	mute      bool
	leaving   bool
	erasures  bool // it says that forward frames are bad
	says      mux.Packet
	hears     []mux.Packet

	// The switch's end of its call.
	call     a1.Call
	err      error
	speech   []a1.Packet
	told     []string
	endCause error
}

func (b *bench) phone(imsi string, mobPRev uint8) *phone {
	p := &phone{bench: b, station: message.Station{MobTerm: true, MobPRev: mobPRev, SCM: message.SCM25MHz | message.SCMSlotted}}
	p.id.IMSI = must(ident.ParseIMSI(imsi))
	p.id.MIN, p.id.ESN = p.id.IMSI.MIN(), ident.NewESN(0x12345600+uint32(len(b.phones)))
	if mobPRev >= 6 {
		p.withMEID(0xAF0123450ABCDE + uint64(len(b.phones)))
		p.radio.FCH = message.ChannelSupport{Supported: true, Forward: message.NewRCMap(1, 2, 3, 4), Reverse: message.NewRCMap(1, 2, 3)}
	}
	b.phones = append(b.phones, p)
	return p
}

func (p *phone) withMEID(meid uint64) {
	p.meid, p.station.SCM = ident.NewMEID(meid), p.station.SCM|message.SCMHasMEID
	p.id.ESN = p.meid.PseudoESN()
}

func (p *phone) handset() a1.Handset {
	return a1.Handset{Identity: p.id, MobPRev: p.station.MobPRev, HasMEID: p.station.HasMEID(), Slotted: true}
}

func (p *phone) revision() uint8 { return min(p.station.MobPRev, p.cell.PRev) }

// send uses the channel that the handset is on.
func (p *phone) send(m message.Message) {
	if p.link != nil {
		check(p.link.Send(m, nil))
		return
	}
	pdu := lac.AccessPDU{
		PRevInUse: p.revision(), ARQ: lac.ARQ{MsgSeq: p.accessSeq, AckReq: true}, Message: m, Security: p.security,
		MSID: lac.PreferredMSID(p.id, p.revision(), &message.ExtendedSystemParameters{PrefMSIDType: message.PreferIMSIAndESN, MCC: p.cell.MCC, IMSI1112: p.cell.IMSI1112}),
	}
	if p.unacked != nil {
		pdu.ValidAck, pdu.AckSeq, p.unacked = true, p.unacked.MsgSeq, nil
	}
	p.accessSeq = (p.accessSeq + 1) % 8
	p.bsc.Receive(access.Capsule{
		Message:    must(lac.EncodeAccess(pdu, p.cell)),
		DelayChips: 12.5 + float64(p.id.ESN.ProbeDelayChips(probePNRan)), FreqHz: -80, EbN0dB: 9,
	})
}

func (p *phone) order(code message.OrderCode, ordq uint8) {
	p.send(&message.Order{Code: code, ORDQ: ordq})
}

func (p *phone) reject(m message.Message) {
	channel := message.PagingChannel
	if p.link != nil {
		channel = message.ForwardTrafficChannel
	}
	p.send(&message.Order{Code: message.OrderReject, ORDQ: message.RejectNotSupported, RejectedType: must(channel.ID(m))})
}

func (p *phone) dial(option a1.ServiceOption, digits string) {
	p.send(&message.Origination{
		Station: p.station, SpecialService: true, ServiceOption: uint16(option), Radio: p.radio, SRID: 1,
		Digits: digits[:min(len(digits), 16)], MoreFields: len(digits) > 16,
	})
}

func (p *phone) onPaging(pdu *lac.PagingPDU) {
	for _, page := range pdu.Pages {
		if page.Address.Matches(p.id, p.cell) {
			p.send(&message.PageResponse{Station: p.station, ServiceOption: page.ServiceOption, Radio: p.radio})
		}
	}
	for _, d := range pdu.Directed {
		if !d.Address.Matches(p.id, p.cell) {
			continue
		}
		if p.paging = append(p.paging, d); d.AckReq {
			p.unacked = &d
		}
		p.take(d.Message)
	}
}

func (p *phone) tune(rc traffic.RC, walsh int, frameOffset uint8) {
	p.tuned = traffic.Channel{RC: rc, Walsh: walsh, FrameOffset: int(frameOffset), Mask: traffic.ESNMask(p.id.ESN.Uint32())}
	p.link = fch.New(fch.Config{RC: rc, Sends: message.ReverseTrafficChannel, PRevInUse: p.revision()})
	p.acquired, p.leaving, p.accessSeq = false, false, 0
}

func (p *phone) take(m message.Message) {
	if p.script != nil && p.script(m) {
		return
	}
	switch m := m.(type) {
	case *message.ChannelAssignment:
		p.tune(traffic.RC(1+m.DefaultConfig), int(m.CodeChan), m.FrameOffset)
	case *message.ExtendedChannelAssignment:
		p.tune(traffic.RC(m.ForRC), int(m.Pilots[0].CodeChan), m.FrameOffset)
	case *message.MEIDExtendedChannelAssignment:
		if p.take(&m.ExtendedChannelAssignment); m.PLCMType == message.PLCMFromIMSIM {
			p.tuned.Mask = traffic.IMSIMask(p.id.MIN.IMSIS())
		}
	case *message.ServiceRequest:
		p.send(&message.ServiceResponse{ServReqSeq: m.ServReqSeq})
	case *message.ServiceConnect:
		p.send(&message.ServiceConnectCompletion{ServConSeq: m.ServConSeq})
	case *message.StatusRequest:
		p.send(&message.StatusResponse{Records: message.Records{message.MEIDRecord(p.meid)}})
	case *message.AuthenticationChallenge:
		p.send(&message.AuthenticationChallengeResponse{AUTHU: m.RANDU >> 8})
	case *message.SSDUpdate:
		p.send(&message.Order{Code: message.OrderBaseChallenge, RANDBS: uint32(m.RANDSSD)})
	case *message.DataBurst:
		if p.link == nil {
			p.order(message.OrderAcknowledgement, 0)
		}
	case *message.Order:
		p.obey(m)
	}
}

func (p *phone) obey(m *message.Order) {
	switch m.Code {
	case message.OrderServiceOptionRequest:
		p.send(&message.Order{Code: message.OrderServiceOptionResponse, ServiceOption: m.ServiceOption})
	case message.OrderStatusRequest:
		p.send(&message.Status{Record: message.ESNRecord(p.id.ESN)})
	case message.OrderParameterUpdate:
		p.order(m.Code, m.ORDQ)
	case message.OrderBaseChallenge:
		if m.AUTHBS == goodAUTHBS {
			p.order(message.OrderSSDUpdateResult, message.SSDUpdateConfirmed)
		} else {
			p.order(message.OrderSSDUpdateResult, message.SSDUpdateRejected)
		}
	case message.OrderRelease:
		if p.link != nil && !p.leaving {
			p.hangUp(0)
		}
	}
}

func (p *phone) hangUp(ordq uint8) {
	p.leaving = true
	p.order(message.OrderRelease, ordq)
}

func (p *phone) Speech(packet a1.Packet) { p.speech = append(p.speech, packet) }
func (p *phone) Answered()               { p.told = append(p.told, "answered") }
func (p *phone) Digit(key byte)          { p.told = append(p.told, string(key)) }
func (p *phone) Burst(transport []byte)  { p.told = append(p.told, "burst "+string(transport)) }
func (p *phone) Ended(cause error)       { p.told, p.endCause = append(p.told, "ended"), cause }
