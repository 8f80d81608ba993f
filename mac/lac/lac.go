// Package lac is the link access control of the sync, paging, access and traffic
// channels (C.S0004): it gives a message its length, acknowledgement fields, address and
// CRC. Encoded PDUs are packed octets, from MSG_LENGTH to the CRC.
//
// Decoding fails only if the length, the CRC or the header is bad. A body that is
// unknown or faulty comes back as a *message.Unknown under its good header, so
// that it can still be acknowledged, and the PDU is marked Unread.
package lac

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/crc"
)

// Limits on MSG_LENGTH. Sync messages have those of the paging channel.
const (
	MinOctets        = 6
	MaxAccessOctets  = 110
	MaxPagingOctets  = 148
	MaxTrafficOctets = 255
)

// Why octets are not a PDU.
var (
	ErrLength = errors.New("bad length")
	ErrCRC    = errors.New("bad CRC")
	ErrHeader = errors.New("bad header")
)

// Cell is what a cell broadcasts that layouts and addresses depend on.
type Cell struct {
	PRev     uint8 // 0 is taken as 6
	MCC      ident.MCC
	IMSI1112 ident.IMSI1112
	TMSIZone []byte
}

// DefaultCell returns a P_REV 6 cell of the test network: MCC 001, IMSI_11_12 01.
func DefaultCell() Cell { return Cell{PRev: 6, MCC: 990, IMSI1112: 90} }

// Learn takes in what a Sync Channel or Extended System Parameters Message says
// of the cell. Other messages change nothing.
func (cell *Cell) Learn(m message.Message) {
	switch m := m.(type) {
	case *message.Sync:
		cell.PRev = m.PRev
	case *message.ExtendedSystemParameters:
		*cell = Cell{PRev: cmp.Or(m.PRev, cell.PRev), MCC: m.MCC, IMSI1112: m.IMSI1112, TMSIZone: m.TMSIZone}
	}
}

func (cell Cell) revision() uint8 { return cmp.Or(cell.PRev, 6) }

// ARQ is the acknowledgement fields.
type ARQ struct {
	AckSeq   uint8 // the MSG_SEQ being acknowledged, if ValidAck
	MsgSeq   uint8
	AckReq   bool
	ValidAck bool
}

func (a *ARQ) arq(c *layout.Coder) {
	c.U8("ACK_SEQ", 3, &a.AckSeq)
	c.U8("MSG_SEQ", 3, &a.MsgSeq)
	c.Flag("ACK_REQ", &a.AckReq)
	c.Flag("VALID_ACK", &a.ValidAck)
}

// Remainder is the part of a PDU that no known layout covers.
type Remainder struct {
	// Tail follows the last known field: fields of later revisions, or padding that is not zero.
	Tail message.Raw
	// Unread is set by decoding if anything in the PDU, apart from padding, was not understood.
	Unread bool
}

const crcBits = 30

// pdu is the fields between MSG_LENGTH and the CRC.
type pdu interface {
	fields(*layout.Coder, Cell)
	remainder() *Remainder
}

func (r *Remainder) remainder() *Remainder { return r }

// envelope is what a channel puts round every PDU.
type envelope struct {
	minOctets, maxOctets int
	crc                  crc.Code
}

func envelopeOf(channel message.Channel) envelope {
	switch channel {
	case message.AccessChannel:
		return envelope{MinOctets, MaxAccessOctets, crc.Message30}
	case message.ForwardTrafficChannel, message.ReverseTrafficChannel:
		return envelope{minTrafficOctets, MaxTrafficOctets, crc.Message16}
	default:
		return envelope{MinOctets, MaxPagingOctets, crc.Message30}
	}
}

func encode(channel message.Channel, p pdu, cell Cell) ([]byte, error) {
	c := layout.NewEncoder()
	c.Uint("MSG_LENGTH", 8, 0)
	p.fields(c, cell)
	if c.Err() != nil {
		return nil, fmt.Errorf("cannot encode for the %s channel: %w", channel, c.Err())
	}
	e := envelopeOf(channel)
	octets := (c.Position() + e.crc.Width()) / 8
	if octets > e.maxOctets {
		return nil, fmt.Errorf("%w: the message has %d octets, and the %s channel takes %d",
			ErrLength, octets, channel, e.maxOctets)
	}
	c.Bytes()[0] = byte(octets)
	c.Uint("CRC", e.crc.Width(), uint64(e.crc.Sum(c.Bytes(), c.Position())))
	return c.Bytes(), nil
}

func check(channel message.Channel, octets []byte) error {
	switch e := envelopeOf(channel); {
	case len(octets) < e.minOctets || len(octets) > e.maxOctets:
		return fmt.Errorf("%w: a message on the %s channel has %d to %d octets, from MSG_LENGTH to the CRC, and this has %d",
			ErrLength, channel, e.minOctets, e.maxOctets, len(octets))
	case int(octets[0]) != len(octets):
		return fmt.Errorf("%w: MSG_LENGTH says %d octets, counting itself and the CRC, but there are %d",
			ErrLength, octets[0], len(octets))
	case !e.crc.Valid(octets):
		return fmt.Errorf("%w: the last %d bits should be %0*X; the message is damaged or mistyped",
			ErrCRC, e.crc.Width(), (e.crc.Width()+3)/4, e.crc.Sum(octets, 8*len(octets)-e.crc.Width()))
	}
	return nil
}

// decode walks c over octets to their end, even if the header is bad.
func decode(channel message.Channel, c *layout.Coder, octets []byte, p pdu, cell Cell) error {
	if err := check(channel, octets); err != nil {
		return err
	}
	var err error
	c.Uint("MSG_LENGTH", 8, 0)
	trailer := envelopeOf(channel).crc.Width()
	c.Before(trailer, func() {
		if err = layout.Try(c, &p, func() { p.fields(c, cell) }); err != nil {
			err = fmt.Errorf("%w for the %s channel: %w", ErrHeader, channel, err)
			c.Uint("PD", 2, 0)
			c.Uint("MSG_ID", 6, 0)
			c.Rest(new(message.Raw))
		}
	})
	c.Uint("CRC", trailer, 0)
	p.remainder().Unread = p.remainder().Unread || c.Unread()
	return err
}

// messageType codes and returns PD and MSG_ID. When decoding, pd and m are ignored.
func messageType(c *layout.Coder, channel message.Channel, pd uint8, m message.Message) (uint8, uint8) {
	var id uint8
	if !c.Decoding() {
		var err error
		if id, err = channel.ID(m); err != nil {
			c.Fail("%w", err)
		}
		if id>>6 != 0 {
			pd, id = id>>6, id&63
		}
	}
	c.U8("PD", 2, &pd)
	c.U8("MSG_ID", 6, &id)
	return pd, id
}

// body codes a message. One that cannot be decoded becomes an Unknown, with the reason.
func (r *Remainder) body(c *layout.Coder, id uint8, m *message.Message, context message.Context) {
	layout.Set(c, m, context.Channel.New(id))
	if c.Err() != nil {
		return
	}
	if err := layout.Try(c, m, func() { message.Layout(c, *m, context) }); err != nil {
		*m = &message.Unknown{Type: id, Title: (*m).Name(), Fault: err.Error()}
		message.Layout(c, *m, context)
	}
	if _, unknown := (*m).(*message.Unknown); unknown {
		layout.Set(c, &r.Unread, true)
	}
}

// Field is one field of a PDU as it was sent.
type Field struct {
	// Name is the standard's. Bits with no known meaning are RESERVED, PADDING or UNKNOWN.
	Name  string
	Bits  int
	Value uint64 // unsigned, whatever the field
	Hex   string // in place of Value, for an MEID and for strings of octets or bits
}

// Fields lists every field of a PDU in sending order, from MSG_LENGTH to the CRC.
// With ErrHeader it still returns a list, in which all after MSG_ID is UNKNOWN.
func Fields(channel message.Channel, octets []byte, cell Cell) ([]Field, error) {
	var p pdu
	switch channel {
	case message.SyncChannel:
		p = new(SyncPDU)
	case message.PagingChannel:
		p = new(PagingPDU)
	case message.AccessChannel:
		p = new(AccessPDU)
	case message.ForwardTrafficChannel, message.ReverseTrafficChannel:
		p = onTraffic{new(TrafficPDU), channel}
	default:
		return nil, fmt.Errorf("%s is not known", channel)
	}
	c := layout.NewLister(octets)
	err := decode(channel, c, octets, p, cell)
	var fields []Field
	for _, field := range c.Fields() {
		fields = append(fields, Field(field))
	}
	return fields, err
}
