// Package fch is one end of the signalling link of a fundamental channel, the
// cell's or the handset's: acknowledgement and repetition (C.S0004), over the
// capsules and the multiplex sublayer. Its only clock is the frames' own times.
package fch

import (
	"cmp"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Config describes one end.
type Config struct {
	RC traffic.RC
	// Sends is message.ForwardTrafficChannel at the cell, and message.ReverseTrafficChannel at the handset.
	Sends     message.Channel
	PRevInUse uint8
	// MaxSends is N1m: how often a message goes unacknowledged before it is lost. 0 means 13.
	MaxSends int
	// Sent, if set, hears of each message as its first frame is made.
	Sent func(Signal)
}

// Signal is a message as it crossed the air.
type Signal struct {
	lac.TrafficPDU
	Octets []byte
	// Repeat marks a retransmission or, on receipt, a duplicate, which must not be acted on.
	Repeat bool
}

// Endpoint is one end of a link. It is not safe for concurrent use, but its callbacks may call Send and Tell.
type Endpoint struct {
	config Config
	sender
	receiver
	segments capsule.Segmenter
	current  *outgoing // in segments
	capsules capsule.TrafficReassembler
}

// New returns an end that has sent and heard nothing.
func New(config Config) *Endpoint {
	config.MaxSends = cmp.Or(config.MaxSends, 13)
	return &Endpoint{config: config, receiver: receiver{lastAck: 7}}
}

// Send queues a message that is repeated until it is acknowledged. Then, or when
// it is lost, done is called if it is set. The message must not change meanwhile.
func (e *Endpoint) Send(m message.Message, done func(acknowledged bool)) error {
	return e.queue(&outgoing{message: m, assured: true, done: done})
}

// Tell queues a message that is sent once, with no acknowledgement asked for.
func (e *Endpoint) Tell(m message.Message) error { return e.queue(&outgoing{message: m}) }

func (e *Endpoint) queue(out *outgoing) error {
	if _, err := lac.EncodeTraffic(e.config.Sends, lac.TrafficPDU{Message: out.message}, e.config.PRevInUse); err != nil {
		return err
	}
	return e.add(out)
}

// Idle reports whether nothing waits to be sent or acknowledged, in either direction.
func (e *Endpoint) Idle() bool {
	return e.segments.Done() && len(e.waiting)+len(e.unacknowledged)+len(e.owed) == 0
}

// Signalling reports whether the frame at start will carry signalling. If so,
// a packet above half rate will be blanked, so a speech coder should keep to that.
func (e *Endpoint) Signalling(start systime.Chips) bool {
	if !e.segments.Done() {
		return true
	}
	e.expire(start, e.config.MaxSends)
	out := e.next(start, len(e.owed) > 0)
	if out == nil {
		return false
	}
	pdu := lac.TrafficPDU{AckSeq: e.takeAck(), MsgSeq: out.msgSeq, AckReq: out.assured, Message: out.message}
	octets, _ := lac.EncodeTraffic(e.config.Sends, pdu, e.config.PRevInUse) // queue has tried it
	e.segments, e.current = capsule.NewSegmenter(octets), out
	if out.sends++; e.config.Sent != nil {
		e.config.Sent(Signal{TrafficPDU: pdu, Octets: octets, Repeat: out.sends > 1})
	}
	return true
}

// Frame makes the frame at start from a packet, which may be none, and whatever
// signalling is due. It reports whether the packet had to give way.
func (e *Endpoint) Frame(start systime.Chips, primary mux.Packet) (frame traffic.Frame, blanked bool) {
	content := mux.Content{Primary: primary}
	if primary.Rate > traffic.Full {
		content.Primary = mux.Packet{}
	}
	if e.Signalling(start) {
		if blanked = primary.Rate == traffic.Full; blanked {
			content.Primary = mux.Packet{}
		}
		content.Signalling = e.segments.Next(mux.SignallingRoom(e.config.RC, traffic.Full, content.Primary.Rate))
		e.sentUntil(e.current, start+systime.Frame)
	}
	frame, _ = mux.Pack(e.config.RC, content) // the sizes are a layout's own
	return frame, blanked
}

// Heard is what a frame brought.
type Heard struct {
	// Good is false for an erasure, or a frame with a reserved header.
	Good    bool
	Primary mux.Packet // none in null traffic and under blank-and-burst
	Signal  *Signal    // the message that the frame completed, if any
}

// Receive takes the other end's frame at start. Any acknowledgement goes by itself.
func (e *Endpoint) Receive(start systime.Chips, frame traffic.Frame) Heard {
	content, good := mux.Unpack(e.config.RC, frame)
	heard := Heard{Good: good, Primary: content.Primary}
	whole, ok := e.capsules.Add(start, content.Signalling)
	if !ok {
		return heard
	}
	pdu, err := lac.DecodeTraffic(e.config.Sends.Opposite(), whole.Octets, e.config.PRevInUse)
	if err != nil {
		return heard // too short for its header
	}
	heard.Signal = &Signal{TrafficPDU: pdu, Octets: append([]byte(nil), whole.Octets...), Repeat: e.isDuplicate(start, &pdu)}
	e.acknowledged(pdu.AckSeq)
	return heard
}
