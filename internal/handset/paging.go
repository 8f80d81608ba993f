package handset

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	duplicateWindow = 2200 * time.Millisecond // T4m
	assignmentWait  = 12 * systime.Second     // T42m

	firstPRevWithExtendedStatus = 4
	serviceOptionDefault        = 1
)

type sequenceKey struct {
	addrType lac.AddrType
	ackReq   bool
	msgSeq   uint8
}

// Paging takes a paging channel message that began at start.
func (p *Phone) Paging(start systime.Chips, octets []byte) {
	if p.loop == nil || !p.listensAt(start) {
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
	if !p.registered && p.overhead.system.PowerUpReg {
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
	if awaited := p.awaited; awaited != nil && directed.ValidAck && directed.AckSeq == awaited.msgSeq {
		p.awaited = nil
		awaited.acked.Put(struct{}{})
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
	if answer == nil && ack != nil {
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
		p.obeyOrder(m)
		return nil
	case *message.StatusRequest:
		return p.status(m)
	case *message.TMSIAssignment:
		p.id.TMSI = m.TMSI
		return &message.TMSIAssignmentCompletion{}
	default:
		return rejection(m, message.RejectUnknownType)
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

func (p *Phone) status(request *message.StatusRequest) message.Message {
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
				MobPRev: station.MobPRev, SCM: station.SCM, SlotCycleIndex: station.SlotCycleIndex}))
		}
	}
	switch {
	case p.config.Status == RejectsStatus || len(records) < len(request.RecordTypes):
		return rejection(request, message.RejectNotSupported)
	case p.revision() >= firstPRevWithExtendedStatus:
		return &message.ExtendedStatusResponse{Qualifier: request.Qualifier, Records: records}
	default:
		return &message.StatusResponse{Qualifier: request.Qualifier, Records: records}
	}
}

func rejection(m message.Message, reason uint8) message.Message {
	id, _ := message.PagingChannel.ID(m) // it came on that channel
	return &message.Order{Code: message.OrderReject, ORDQ: reason, RejectedType: id}
}

func (p *Phone) answerPage(page lac.Page) {
	addrType := lac.AddrIMSI
	if page.Address.Type == lac.AddrTMSI {
		addrType = lac.AddrTMSI
	}
	if p.rejected || p.off || p.now() < p.upUntil || p.isDuplicate(sequenceKey{addrType, true, page.MsgSeq}) {
		return
	}
	response := &message.PageResponse{Station: p.station(), RequestMode: message.RequestCDMAOnly, ServiceOption: serviceOptionDefault}
	if page.SDUIncluded {
		response.ServiceOption = page.ServiceOption
	}
	p.upUntil = p.now() + assignmentWait
	p.access(attempt{message: response, ack: &acknowledgement{page.MsgSeq, addrType}})
}
