package link

import (
	"io"

	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/ipa"
)

// ipaEnd is either end of IPA. The server asks the client's name, and each acknowledges the other.
type ipaEnd struct{ *connection }

func (e *ipaEnd) begin() {
	if e.isServer() {
		e.send(ipa.AskName())
	}
}

func (e *ipaEnd) heartbeat() []byte { return ipa.Encode(ipa.Control, ipa.Ping) }

func (e *ipaEnd) carry(_ ansi41.PointCode, message []byte) []byte {
	return ipa.Encode(ipa.SCCP, message...)
}

func (e *ipaEnd) receive(r io.Reader) error {
	frame, err := ipa.Read(r)
	switch {
	case err != nil:
		return err
	case frame.Stream == ipa.SCCP && e.active.Load():
		e.take(ansi41.PointCode{}, ansi41.PointCode{}, frame.Payload)
	case frame.Stream == ipa.Control && len(frame.Payload) > 0:
		return e.control(frame)
	}
	return nil
}

func (e *ipaEnd) control(frame ipa.Frame) error {
	switch kind := frame.Payload[0]; {
	case kind == ipa.Ping:
		e.send(ipa.Encode(ipa.Control, ipa.Pong))
	case kind == ipa.IdentityGet:
		e.send(ipa.GiveName(e.route.ID))
	case kind == ipa.Identity && e.isServer():
		if err := e.route.admit(e.connection, frame.Name()); err != nil {
			return err
		}
		fallthrough
	case kind == ipa.IdentityAck && !e.isServer() && !e.active.Load():
		e.send(ipa.Encode(ipa.Control, ipa.IdentityAck))
		e.activate()
	}
	return nil
}
