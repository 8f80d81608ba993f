package trial

import (
	_ "embed"
	"maps"
	"math"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// forms says what each field of an event, a message or an observation can hold.
type forms map[string]form

func figures(names ...string) forms {
	f := forms{}
	for _, name := range names {
		f[name] = form{kind: figureForm}
	}
	return f
}

func (f forms) and(more forms) forms {
	all := forms{}
	maps.Copy(all, f)
	maps.Copy(all, more)
	return all
}

var (
	formsOfWords    = forms{"text": {kind: wordsForm}, "reason": {kind: wordsForm}}
	formsOfIdentity = forms{"imsi": {kind: imsiForm}, "imsi_s": {kind: minForm}, "esn": {kind: esnForm}, "meid": {kind: meidForm}}

	callFigures    = figures("call", "service_option")
	channelFigures = figures("walsh", "rc", "frame_offset")
	textFigures    = figures("message_id")
)

// events holds every kind that can come during a trial, with its values.
var events = map[string]forms{
	"registered": figures("mob_p_rev", "pgslot", "slot_cycle_index"), "denied": nil, "detached": nil,
	"meid_missing": nil, "subscriber_mismatch": nil, "min_clash": nil, "esn_clash": nil, "tmsi_assigned": nil,
	"unidentified": nil, "unread_message": nil, "rand_kept": nil,
	"equipment_denied": nil, "equipment_listed": nil, "equipment_tracked": nil, "equipment_cleared": nil, "equipment_unchecked": nil,
	"authenticated": nil, "authentication_doubted": nil, "authentication_failed": nil, "ssd_updated": nil,
	"paging": nil, "page_answered": nil, "page_failed": nil,
	"call_started": callFigures, "call_answered": callFigures, "call_refused": callFigures, "dtmf": figures("call"), "emergency_unrouted": nil,
	"call_ended": callFigures.and(figures(
		"duration_s", "forward_frames", "forward_errors", "forward_fer", "reverse_frames", "reverse_errors", "reverse_fer")),
	"channel_opened": channelFigures, "channel_freed": channelFigures,
	"sms_accepted": textFigures, "sms_refused": textFigures, "sms_postponed": textFigures, "sms_delivered": textFigures, "sms_failed": textFigures,
	"sip_registered": nil, "sip_registration_failed": nil, "sip_refused": nil, "recording_failed": nil,
	"link_up": nil, "link_down": nil, "link_fault": nil, "network_fault": nil, "overload": nil, "clock_jump": nil,
	"radio_notice": nil, "radio_faults": nil, "radio_lost": nil, "radio_back": nil, "clock_unlocked": nil, "clock_locked": nil,
}

// speech is the sign that a user, and not the handset, makes out.
const speech handset.SignKind = "speech"

// observations holds what a handset's user can see or hear.
var observations = map[string]forms{
	string(handset.Service): nil, string(handset.NoService): nil,
	string(handset.Ringing): {"number": {kind: digitsForm}},
	string(handset.Keys):    {"digits": {kind: digitsForm}},
	string(handset.NewText): {"number": {kind: digitsForm}, "sms_text": {kind: textForm}},
	string(speech):          {"speaker": {kind: handsetForm}},
}

var nodes = []string{"MS", "BSC", "MSC", "VLR", "HLR", "AC", "EIR", "MC"}

// airChannel is one on which messages to or from one handset go.
type airChannel struct {
	message.Channel
	from, to event.Node
	figures  forms
}

var airChannels = map[string]airChannel{
	"access":          {message.AccessChannel, event.Handset, event.BSC, figures("delay_chips", "freq_hz", "ebn0_db")},
	"paging":          {message.PagingChannel, event.BSC, event.Handset, figures("slot_num", "pgslot")},
	"forward-traffic": {message.ForwardTrafficChannel, event.BSC, event.Handset, nil},
	"reverse-traffic": {message.ReverseTrafficChannel, event.Handset, event.BSC, nil},
}

// smsFields gives the fields of a short message that a Data Burst offers, by their names in `cdma1x msg sms`.
var smsFields = map[string]struct {
	name string
	kind formKind
}{
	"text": {"sms_text", textForm}, "originating_address": {"sms_from", digitsForm}, "destination_address": {"sms_to", digitsForm},
	"sms_msg_type": {"sms_msg_type", figureForm}, "teleservice": {"sms_teleservice", figureForm}, "encoding": {"sms_encoding", figureForm},
	"error_class": {"sms_error_class", figureForm}, "cause_code": {"sms_cause_code", figureForm},
}

// airFields has a line for each channel's header, and then one for each of its messages. Its test writes it.
//
//go:embed air_fields.txt
var airFields string

// airMessages gives the fields of each message by its name, and then by its channel.
var airMessages = sync.OnceValue(func() map[string]map[string]forms {
	messages, header := map[string]map[string]forms{}, forms{}
	for line := range strings.Lines(airFields) {
		columns := strings.Split(line, "\t")
		channel, name := columns[0], columns[1]
		fields := derivedForms(name)
		for field := range strings.FieldsSeq(columns[2]) {
			field, width, _ := strings.Cut(field, ":")
			fields[field] = airForm(field, width)
		}
		if name == "" {
			header = fields.and(airChannels[channel].figures)
			continue
		}
		if messages[name] == nil {
			messages[name] = map[string]forms{}
		}
		messages[name][channel] = header.and(fields)
	}
	return messages
})

func derivedForms(message string) forms {
	fields := forms{}
	switch message {
	case "Origination", "Origination Continuation", "Send Burst DTMF":
		fields["digits"] = form{kind: digitsForm}
	case "Data Burst":
		for _, field := range smsFields {
			fields[field.name] = form{kind: field.kind}
		}
	}
	return fields
}

// airForm takes a field's greatest width in bits, or "hex".
func airForm(name, width string) form {
	bits, err := strconv.Atoi(width)
	switch {
	case name == "ESN" || name == "ESN_ME":
		return form{kind: esnForm}
	case name == "MEID" || name == "MEID_ME":
		return form{kind: meidForm}
	case name == "IMSI_S":
		return form{kind: minForm}
	case err != nil:
		return form{kind: hexForm}
	}
	return form{kind: codeForm, greatest: math.Exp2(float64(bits)) - 1}
}

// orderName drops the detail from what an order is called. It is empty for one that is not known.
func orderName(order message.Order, channel message.Channel) string {
	name, _, _ := strings.Cut(order.Describe(channel), " (")
	if strings.HasPrefix(name, "order ") {
		return ""
	}
	return name
}

// orders is as airMessages.
var orders = sync.OnceValue(func() map[string]map[string]forms {
	orders := map[string]map[string]forms{}
	for channel, air := range airChannels {
		for codes := range 32 << 8 {
			if name := orderName(message.Order{Code: message.OrderCode(codes >> 8), ORDQ: uint8(codes)}, air.Channel); name != "" {
				if orders[name] == nil {
					orders[name] = map[string]forms{}
				}
				orders[name][channel] = airMessages()["Order"][channel]
			}
		}
	}
	return orders
})

// operations gives the parameters of each ANSI-41 invoke and result, by its name in a ladder.
var operations = sync.OnceValue(func() map[string]forms {
	const tags = 512
	parameters := forms{}
	for tag := range uint32(tags) {
		if name := explainParameter(tag, nil).Name; name != "unknown" {
			parameters[name] = parameterForm(name, tag)
		}
	}
	operations := map[string]forms{}
	add := func(name string, names []string) {
		operations[name] = forms{}
		for _, parameter := range names {
			operations[name][parameter] = parameters[parameter]
		}
	}
	for code := range 256 {
		o := ansi41.Operation(code)
		if invoke, result := o.Parameters(); len(invoke) > 0 {
			name, _ := o.Summary(o.Invoke(0, nil))
			add(name, invoke)
			add(strings.ToLower(name), result)
			operations[strings.ToLower(name)]["error_code"] = form{kind: codeForm, greatest: math.MaxUint8}
		}
	}
	return operations
})

func explainParameter(tag uint32, contents []byte) ansi41.ExplainedParameter {
	set := ansi41.Set{{Class: tcap.ContextSpecific, Tag: tag, Contents: contents}}
	return ansi41.Explain(tcap.Package{Components: []tcap.Component{ansi41.CheckMEID.Invoke(0, set)}}).Components[0].Parameters[0]
}

var parameterKinds = map[string]formKind{
	ansi41.MIN.Name(): minForm, ansi41.IMSI.Name(): imsiForm, ansi41.ESN.Name(): esnForm, ansi41.MEID.Name(): meidForm,
	ansi41.MobileDirectoryNumber.Name(): digitsForm, ansi41.Digits.Name(): digitsForm, ansi41.CallingPartyNumberDigits1.Name(): digitsForm,
	ansi41.SMSAddress.Name():                    digitsForm,
	ansi41.SMSOriginalDestinationAddress.Name(): digitsForm, ansi41.SMSOriginalOriginatingAddress.Name(): digitsForm,
}

// parameterForm asks the decoder what it makes of a parameter, so that its tables stand in one place.
func parameterForm(name string, tag uint32) form {
	if kind, ok := parameterKinds[name]; ok {
		return form{kind: kind}
	}
	greatest := reflect.ValueOf(explainParameter(tag, []byte{0xFF, 0xFF, 0xFF, 0xFF}).Value)
	switch {
	case greatest.Kind() == reflect.Bool:
		return form{kind: flagForm}
	case !greatest.CanUint():
		return form{kind: hexForm}
	}
	f := form{kind: codeForm, greatest: float64(greatest.Uint()), meanings: map[string]float64{}}
	for code := range min(greatest.Uint(), math.MaxUint8) + 1 {
		if _, meaning, ok := strings.Cut(explainParameter(tag, []byte{byte(code)}).Text, " ("); ok {
			f.meanings[strings.ToLower(strings.TrimSuffix(meaning, ")"))] = float64(code)
		}
	}
	return f
}
