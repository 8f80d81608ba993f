package sms

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// MessageType is MESSAGE_TYPE.
type MessageType uint8

// The types of message.
const (
	Deliver MessageType = iota + 1
	Submit
	Cancel
	DeliveryAck
	UserAck
	ReadAck
)

// ReplyOption says which acknowledgements the sender wants.
type ReplyOption struct{ UserAck, DeliveryAck, ReadAck, Report bool }

// Status is what a DeliveryAck reports.
type Status struct {
	Class ErrorClass
	Code  uint8
}

// Codes of a Status. The first two go with NoError.
const (
	StatusAccepted           = 0
	StatusDelivered          = 2
	StatusNetworkError       = 5
	StatusInvalidDestination = 10
	StatusExpired            = 13
)

// Bearer is the teleservice layer. A nil field, or a zero time, is absent. Times
// have no zone: they are sent as their own clock reads, and decoded as UTC.
type Bearer struct {
	Type      MessageType // 0 if there is no message identifier
	ID        uint16
	HasHeader bool // the user data starts with a header
	UserData  *UserData

	UserResponse                     *uint8
	Timestamp, ValidUntil, DeliverAt time.Time
	RelativeValidity                 *uint8 // see RelativePeriod
	RelativeDeferral                 *uint8
	Priority, Privacy                *uint8
	Reply                            *ReplyOption
	VoiceMails                       *uint8 // 0 to 99
	Alert, Language                  *uint8
	Callback                         *Address
	DisplayMode                      *uint8
	DepositIndex                     *uint16
	Status                           *Status
	Other                            []Parameter
}

func (b *Bearer) parameters() []known {
	return []known{
		{0, "message identifier", b.Type != 0 || b.ID != 0 || b.HasHeader, func(c *layout.Coder) bool {
			c.U8("MESSAGE_TYPE", 4, (*uint8)(&b.Type))
			c.U16("MESSAGE_ID", 16, &b.ID)
			c.Flag("HEADER_IND", &b.HasHeader)
			return b.Type != 0 || b.ID != 0 || b.HasHeader
		}},
		optional(1, "user data", &b.UserData, userDataFields),
		number(2, "user response code", 8, &b.UserResponse),
		instant(3, "time stamp", &b.Timestamp),
		instant(4, "validity period", &b.ValidUntil),
		number(5, "relative validity", 8, &b.RelativeValidity),
		instant(6, "deferred delivery time", &b.DeliverAt),
		number(7, "relative deferral", 8, &b.RelativeDeferral),
		number(8, "priority", 2, &b.Priority),
		number(9, "privacy", 2, &b.Privacy),
		optional(10, "reply option", &b.Reply, func(c *layout.Coder, r *ReplyOption) {
			c.Flag("USER_ACK_REQ", &r.UserAck)
			c.Flag("DAK_REQ", &r.DeliveryAck)
			c.Flag("READ_ACK_REQ", &r.ReadAck)
			c.Flag("REPORT_REQ", &r.Report)
		}),
		{11, "number of messages", b.VoiceMails != nil, func(c *layout.Coder) bool {
			var count int
			if b.VoiceMails != nil {
				count = int(*b.VoiceMails)
			}
			ok := decimal(c, &count)
			if ok {
				layout.Set(c, &b.VoiceMails, new(uint8(count)))
			}
			return ok
		}},
		number(12, "alert", 2, &b.Alert),
		number(13, "language", 8, &b.Language),
		optional(14, "call-back number", &b.Callback, callbackFields),
		number(15, "display mode", 2, &b.DisplayMode),
		number(17, "deposit index", 16, &b.DepositIndex),
		optional(20, "message status", &b.Status, func(c *layout.Coder, s *Status) {
			c.U8("ERROR_CLASS", 2, (*uint8)(&s.Class))
			c.U8("MSG_STATUS_CODE", 6, &s.Code)
		}),
	}
}

// decimal codes two BCD digits, and reports whether they are digits.
func decimal(c *layout.Coder, value *int) bool {
	if *value > 99 {
		c.Fail("%d has more than two digits", *value)
	}
	tens, units := c.Uint("tens", 4, uint64(*value/10)), c.Uint("units", 4, uint64(*value%10))
	*value = int(10*tens + units)
	return tens < 10 && units < 10
}

func instant(id uint8, name string, field *time.Time) known {
	const firstYear = 1996
	return known{id, name, !field.IsZero(), func(c *layout.Coder) bool {
		t, ok := *field, true
		if !c.Decoding() && (t.Year() < firstYear || t.Year() >= firstYear+100) {
			c.Fail("the year %d cannot be sent", t.Year())
		}
		parts := [6]int{t.Year() % 100, int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second()}
		for i := range parts {
			ok = decimal(c, &parts[i]) && ok
		}
		year := firstYear + (parts[0]+100-firstYear%100)%100
		t = time.Date(year, time.Month(parts[1]), parts[2], parts[3], parts[4], parts[5], 0, time.UTC)
		// Date carries an impossible day or hour over, which shows here.
		ok = ok && parts == [6]int{t.Year() % 100, int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second()}
		if ok {
			layout.Set(c, field, t)
		}
		return ok
	}}
}

// DecodeBearer reads bearer data.
func DecodeBearer(octets []byte) (Bearer, error) {
	var b Bearer
	other, err := decodeParameters(octets, b.parameters())
	if err == nil {
		_, _, err = b.split()
	}
	if err != nil {
		return Bearer{}, fmt.Errorf("bad bearer data: %w", err)
	}
	b.Other = other
	return b, nil
}

// Encode returns the bearer data.
func (b Bearer) Encode() ([]byte, error) { return encodeParameters(nil, b.parameters(), b.Other) }

// Teleservice returns the teleservice under which a text like b is sent.
func (b Bearer) Teleservice() uint16 {
	if b.HasHeader {
		return TeleserviceHeaders
	}
	return TeleserviceText
}

// RelativePeriod returns what a relative validity or deferral stands for. It
// reports false for one that sets no limit, or names an event and not a time.
func RelativePeriod(code uint8) (time.Duration, bool) {
	const day = 24 * time.Hour
	switch n := time.Duration(code); {
	case code <= 143:
		return (n + 1) * 5 * time.Minute, true
	case code <= 167:
		return 12*time.Hour + (n-143)*30*time.Minute, true
	case code <= 196:
		return (n - 166) * day, true
	case code <= 244:
		return (n - 192) * 7 * day, true
	default:
		return 0, code == 246 // immediate
	}
}
