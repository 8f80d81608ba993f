// Package explain turns messages and identities into the forms that the
// commands print: one struct for JSON, and text for people.
package explain

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
)

// Message is one air message, explained. It has no methods for marshalling or
// printing, so that embedding it adds its keys to another object.
type Message struct {
	Name string `json:"message"`
	// Summary is one line, safe for a terminal, such as "Registration (power-up): ESN 8016B128".
	Summary    string           `json:"summary"`
	Fields     []Field          `json:"fields"`
	Identities []ident.Identity `json:"identities"`
	Digits     string           `json:"digits,omitempty"`
	// Unknown is set if any part was left raw.
	Unknown bool `json:"unknown,omitempty"`
	// Fault says why the header or the body of a message with a good CRC could not be read.
	Fault string `json:"fault,omitempty"`

	channel message.Channel
}

// Field is one field of a message. In JSON its value is a number, or a string of hex digits.
type Field lac.Field

// MarshalJSON writes name, bits and value.
func (f Field) MarshalJSON() ([]byte, error) {
	var value any = f.Value
	if f.Hex != "" {
		value = f.Hex
	}
	return json.Marshal(struct {
		Name  string `json:"name"`
		Bits  int    `json:"bits"`
		Value any    `json:"value"`
	}{f.Name, f.Bits, value})
}

var channels = map[string]message.Channel{
	"sync":   message.SyncChannel,
	"paging": message.PagingChannel,
	"access": message.AccessChannel,

	"forward-traffic": message.ForwardTrafficChannel,
	"reverse-traffic": message.ReverseTrafficChannel,
}

// Air explains a message of the "sync", "paging", "access", "forward-traffic" or
// "reverse-traffic" channel, given from MSG_LENGTH to the CRC. Only a bad length or CRC makes it fail.
func Air(channel string, octets []byte, cell lac.Cell) (Message, error) {
	m := Message{Identities: []ident.Identity{}, channel: channels[channel]}
	if m.channel == 0 {
		return Message{}, fmt.Errorf("there is no %q channel: use sync, paging, access, forward-traffic or reverse-traffic", channel)
	}
	fields, err := lac.Fields(m.channel, octets, cell)
	if err != nil && !errors.Is(err, lac.ErrHeader) {
		return Message{}, err
	}
	for _, field := range fields {
		m.Fields = append(m.Fields, Field(field))
	}
	bodies, err := m.read(octets, cell)
	if err != nil {
		id := octets[1] & 63
		bodies, m.Unknown = []message.Message{&message.Unknown{Type: id, Title: m.channel.New(id).Name(), Fault: err.Error()}}, true
	}
	m.Name = bodies[0].Name()
	switch body := bodies[0].(type) {
	case *message.Origination:
		m.Digits = body.Digits
	case *message.OriginationContinuation:
		m.Digits = body.Digits
	case *message.SendBurstDTMF:
		m.Digits = body.Digits
	case *message.Unknown:
		m.Fault = body.Fault
	}
	m.Summary = m.summarise(bodies)
	return m, nil
}

// read gathers the identities in a PDU, and returns its messages.
func (m *Message) read(octets []byte, cell lac.Cell) ([]message.Message, error) {
	switch m.channel {
	case message.SyncChannel:
		pdu, err := lac.DecodeSync(octets, cell)
		m.Unknown = pdu.Unread
		return []message.Message{pdu.Message}, err
	case message.ForwardTrafficChannel, message.ReverseTrafficChannel:
		pdu, err := lac.DecodeTraffic(m.channel, octets, cell.PRev)
		m.Unknown = pdu.Unread
		m.addHandset(ident.Identity{}, pdu.Message)
		return []message.Message{pdu.Message}, err
	case message.AccessChannel:
		pdu, err := lac.DecodeAccess(octets, cell)
		m.Unknown = pdu.Unread
		m.addHandset(pdu.MSID.Identity(cell), pdu.Message)
		return []message.Message{pdu.Message}, err
	}
	pdu, err := lac.DecodePaging(octets, cell)
	m.Unknown = pdu.Unread
	for _, page := range pdu.Pages {
		m.addHandset(page.Identity(cell), nil)
	}
	if pdu.Message != nil {
		return []message.Message{pdu.Message}, nil
	}
	var bodies []message.Message
	for _, directed := range pdu.Directed {
		m.addHandset(directed.Address.Identity(cell), directed.Message)
		bodies = append(bodies, directed.Message)
	}
	return bodies, err
}

// addHandset lists an address together with the identities in its message. One
// that contradicts those before it gets an entry of its own.
func (m *Message) addHandset(address ident.Identity, body message.Message) {
	var carried []ident.Identity
	for _, record := range message.RecordsOf(body) {
		carried = append(carried, record.Identity())
	}
	if assignment, ok := body.(*message.TMSIAssignment); ok {
		carried = append(carried, ident.Identity{TMSI: assignment.TMSI})
	}
	handset := []ident.Identity{address}
	for _, id := range carried {
		if i := slices.IndexFunc(handset, func(known ident.Identity) bool { return merge(known, id) == merge(id, known) }); i >= 0 {
			handset[i] = merge(handset[i], id)
		} else {
			handset = append(handset, id)
		}
	}
	if handset[0] != (ident.Identity{}) {
		m.Identities = append(m.Identities, handset...)
	}
}

// merge fills the gaps in a from b.
func merge(a, b ident.Identity) ident.Identity {
	return ident.Identity{
		IMSI: cmp.Or(a.IMSI, b.IMSI), MIN: cmp.Or(a.MIN, b.MIN),
		ESN: cmp.Or(a.ESN, b.ESN), MEID: cmp.Or(a.MEID, b.MEID), TMSI: cmp.Or(a.TMSI, b.TMSI),
	}
}
