// Package sms is the short message service of C.S0015: the transport layer that
// a Data Burst carries, and the bearer data inside it.
package sms

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// TransportType is SMS_MSG_TYPE.
type TransportType uint8

// The types of transport message.
const (
	PointToPoint TransportType = iota
	Broadcast
	Acknowledge
)

// Teleservices.
const (
	TeleservicePaging    = 4097
	TeleserviceText      = 4098
	TeleserviceVoiceMail = 4099
	TeleserviceHeaders   = 4101 // text with user data headers
)

// ErrorClass says whether trying again may help.
type ErrorClass uint8

// The classes.
const (
	NoError        ErrorClass = 0
	TemporaryError ErrorClass = 2
	PermanentError ErrorClass = 3
)

// Cause answers a message that had a ReplySeq.
type Cause struct {
	ReplySeq uint8
	Class    ErrorClass
	Code     uint8 // as ANSI-41's SMS_CauseCode; not sent with NoError
}

// Transport is a transport layer message. A nil field is absent.
type Transport struct {
	Type                TransportType
	Teleservice         *uint16
	ServiceCategory     *uint16
	Origin, Destination *Address
	ReplySeq            *uint8 // asks for an Acknowledge; 0 to 63
	Cause               *Cause
	BearerData          []byte // see DecodeBearer
	Other               []Parameter
}

func (t *Transport) parameters() []known {
	return []known{
		number(0, "teleservice", 16, &t.Teleservice),
		number(1, "service category", 16, &t.ServiceCategory),
		optional(2, "originating address", &t.Origin, addressFields),
		optional(4, "destination address", &t.Destination, addressFields),
		number(6, "bearer reply option", 6, &t.ReplySeq),
		optional(7, "cause codes", &t.Cause, func(c *layout.Coder, cause *Cause) {
			c.U8("REPLY_SEQ", 6, &cause.ReplySeq)
			c.U8("ERROR_CLASS", 2, (*uint8)(&cause.Class))
			if cause.Class != NoError {
				c.U8("CAUSE_CODE", 8, &cause.Code)
			}
		}),
		{8, "bearer data", len(t.BearerData) > 0, func(c *layout.Coder) bool {
			c.Octets("bearer data", c.Remaining()/8, &t.BearerData)
			return len(t.BearerData) > 0
		}},
	}
}

// DecodeTransport reads the octets of a Data Burst. It does not look inside the bearer data.
func DecodeTransport(octets []byte) (Transport, error) {
	if len(octets) == 0 {
		return Transport{}, errors.New("the transport message is empty")
	}
	t := Transport{Type: TransportType(octets[0])}
	other, err := decodeParameters(octets[1:], t.parameters())
	if err != nil {
		return Transport{}, fmt.Errorf("bad transport message: %w", err)
	}
	t.Other = other
	return t, nil
}

// Encode returns the octets for a Data Burst.
func (t Transport) Encode() ([]byte, error) {
	return encodeParameters([]byte{byte(t.Type)}, t.parameters(), t.Other)
}
