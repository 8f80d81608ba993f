package explain

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
)

func (m *Message) summarise(bodies []message.Message) string {
	var details, handsets []string
	for _, body := range bodies {
		details = append(details, detailsOf(body, m.channel)...)
	}
	for _, id := range m.Identities {
		handsets = append(handsets, Handset(id))
	}
	summary := m.Name
	if len(details) > 0 {
		summary += " (" + strings.Join(details, ", ") + ")"
	}
	if len(handsets) > 0 {
		summary += ": " + strings.Join(handsets, "; ")
	}
	return summary
}

func detailsOf(body message.Message, channel message.Channel) []string {
	var details []string
	add := func(format string, args ...any) { details = append(details, fmt.Sprintf(format, args...)) }
	switch body := body.(type) {
	case *message.Sync:
		add("SID %d, NID %d, PILOT_PN %d, P_REV %d", body.SID, body.NID, body.PilotPN, body.PRev)
	case *message.SystemParameters:
		add("SID %d, NID %d, BASE_ID %d", body.SID, body.NID, body.BaseID)
	case *message.ExtendedSystemParameters:
		add("MCC %s, IMSI_11_12 %s", body.MCC, body.IMSI1112)
	case *message.Order:
		add("%s", body.Describe(channel))
	case *message.Registration:
		add("%s", body.RegType)
	case *message.Origination:
		add("dials %s", strconv.QuoteToASCII(body.Digits))
	case *message.PageResponse:
		add("service option %d", body.ServiceOption)
	case *message.OriginationContinuation:
		add("dials %s", strconv.QuoteToASCII(body.Digits))
	case *message.SendBurstDTMF:
		add("keys %s", body.Digits)
	case *message.ChannelAssignment:
		add("mode %03b", body.Mode)
	case *message.ServiceConnect:
		add("service option %d", body.Configuration.Option())
	case *message.ServiceRequest:
		add("%s", body.Purpose)
	case *message.ServiceResponse:
		add("%s", body.Purpose)
	case *message.PowerMeasurementReport:
		add("%d bad frames in %d", body.ErrorsDetected, body.PwrMeasFrames)
	case *message.StatusRequest:
		for _, wanted := range body.RecordTypes {
			add("%s", wanted.Describe(message.AccessChannel))
		}
	case *message.Unknown:
		if body.Fault != "" {
			add("malformed")
		} else {
			add("MSG_TYPE %d, not decoded", body.Type)
		}
	}
	for _, record := range message.RecordsOf(body) {
		add("%s", record.Type.Describe(channel))
	}
	return details
}

// Handset names each identity in id, such as "IMSI 001010000000001, pESN 8016B128".
func Handset(id ident.Identity) string {
	var parts []string
	add := func(name string, value fmt.Stringer) {
		if text := value.String(); text != "" {
			parts = append(parts, name+" "+text)
		}
	}
	add("IMSI", id.IMSI)
	if id.IMSI.IsZero() {
		add("IMSI_S", id.MIN)
	}
	if id.ESN.IsPseudo() {
		add("pESN", id.ESN)
	} else {
		add("ESN", id.ESN)
	}
	add("MEID", id.MEID)
	add("TMSI", id.TMSI)
	return strings.Join(parts, ", ")
}
