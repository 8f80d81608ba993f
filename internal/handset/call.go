package handset

import (
	"cmp"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	serviceWait = 5 * time.Second  // T65m
	alertWait   = 5 * time.Second  // T52m
	ringWait    = 65 * time.Second // T53m
	releaseWait = 2 * time.Second  // T55m
	// The answer to the cell's Release Order is on the air by then.
	releaseLinger = 100 * time.Millisecond

	firstPRevWithRC3 = 6
)

// Dial asks for a voice call. It reports false if the handset is busy, or has no cell to ask.
func (p *Phone) Dial(digits string) bool {
	return p.originate(cmp.Or(p.config.VoiceOption, a1.EVRC), digits)
}

func (p *Phone) busy() bool { return p.channel != nil || p.now() < p.upUntil }

func (p *Phone) originate(option a1.ServiceOption, digits string) bool {
	if p.off || !p.overhead.complete() || p.busy() {
		return false
	}
	m := &message.Origination{
		Station: p.station(), RequestMode: message.RequestCDMAOnly, SpecialService: true, ServiceOption: uint16(option), Digits: digits,
		DRS: true, CHInd: message.ChannelFCH, SRID: 1, Radio: p.radio(),
	}
	for len(m.Digits) > 0 && !p.fits(m) {
		m.Digits, m.MoreFields = m.Digits[:len(m.Digits)-1], true
	}
	p.requested = request{option: option, originated: true, moreDigits: digits[len(m.Digits):]}
	p.awaitAssignment(attempt{message: m})
	return true
}

// awaitAssignment sends an Origination or a Page Response, which also counts as a registration.
func (p *Phone) awaitAssignment(a attempt) {
	p.upUntil = p.now() + assignmentWait
	a.done = func(acknowledged bool) {
		if acknowledged && !p.rejected {
			p.registered = true
			p.restartRegistrationTimer()
		}
	}
	p.access(a)
}

func (p *Phone) radio() message.Radio {
	all := message.NewRCMap(1, 2, 3)
	return message.Radio{EnhancedRC: true, ForRCPref: 3, RevRCPref: 3, FCH: message.ChannelSupport{Supported: true, Forward: all, Reverse: all}}
}

// supports reports whether the handset has a service option. With an RC, it must fit that too.
func (p *Phone) supports(option a1.ServiceOption, rc traffic.RC) bool {
	if option == a1.LoopbackAnyRC {
		return p.config.MobPRev >= firstPRevWithRC3
	}
	known := isVoice(option) || isLoopback(option) || option == a1.SMS || option == a1.SMS13k
	return known && (rc == 0 || option.RateSet2() == (rc == traffic.RC2))
}

// InCall reports whether the handset is on a traffic channel.
func (p *Phone) InCall() bool { return p.channel != nil }

// Answer picks up a handset that rings, and reports whether it did ring.
func (p *Phone) Answer() bool {
	c := p.channel
	if c == nil || !c.ringing || c.closing {
		return false
	}
	c.ringing, c.autoAnswer = false, true
	c.step.Stop()
	p.say(c, &message.Order{Code: message.OrderConnect})
	return true
}

// HangUp ends or declines a call, or gives up waiting for one.
func (p *Phone) HangUp() { p.hangUp(0) }

func (p *Phone) hangUp(ordq uint8) {
	switch c := p.channel; {
	case c == nil:
		p.upUntil = 0
	case c.sending != Frames:
		p.leave("")
	case !c.closing:
		c.closing = true
		p.await(c, releaseWait, func() { p.leave("") })
		p.say(c, &message.Order{Code: message.OrderRelease, ORDQ: ordq})
	}
}

// SendDigits presses keys during a call, and reports whether there is one.
func (p *Phone) SendDigits(keys string) bool {
	c := p.channel
	if c == nil || c.connected == 0 {
		return false
	}
	p.say(c, &message.SendBurstDTMF{Digits: keys})
	return true
}

func (p *Phone) obeyOnChannel(c *channel, m message.Message) {
	if order, ok := m.(*message.Order); ok {
		p.obeyOrderOnChannel(c, order)
		return
	}
	if c.sending != Frames || c.closing {
		return
	}
	var answer message.Message
	switch m := m.(type) {
	case *message.ServiceRequest:
		response := &message.ServiceResponse{ServReqSeq: m.ServReqSeq, Purpose: message.PurposeAccept}
		if !p.supports(a1.ServiceOption(m.Configuration.Option()), c.rc) {
			response.Purpose = message.PurposeReject
		}
		c.option, answer = a1.ServiceOption(m.Configuration.Option()), response
	case *message.ServiceConnect:
		// A cell may connect only what the handset has asked for or accepted.
		if option := a1.ServiceOption(m.Configuration.Option()); option != c.option || !p.supports(option, c.rc) {
			answer = rejection(message.ForwardTrafficChannel, m, message.RejectWrongConfiguration)
			break
		}
		p.say(c, &message.ServiceConnectCompletion{ServConSeq: m.ServConSeq})
		p.connect(c)
	case *message.AlertWithInformation:
		p.alert(c, m.Records)
	case *message.SendBurstDTMF:
		p.observe(event.Info, "hears the keys %s", m.Digits)
		p.show(Sign{Kind: Keys, Digits: m.Digits})
	default:
		answer = p.obeyAnywhere(message.ForwardTrafficChannel, m)
	}
	if answer != nil {
		p.say(c, answer)
	}
}

func (p *Phone) obeyOrderOnChannel(c *channel, order *message.Order) {
	option := a1.ServiceOption(order.ServiceOption)
	switch {
	case order.Code == message.OrderRelease:
		if !c.closing {
			_ = c.link.Tell(&message.Order{Code: message.OrderRelease}) // the cell lets go without it too
		}
		c.closing = true
		p.await(c, releaseLinger, func() { p.leave("") })
	case order.Code == message.OrderAcknowledgement && c.sending == Preamble:
		c.sending = Frames
		p.await(c, serviceWait, p.HangUp)
		if c.moreDigits != "" {
			p.say(c, &message.OriginationContinuation{Digits: c.moreDigits})
		}
	case c.sending != Frames || c.closing:
	case order.Code == message.OrderServiceOptionRequest:
		if !p.supports(option, c.rc) {
			option = 0
		}
		p.say(c, &message.Order{Code: message.OrderServiceOptionResponse, ServiceOption: uint16(option)})
		if c.option = option; option != 0 {
			p.connect(c)
		}
	case order.Code == message.OrderServiceOptionResponse && option == c.option && p.supports(option, c.rc):
		p.connect(c)
	case order.Code == message.OrderParameterUpdate:
		p.memory.count = (p.memory.count + 1) % 64
		p.say(c, &message.Order{Code: message.OrderParameterUpdate, ORDQ: order.ORDQ})
	case order.Code == message.OrderStatusRequest:
		if answer, ok := p.status(message.ForwardTrafficChannel, &message.StatusRequest{RecordTypes: []message.RecordType{message.RecordType(order.ORDQ)}}).(*message.StatusResponse); ok {
			p.say(c, &message.Status{Record: answer.Records[0]})
		}
	case order.Code == message.OrderBaseChallenge:
		p.say(c, p.confirmSSD(order.AUTHBS))
	}
}

func (p *Phone) connect(c *channel) {
	c.connected = c.option
	p.observe(event.Detail, "is connected: service option %d, RC%d", c.connected, c.rc)
	c.step.Stop()
	if !c.originated && !c.autoAnswer {
		p.await(c, alertWait, p.HangUp)
	}
	p.outbox.wake()
}

func (p *Phone) alert(c *channel, records message.Records) {
	signal, _ := records.Find(message.RecordSignal).(*message.SignalInfo)
	if signal != nil && signal.SignalType == message.SignalTypeTone {
		p.observe(event.Detail, "plays tone %d", signal.Signal)
	}
	if c.originated || c.autoAnswer || c.ringing {
		return
	}
	c.ringing = true
	p.await(c, ringWait, p.HangUp)
	if !isVoice(c.connected) {
		p.Answer()
		return
	}
	var caller string
	if number, ok := records.Find(message.RecordCallingNumber).(*message.CallingNumberInfo); ok {
		caller = number.Number
	}
	p.observe(event.Info, "rings: a call from %s", cmp.Or(caller, "an unknown number"))
	p.show(Sign{Kind: Ringing, Digits: caller})
	if p.config.AnswerAfter >= 0 {
		p.during(c, p.config.AnswerAfter, func() { p.Answer() })
	}
}
