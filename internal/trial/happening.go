package trial

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/explain"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// happening is an event with all that a pattern can ask of it.
type happening struct {
	event.Event
	handset string // empty if it names none of the trial's
	names   map[subject]string
	fields  []field
}

// field is one value of a happening.
type field struct {
	name     string
	text     string
	number   float64
	isNumber bool
	bits     int    // on the air
	meaning  string // for people
}

func (f field) String() string {
	if f.meaning == "" {
		return cmp.Or(f.text, "present")
	}
	return fmt.Sprintf("%s (%s)", f.text, f.meaning)
}

func (h *happening) addText(name, text string) {
	if text != "" {
		h.fields = append(h.fields, field{name: name, text: text})
	}
}

func (h *happening) addFigure(name string, number float64) {
	text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(number, 'f', 5, 64), "0"), ".")
	h.fields = append(h.fields, field{name: name, text: text, number: number, isNumber: true})
}

func newHappening(e event.Event, handset string, cell lac.Cell) *happening {
	h := &happening{Event: e, handset: handset, names: map[subject]string{}}
	if e.Message == nil {
		h.readEvent()
	} else if octets, _ := hex.DecodeString(e.Message.Hex); e.Message.Protocol == "ansi41" { // bad hex has no fields
		h.readPackage(octets)
	} else {
		h.readAir(octets, cell)
	}
	for _, name := range sortedKeys(e.Values) {
		h.addFigure(name, e.Values[name])
	}
	for _, link := range []string{"forward", "reverse"} {
		if frames := e.Values[link+"_frames"]; frames > 0 { // with none, no limit on the rate is met
			h.addFigure(link+"_fer", e.Values[link+"_errors"]/frames)
		}
	}
	h.addText("text", e.Text)
	h.addText("reason", e.Reason)
	return h
}

func (h *happening) readEvent() {
	h.names[anEvent] = string(h.Kind)
	h.addText("imsi", h.IMSI.String())
	h.addText("imsi_s", h.MIN.String())
	h.addText("esn", h.ESN.String())
	h.addText("meid", h.MEID.String())
}

func (h *happening) readAir(octets []byte, cell lac.Cell) {
	h.names[aMessage] = h.Message.Name
	m, _ := explain.Air(h.Message.Protocol, octets, cell) // the cell checked its length and CRC
	var order message.Order
	var burst []byte
	isSMS := false
	for _, f := range m.Fields {
		h.fields = append(h.fields, airField(f, m.Meaning(f)))
		switch f.Name {
		case "ORDER":
			order.Code = message.OrderCode(f.Value)
		case "ORDQ":
			order.ORDQ = uint8(f.Value)
		case "BURST_TYPE":
			isSMS = f.Value == uint64(message.BurstSMS)
		case "CHARi":
			burst, _ = hex.DecodeString(f.Hex)
		}
	}
	if m.Name == order.Name() {
		h.names[anOrder] = orderName(order, airChannels[h.Message.Protocol].Channel)
	}
	h.addText("digits", m.Digits)
	if isSMS {
		h.readSMS(burst)
	}
}

func airField(sent explain.Field, meaning string) field {
	f := field{name: sent.Name, bits: sent.Bits, text: sent.Hex, meaning: meaning}
	switch kind := airForm(sent.Name, "").kind; {
	case sent.Hex != "":
	case kind == esnForm:
		f.text, f.meaning = ident.NewESN(uint32(sent.Value)).String(), ""
	case kind == minForm:
		digits, _ := ident.NewMIN(sent.Value)
		f.text, f.meaning = digits.String(), strings.TrimPrefix(meaning, digits.String()+", ")
	default:
		f.text, f.number, f.isNumber = strconv.FormatUint(sent.Value, 10), float64(sent.Value), true
	}
	return f
}

func (h *happening) readSMS(octets []byte) {
	fields, _ := explain.SMSTransport(octets) // what could be read is enough
	for _, f := range fields {
		if known, ok := smsFields[f.Name]; !ok {
			continue
		} else if value := reflect.ValueOf(f.Value); value.CanUint() {
			h.addFigure(known.name, float64(value.Uint()))
		} else {
			h.addText(known.name, fmt.Sprint(f.Value))
		}
	}
}

func (h *happening) readPackage(octets []byte) {
	h.names[aMessage] = h.Message.Name
	p, _ := tcap.Decode(octets) // the sender encoded it
	for _, component := range ansi41.Explain(p).Components {
		if code := component.ErrorCode; code != nil {
			h.addFigure("error_code", float64(*code))
		}
		for _, parameter := range component.Parameters {
			f := field{name: parameter.Name, text: strings.ToUpper(parameter.Hex), meaning: cmp.Or(parameter.Malformed, parameter.Text)}
			if _, isIdentity := parameterKinds[f.name]; isIdentity {
				f.text, f.meaning = parameter.Text, parameter.Malformed
			} else if value := reflect.ValueOf(parameter.Value); value.CanUint() {
				f.text, f.number, f.isNumber = strconv.FormatUint(value.Uint(), 10), float64(value.Uint()), true
				f.meaning = strings.Trim(strings.TrimPrefix(parameter.Text, f.text), " ()")
			}
			h.fields = append(h.fields, f)
		}
	}
}

// sighting is what a handset's user has seen or heard. Of speech, the sign's Text is the speaker.
func sighting(at int64, whose member, sign handset.Sign) *happening {
	h := &happening{handset: whose.name, names: map[subject]string{anObservation: string(sign.Kind)}}
	switch sign.Kind {
	case speech:
		h.addText("speaker", sign.Text)
	case handset.Keys:
		h.addText("digits", sign.Digits)
	default:
		h.addText("number", sign.Digits)
		h.addText("sms_text", sign.Text)
	}
	h.Event = event.Event{TimeChips: at, Kind: handset.Observed, Level: event.Detail, Node: event.Handset, Identity: whose.Identity, Text: "its user observes " + string(sign.Kind)}
	for _, f := range h.fields {
		h.Text += fmt.Sprintf(", %s %q", f.name, f.text)
	}
	return h
}
