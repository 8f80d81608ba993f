package tch

import (
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	// maxNotices is how many tones and bursts of keys may wait their turn. More are dropped.
	maxNotices   = 256
	maxBurstKeys = 32

	dtmfOn150ms, dtmfOff100ms = 1, 1

	numberInternational, planE164, networkProvided = 1, 1, 3
)

// Digits implements a1.Call.
func (ch *Channel) Digits() string { return ch.digits }

// Stats implements a1.Call.
func (ch *Channel) Stats() a1.CallStats {
	stats := ch.stats
	stats.ForwardGainDB = ch.power.gainDB
	return stats
}

// Speak implements a1.Call.
func (ch *Channel) Speak(packet a1.Packet) {
	if ch.state != connected {
		return
	}
	if len(ch.speech) == maxSpeechQueue {
		ch.speech = slices.Delete(ch.speech, 0, 1)
	}
	var primary mux.Packet
	if packet.Rate <= a1.Full {
		primary = mux.Packet{Rate: traffic.Rate(packet.Rate), Bits: packet.Bits}
	}
	ch.speech = append(ch.speech, primary)
}

// Ring implements a1.Call.
func (ch *Channel) Ring(t *task.Task, caller string) error {
	alert := signal(message.SignalTypeIS54B, message.RingLong)
	if number, international := strings.CutPrefix(caller, "+"); number != "" {
		info := &message.CallingNumberInfo{NumberPlan: planE164, SI: networkProvided, Number: number}
		if international {
			info.NumberType = numberInternational
		}
		alert.Records = append(alert.Records, message.Record{Type: message.RecordCallingNumber, Info: info})
	}
	_, err := ch.Ask(t, alert, nil)
	return err
}

// Play implements a1.Call.
func (ch *Channel) Play(tone a1.Tone) {
	code := uint8(message.TonesOff)
	switch tone {
	case a1.Ringback:
		code = message.ToneRingback
	case a1.BusyTone:
		code = message.ToneBusy
	case a1.ReorderTone:
		code = message.ToneReorder
	}
	ch.notify(signal(message.SignalTypeTone, code))
}

func signal(signalType, code uint8) *message.AlertWithInformation {
	return &message.AlertWithInformation{Records: message.Records{
		{Type: message.RecordSignal, Info: &message.SignalInfo{SignalType: signalType, Signal: code}},
	}}
}

// SendDigits implements a1.Call. It leaves out what is no key.
func (ch *Channel) SendDigits(keys string) {
	for burst := range slices.Chunk(keysIn(keys), maxBurstKeys) {
		ch.notify(&message.SendBurstDTMF{OnLength: dtmfOn150ms, OffLength: dtmfOff100ms, Digits: string(burst)})
	}
}

func keysIn(text string) []byte {
	return slices.DeleteFunc([]byte(text), func(key byte) bool {
		_, ok := message.DTMFCode(key)
		return !ok
	})
}

// notify sends messages one at a time, since a retry could otherwise change their order.
func (ch *Channel) notify(m message.Message) {
	if ch.state != connected || len(ch.notices) >= maxNotices {
		return
	}
	if ch.notices = append(ch.notices, m); len(ch.notices) == 1 {
		ch.sendNotice()
	}
}

func (ch *Channel) sendNotice() {
	next := func() {
		if ch.notices = ch.notices[1:]; len(ch.notices) > 0 && ch.state == connected {
			ch.sendNotice()
		}
	}
	if ch.send(ch.notices[0], next) != nil {
		next()
	}
}

// act deals with what a handset sends unasked.
func (ch *Channel) act(m message.Message) {
	party := ch.config.Party
	switch m := m.(type) {
	case *message.Order:
		ch.obey(m)
	case *message.OriginationContinuation:
		if ch.moreDigits {
			ch.digits, ch.moreDigits = ch.digits+m.Digits, false
		}
	case *message.SendBurstDTMF:
		for _, key := range keysIn(m.Digits) {
			ch.tellParty(func() { party.Digit(key) })
		}
	case *message.DataBurst:
		if IsShortMessage(m) {
			ch.tellParty(func() { party.Burst(m.Data) })
		}
	case *message.PowerMeasurementReport:
		if ch.state == connected && ch.config.Plan.RC != traffic.RC2 { // whose erasure bits have told of the same frames
			ch.forwardErrors(int(m.ErrorsDetected), int(m.PwrMeasFrames))
		}
	case *message.ServiceRequest:
		if m.Purpose == message.PurposePropose {
			ch.notify(&message.ServiceResponse{ServReqSeq: m.ServReqSeq, Purpose: message.PurposeReject})
		}
	}
}

// IsShortMessage reports whether a burst holds the whole of a short message's transport layer.
func IsShortMessage(m *message.DataBurst) bool {
	return m.BurstType == message.BurstSMS && m.NumMsgs <= 1
}

func (ch *Channel) obey(order *message.Order) {
	switch party := ch.config.Party; order.Code {
	case message.OrderRelease:
		ch.releasedByHandset(order.ORDQ)
	case message.OrderConnect:
		ch.tellParty(party.Answered)
	case message.OrderContinuousDTMF:
		if key, ok := message.DTMFKey(order.ORDQ); ok {
			ch.tellParty(func() { party.Digit(key) })
		}
	case message.OrderLongCodeTransition:
		if order.ORDQ == message.LongCodePrivate && !ch.Ending() {
			_ = ch.send(&message.Order{Code: message.OrderLongCodeTransition, ORDQ: message.LongCodePublic}, nil) // if the link is full, it stays public unanswered
		}
	case message.OrderServiceOptionRequest:
		answer := &message.Order{Code: message.OrderServiceOptionResponse}
		if order.ServiceOption == uint16(ch.config.Plan.Option) {
			answer.ServiceOption = order.ServiceOption
		}
		ch.notify(answer)
	}
}

// tellParty holds back what comes before the switch has been given the call.
func (ch *Channel) tellParty(tell func()) {
	switch {
	case ch.state == connected && len(ch.early) == 0:
		tell()
	case !ch.Ending() && len(ch.early) < maxNotices:
		ch.early = append(ch.early, tell)
	}
}

func (ch *Channel) tellEarly() {
	for _, tell := range ch.early {
		if ch.state == connected {
			tell()
		}
	}
	ch.early = nil
}
