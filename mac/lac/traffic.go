package lac

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/message"
)

const (
	minTrafficOctets = 5
	trafficCRCBits   = 16
)

// TrafficPDU is a message on a traffic channel, in either direction, at P_REV_IN_USE 6 or below.
type TrafficPDU struct {
	// AckSeq is the MSG_SEQ being acknowledged, or the last that was, or 7 before any.
	AckSeq, MsgSeq uint8
	AckReq         bool
	Encryption     uint8 // if not 0, the message is left raw
	Message        message.Message
	Remainder
}

// EncodeTraffic returns the octets of p, for message.ForwardTrafficChannel or message.ReverseTrafficChannel.
func EncodeTraffic(channel message.Channel, p TrafficPDU, pRevInUse uint8) ([]byte, error) {
	return encode(channel, onTraffic{&p, channel}, Cell{PRev: pRevInUse})
}

// DecodeTraffic reads one message of a traffic channel.
func DecodeTraffic(channel message.Channel, octets []byte, pRevInUse uint8) (TrafficPDU, error) {
	var p TrafficPDU
	if err := decode(channel, layout.NewDecoder(octets), octets, onTraffic{&p, channel}, Cell{PRev: pRevInUse}); err != nil {
		return TrafficPDU{}, err
	}
	return p, nil
}

type onTraffic struct {
	*TrafficPDU
	channel message.Channel
}

func (p onTraffic) fields(c *layout.Coder, cell Cell) {
	if p.channel != message.ForwardTrafficChannel && p.channel != message.ReverseTrafficChannel {
		c.Fail("it is not a traffic channel")
	}
	id, err := p.channel.ID(p.Message)
	if err != nil && !c.Decoding() {
		c.Fail("%w", err)
	}
	c.U8("MSG_TYPE", 8, &id)
	c.U8("ACK_SEQ", 3, &p.AckSeq)
	c.U8("MSG_SEQ", 3, &p.MsgSeq)
	c.Flag("ACK_REQ", &p.AckReq)
	c.U8("ENCRYPTION", 2, &p.Encryption)
	context := message.Context{Channel: p.channel, PRev: cell.revision()}
	if c.Decoding() && p.Encryption != 0 {
		p.Message, p.Unread = &message.Unknown{Type: id, Title: p.channel.New(id).Name(), Fault: "it is encrypted"}, true
		message.Layout(c, p.Message, context)
	} else {
		p.body(c, id, &p.Message, context)
	}
	c.Pad(&p.Tail, trafficCRCBits)
}
