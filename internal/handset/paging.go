package handset

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	duplicateWindow = 2200 * time.Millisecond // T4m
	assignmentWait  = 12 * systime.Second     // T42m

	firstPRevWithExtendedStatus = 4
)

type sequenceKey struct {
	addrType lac.AddrType
	ackReq   bool
	msgSeq   uint8
}

// Paging takes a paging channel message that began at start.
func (p *Phone) Paging(start systime.Chips, octets []byte) {
	if p.loop == nil || p.channel != nil || !p.listensAt(start) {
		return
	}
	pdu, err := lac.DecodePaging(octets, p.cell)
	if err != nil {
		return
	}
	if pdu.Message != nil {
		p.cell.Learn(pdu.Message)
		p.overhead.learn(pdu.Message)
	}
	if !p.overhead.complete() {
		return
	}
	if !p.registered && p.overhead.system.PowerUpReg && !p.config.SkipsRegistration {
		p.register(message.RegPowerUp)
	}
	for _, page := range pdu.Pages {
		if page.Address.Matches(p.id, p.cell) {
			p.answerPage(page)
		}
	}
	if page, ok := pdu.Message.(*message.GeneralPage); ok {
		p.sleepIfDone(start, page)
	}
	for _, directed := range pdu.Directed {
		if directed.Address.Matches(p.id, p.cell) {
			p.receive(directed)
		}
	}
}

func (p *Phone) isDuplicate(key sequenceKey) bool {
	if p.loop.Now().Sub(p.heardSeq[key]) < duplicateWindow {
		return true
	}
	p.heardSeq[key] = p.loop.Now()
	return false
}

func (p *Phone) receive(directed lac.Directed) {
	if p.awaited != nil && directed.ValidAck && directed.AckSeq == p.awaited.msgSeq {
		p.stopProbing()
	}
	var ack *acknowledgement
	if directed.AckReq {
		ack = &acknowledgement{directed.MsgSeq, directed.Address.Type}
	}
	var answer message.Message
	_, isStatusRequest := directed.Message.(*message.StatusRequest)
	switch {
	case isStatusRequest && p.config.Status == IgnoresStatus:
		return
	case !p.isDuplicate(sequenceKey{directed.Address.Type, directed.AckReq, directed.MsgSeq}):
		answer = p.obey(directed.Message)
	}
	if answer == nil && ack != nil && p.channel == nil {
		answer = &message.Order{Code: message.OrderAcknowledgement}
	}
	if answer != nil {
		p.access(attempt{message: answer, ack: ack})
	}
}

// obey acts on a message, and returns its answer if it has one.
func (p *Phone) obey(m message.Message) message.Message {
	switch m := m.(type) {
	case *message.Order:
		if m.Code == message.OrderBaseChallenge {
			return p.confirmSSD(m.AUTHBS)
		}
		p.obeyOrder(m)
		return nil
	case *message.TMSIAssignment:
		p.id.TMSI = m.TMSI
		return &message.TMSIAssignmentCompletion{}
	case *message.ChannelAssignment, *message.ExtendedChannelAssignment, *message.MEIDExtendedChannelAssignment:
		return p.assign(m)
	default:
		return p.obeyAnywhere(message.PagingChannel, m)
	}
}

// obeyAnywhere is obey for the messages that a traffic channel may bring too.
func (p *Phone) obeyAnywhere(on message.Channel, m message.Message) message.Message {
	switch m := m.(type) {
	case *message.StatusRequest:
		return p.status(on, m)
	case *message.AuthenticationChallenge:
		return &message.AuthenticationChallengeResponse{AUTHU: p.memory.ssd.SignUnique(p.id.ESN, p.id.MIN, m.RANDU)}
	case *message.SSDUpdate:
		return p.beginSSDUpdate(m.RANDSSD)
	case *message.DataBurst:
		p.receiveBurst(m)
		return nil
	default:
		return rejection(on, m, message.RejectUnknownType)
	}
}

func (p *Phone) obeyOrder(order *message.Order) {
	switch order.Code {
	case message.OrderRegistration:
		p.obeyRegistrationOrder(order.ORDQ)
	case message.OrderRelease:
		p.upUntil = 0
	case message.OrderReorder, message.OrderIntercept:
		p.upUntil = 0
		p.observe(event.Info, "was refused its call")
	default:
	}
}

func (p *Phone) status(on message.Channel, request *message.StatusRequest) message.Message {
	var records message.Records
	for _, recordType := range request.RecordTypes {
		switch {
		case recordType == message.RecordMEID && !p.id.MEID.IsZero():
			records = append(records, message.MEIDRecord(p.id.MEID))
		case recordType == message.RecordESN:
			records = append(records, message.ESNRecord(p.id.ESN))
		case recordType == message.RecordIMSI:
			records = append(records, message.IMSIRecord(p.id.IMSI))
		case recordType == message.RecordTerminal:
			station := p.station()
			records = append(records, message.TerminalRecord(message.TerminalInfo{
				MobPRev: station.MobPRev, SCM: station.SCM, SlotCycleIndex: station.SlotCycleIndex,
				ServiceOptions: []uint16{uint16(a1.EVRC), uint16(a1.SMS), uint16(a1.Voice13kOldCode)}}))
		}
	}
	switch {
	case p.config.Status == IgnoresStatus:
		return nil
	case p.config.Status == RejectsFirstStatus:
		p.config.Status = AnswersStatus
		return rejection(on, request, message.RejectWrongState)
	case p.config.Status == RejectsStatus || len(records) < len(request.RecordTypes):
		return rejection(on, request, message.RejectNotSupported)
	case on == message.PagingChannel && p.revision() >= firstPRevWithExtendedStatus:
		return &message.ExtendedStatusResponse{Qualifier: request.Qualifier, Records: records}
	default:
		return &message.StatusResponse{Qualifier: request.Qualifier, Records: records}
	}
}

func rejection(on message.Channel, m message.Message, reason uint8) message.Message {
	id, _ := on.ID(m) // it came on that channel
	return &message.Order{Code: message.OrderReject, ORDQ: reason, RejectedType: id}
}

func (p *Phone) answerPage(page lac.Page) {
	addrType := lac.AddrIMSI
	if page.Address.Type == lac.AddrTMSI {
		addrType = lac.AddrTMSI
	}
	if p.rejected || p.off || p.busy() || p.isDuplicate(sequenceKey{addrType, true, page.MsgSeq}) {
		return
	}
	option := a1.Voice8k // what a page implies when it names none
	if page.SDUIncluded {
		option = a1.ServiceOption(page.ServiceOption)
	}
	if !p.supports(option, 0) {
		option = 0
	}
	p.requested = request{option: option}
	p.awaitAssignment(attempt{ack: &acknowledgement{page.MsgSeq, addrType}, message: &message.PageResponse{
		Station: p.station(), RequestMode: message.RequestCDMAOnly, ServiceOption: uint16(option), CHInd: message.ChannelFCH, Radio: p.radio(),
	}})
}
