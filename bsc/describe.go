package bsc

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"math"
	"strings"

	"github.com/cdma1x/cdma1x/bsc/internal/pch"
	"github.com/cdma1x/cdma1x/bsc/internal/tch"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/mac/fch"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
)

func (c *Controller) reportAccess(h *handset, pdu *lac.AccessPDU, capsule access.Capsule, repeat bool) {
	text := describe(pdu.Message, message.AccessChannel)
	if station, ok := message.StationOf(pdu.Message); repeat {
		text += ", repeated"
	} else if ok {
		sent := pdu.MSID.Identity(c.cell)
		text += fmt.Sprintf(", %s, P_REV %d", describeEquipment(sent), station.MobPRev)
		if station.HasMEID() && sent.MEID.IsZero() {
			text += ", has an MEID"
		}
		text += fmt.Sprintf(" [%.1f chips, %+.0f Hz, %.1f dB]", capsule.DelayChips, round(capsule.FreqHz, 1), capsule.EbN0dB)
	}
	c.emit(h, event.Event{
		Kind: event.Signalled, Level: levelOf(pdu.Message), Node: event.Handset, Text: text,
		Message: &event.Message{To: event.BSC, Name: pdu.Message.Name(), Protocol: "access", Hex: hex.EncodeToString(capsule.Message)},
		Values: map[string]float64{
			"delay_chips": round(capsule.DelayChips, 100), "freq_hz": round(capsule.FreqHz, 1), "ebn0_db": round(capsule.EbN0dB, 10),
		},
	})
}

// round adds 0 so that nothing is shown as -0.
func round(value, stepsPerUnit float64) float64 {
	return math.Round(value*stepsPerUnit)/stepsPerUnit + 0
}

func (c *Controller) reportSent(out *outgoing, sent *pch.Sent) {
	h, m := out.to, cmp.Or[message.Message](out.message, &message.GeneralPage{})
	e := event.Event{
		Kind: event.Signalled, Level: levelOf(m), Text: describe(m, message.PagingChannel),
		Message: &event.Message{To: event.Handset, Name: m.Name(), Protocol: "paging", Hex: hex.EncodeToString(sent.Octets)},
		Values:  map[string]float64{"slot_num": float64(sent.Start.SlotNum())},
	}
	if out.item.NextSlot != nil && h.Slotted && !out.pagedAwake {
		e.Text += fmt.Sprintf(" in slot %d, when the handset wakes (PGSLOT %d, every %d slots)",
			sent.Start.SlotNum(), h.MIN.PGSLOT(), 16<<h.SlotCycleIndex)
		e.Values["pgslot"] = float64(h.MIN.PGSLOT())
	}
	c.emit(h, e)
}

func levelOf(m message.Message) event.Level {
	switch {
	case isBareAck(m), is[*message.PowerMeasurementReport](m), is[*message.PilotStrengthMeasurement](m):
		return event.Detail
	case tch.OrderIn(m, message.OrderReject) != nil:
		return event.Warning
	}
	return event.Info
}

func (c *Controller) reportSignal(h *handset, s fch.Signal, channel message.Channel) {
	e := event.Event{
		Kind: event.Signalled, Level: levelOf(s.Message), Text: describe(s.Message, channel),
		Message: &event.Message{To: event.Handset, Name: s.Message.Name(), Protocol: channel.String(), Hex: hex.EncodeToString(s.Octets)},
	}
	if channel == message.ReverseTrafficChannel {
		e.Node, e.Message.To = event.Handset, event.BSC
	}
	if s.Repeat {
		e.Text += ", repeated"
	}
	if c.emit(h, e); s.Unread && !s.Repeat {
		c.emit(h, unreadEvent(s.Octets, whyUnread(s.Message)))
	}
}

func unreadEvent(octets []byte, why string) event.Event {
	return event.Event{Kind: eventUnread, Text: "not all of " + hex.EncodeToString(octets) + " is understood", Reason: why}
}

func describe(m message.Message, channel message.Channel) string {
	switch m := m.(type) {
	case *message.Order:
		if m.Code == message.OrderReject {
			return fmt.Sprintf("Order: %s of the %s Message", m.Describe(channel), channel.Opposite().New(m.RejectedType).Name())
		}
		return "Order: " + m.Describe(channel)
	case *message.ChannelAssignment:
		return fmt.Sprintf("%s to Walsh code %d", m.Name(), m.CodeChan)
	case *message.ExtendedChannelAssignment:
		if len(m.Pilots) > 0 {
			return fmt.Sprintf("%s to Walsh code %d, RC%d", m.Name(), m.Pilots[0].CodeChan, m.ForRC)
		}
	case *message.MEIDExtendedChannelAssignment:
		return "MEID " + describe(&m.ExtendedChannelAssignment, channel)
	case *message.ServiceConnect:
		return fmt.Sprintf("%s (option %d)", m.Name(), m.Configuration.Option())
	case *message.ServiceRequest:
		return m.Name() + describeProposal(m)
	case *message.ServiceResponse:
		return m.Name() + describeProposal((*message.ServiceRequest)(m))
	case *message.AlertWithInformation:
		return m.Name() + describeAlert(m.Records)
	case *message.PowerMeasurementReport:
		return fmt.Sprintf("%s: %d bad frames in %d", m.Name(), m.ErrorsDetected, m.PwrMeasFrames)
	case *message.Registration:
		return fmt.Sprintf("Registration (%s)", m.RegType)
	case *message.DataBurst:
		return m.Name() + describeBurst(m)
	case *message.Origination:
		return "Origination to " + cmp.Or(m.Digits, "no number")
	case *message.StatusRequest:
		return "Status Request for the " + describeRecords(m.RecordTypes)
	case *message.Unknown:
		return fmt.Sprintf("%s (MSG_TYPE %d)", m.Name(), m.Type)
	}
	if told := message.RecordsOf(m).Identity(); told != (ident.Identity{}) {
		return m.Name() + ", " + describeEquipment(told)
	}
	return m.Name()
}

func describeProposal(m *message.ServiceRequest) string {
	if m.Purpose == message.PurposePropose {
		return fmt.Sprintf(" (propose option %d)", m.Configuration.Option())
	}
	return " (" + m.Purpose.String() + ")"
}

func describeBurst(m *message.DataBurst) string {
	if m.BurstType != message.BurstSMS {
		return fmt.Sprintf(" (BURST_TYPE %d)", m.BurstType)
	}
	if transport, err := sms.DecodeTransport(m.Data); err == nil && transport.Type == sms.Acknowledge {
		return " (SMS acknowledge)"
	}
	return " (SMS)"
}

func describeAlert(records message.Records) string {
	signal, _ := records.Find(message.RecordSignal).(*message.SignalInfo)
	switch caller, _ := records.Find(message.RecordCallingNumber).(*message.CallingNumberInfo); {
	case signal == nil:
		return ""
	case caller != nil:
		return " (ring, from " + caller.Number + ")"
	case signal.SignalType != message.SignalTypeTone:
		return " (ring)"
	}
	return map[uint8]string{
		message.ToneRingback: " (ringback)", message.ToneBusy: " (busy tone)", message.ToneReorder: " (reorder tone)", message.TonesOff: " (tones off)",
	}[signal.Signal]
}

func describeRecords(types []message.RecordType) string {
	names := make([]string, len(types))
	for i, recordType := range types {
		names[i] = recordType.Describe(message.AccessChannel)
	}
	return strings.Join(names, ", ")
}

// describeEquipment names the parts of id other than the IMSI, unless that is all there is.
func describeEquipment(id ident.Identity) string {
	var parts []string
	if !id.TMSI.IsZero() {
		parts = append(parts, "TMSI "+id.TMSI.String())
	}
	if !id.ESN.IsZero() {
		parts = append(parts, nameESN(id.ESN))
	}
	if !id.MEID.IsZero() {
		parts = append(parts, "MEID "+id.MEID.String())
	}
	return cmp.Or(strings.Join(parts, ", "), "IMSI "+cmp.Or(id.IMSI.String(), id.MIN.String()))
}

func nameESN(esn ident.ESN) string {
	if esn.IsPseudo() {
		return "pESN " + esn.String()
	}
	return "ESN " + esn.String()
}

func whyUnread(m message.Message) string {
	if unknown, ok := m.(*message.Unknown); ok {
		return cmp.Or(unknown.Fault, "its type is unknown")
	}
	return "it has fields of a later revision, or records that are unknown"
}
