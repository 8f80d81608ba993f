package explain

import (
	"encoding/hex"
	"time"

	"github.com/cdma1x/cdma1x/l3/sms"
)

// SMSField is one field of a short message, under its key in `msg sms --json`.
type SMSField struct {
	Name  string
	Value any // a number or a string
}

type smsFields []SMSField

func (f *smsFields) add(name string, value any) { *f = append(*f, SMSField{name, value}) }

func (f *smsFields) flag(name string, set bool) {
	value := 0
	if set {
		value = 1
	}
	f.add(name, value)
}

func (f *smsFields) address(name string, a *sms.Address) {
	if a != nil {
		f.add(name, a.Digits)
	}
}

func (f *smsFields) instant(name string, t time.Time) {
	if !t.IsZero() {
		f.add(name, t.Format("2006-01-02T15:04:05"))
	}
}

func (f *smsFields) other(name string, parameters []sms.Parameter) {
	var octets []byte
	for _, p := range parameters {
		octets = append(append(octets, p.ID, byte(len(p.Value))), p.Value...)
	}
	if len(octets) > 0 {
		f.add(name, hex.EncodeToString(octets))
	}
}

func addNumber[T uint8 | uint16](f *smsFields, name string, value *T) {
	if value != nil {
		f.add(name, *value)
	}
}

// SMSTransport lists the fields of a transport message, and of its bearer data.
func SMSTransport(octets []byte) ([]SMSField, error) {
	t, err := sms.DecodeTransport(octets)
	if err != nil {
		return nil, err
	}
	f := &smsFields{{"sms_msg_type", uint8(t.Type)}}
	addNumber(f, "teleservice", t.Teleservice)
	addNumber(f, "service_category", t.ServiceCategory)
	f.address("originating_address", t.Origin)
	f.address("destination_address", t.Destination)
	if t.Cause == nil {
		addNumber(f, "reply_seq", t.ReplySeq)
	} else {
		f.add("reply_seq", t.Cause.ReplySeq)
		f.add("error_class", uint8(t.Cause.Class))
		if t.Cause.Class != sms.NoError {
			f.add("cause_code", t.Cause.Code)
		}
	}
	f.other("unknown_parameters", t.Other)
	bearer, err := SMSBearer(t.BearerData)
	return append(*f, bearer...), err
}

// SMSBearer lists the fields of bearer data.
func SMSBearer(octets []byte) ([]SMSField, error) {
	b, err := sms.DecodeBearer(octets)
	if err != nil {
		return nil, err
	}
	f := new(smsFields)
	if b.Type != 0 {
		f.add("message_type", uint8(b.Type))
		f.add("message_id", b.ID)
		f.flag("header_ind", b.HasHeader)
	}
	if u := b.UserData; u != nil {
		f.add("encoding", uint8(u.Encoding))
		f.add("num_fields", u.NumFields)
		if header := b.Header(); header != nil {
			f.add("udh", hex.EncodeToString(header))
		}
		if text, ok := b.Text(); ok {
			f.add("text", text)
		} else {
			f.add("user_data", hex.EncodeToString(u.Chars))
		}
	}
	addNumber(f, "user_response_code", b.UserResponse)
	f.instant("timestamp", b.Timestamp)
	f.instant("validity_absolute", b.ValidUntil)
	addNumber(f, "validity_relative", b.RelativeValidity)
	f.instant("deferred_absolute", b.DeliverAt)
	addNumber(f, "deferred_relative", b.RelativeDeferral)
	addNumber(f, "priority", b.Priority)
	addNumber(f, "privacy", b.Privacy)
	if r := b.Reply; r != nil {
		f.flag("user_ack_req", r.UserAck)
		f.flag("dak_req", r.DeliveryAck)
		f.flag("read_ack_req", r.ReadAck)
		f.flag("report_req", r.Report)
	}
	addNumber(f, "number_of_messages", b.VoiceMails)
	addNumber(f, "alert", b.Alert)
	addNumber(f, "language", b.Language)
	f.address("callback_number", b.Callback)
	addNumber(f, "display_mode", b.DisplayMode)
	addNumber(f, "deposit_index", b.DepositIndex)
	if b.Status != nil {
		f.add("status_error_class", uint8(b.Status.Class))
		f.add("status_code", b.Status.Code)
	}
	f.other("unknown_subparameters", b.Other)
	return *f, nil
}
