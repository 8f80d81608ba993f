package link

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/m3ua"
)

// m3uaEnd is an ASP if it connected, and otherwise answers as a gateway does (RFC 4666 clause 4.3).
type m3uaEnd struct {
	*connection
	up bool
}

func (e *m3uaEnd) say(kind m3ua.Kind, parameters ...m3ua.Parameter) {
	e.send(m3ua.Encode(kind, parameters...))
}

func (e *m3uaEnd) refuse(code m3ua.ErrorCode) {
	e.say(m3ua.Error, m3ua.Number(m3ua.ErrorCodeTag, uint32(code)))
}

func (e *m3uaEnd) routingContext() []m3ua.Parameter {
	if e.route.RoutingContext == 0 {
		return nil
	}
	return []m3ua.Parameter{m3ua.Number(m3ua.RoutingContext, e.route.RoutingContext)}
}

func (e *m3uaEnd) isOurContext(m m3ua.Message) bool {
	given, ok := m.Number(m3ua.RoutingContext)
	return !ok || e.route.RoutingContext == 0 || given == e.route.RoutingContext
}

// echo returns those of the parameters that m has.
func echo(m m3ua.Message, tags ...m3ua.Tag) (parameters []m3ua.Parameter) {
	for _, tag := range tags {
		if value := m.Get(tag); value != nil {
			parameters = append(parameters, m3ua.Parameter{Tag: tag, Value: value})
		}
	}
	return parameters
}

func (e *m3uaEnd) begin() {
	if !e.isServer() {
		id, _ := strconv.ParseUint(e.route.ID, 10, 32) // the site is valid
		e.say(m3ua.Up, m3ua.Number(m3ua.ASPIdentifier, uint32(id)))
	}
}

func (e *m3uaEnd) heartbeat() []byte { return m3ua.Encode(m3ua.Beat) }

func (e *m3uaEnd) carry(to ansi41.PointCode, message []byte) []byte {
	transfer := m3ua.Transfer{From: e.route.router.own, To: to, Service: m3ua.ServiceSCCP, Payload: message}
	return m3ua.Encode(m3ua.Data, append(e.routingContext(), transfer.Parameter())...)
}

func (e *m3uaEnd) receive(r io.Reader) error {
	m, err := m3ua.Read(r)
	if errors.Is(err, m3ua.BadVersion) {
		e.refuse(m3ua.BadVersion)
	}
	if err != nil {
		return err
	}
	switch m.Kind {
	case m3ua.Data:
		e.receiveData(m)
	case m3ua.Beat:
		e.say(m3ua.BeatAck, echo(m, m3ua.HeartbeatData)...)
	case m3ua.BeatAck, m3ua.Notify:
	case m3ua.Error:
		code, _ := m.Number(m3ua.ErrorCodeTag)
		if err = fmt.Errorf("the far end answered with %w", m3ua.ErrorCode(code)); !e.active.Load() {
			return err
		}
		e.fault(err)
	default:
		if e.isServer() {
			return e.serve(m)
		}
		return e.proceed(m)
	}
	return nil
}

func (e *m3uaEnd) receiveData(m m3ua.Message) {
	transfer, ok := m.Transfer()
	switch {
	case !e.active.Load():
		e.refuse(m3ua.Unexpected)
	case !ok:
		e.refuse(m3ua.MissingParameter)
	case !e.isOurContext(m):
		e.refuse(m3ua.BadRoutingContext)
	case transfer.Service != m3ua.ServiceSCCP:
		e.fault(fmt.Errorf("a message for MTP service %d was dropped: only SCCP is served", transfer.Service))
	default:
		e.take(transfer.From, transfer.To, transfer.Payload)
	}
}

// proceed takes an ASP through its start.
func (e *m3uaEnd) proceed(m m3ua.Message) error {
	switch m.Kind {
	case m3ua.UpAck:
		e.up = true
		e.say(m3ua.Active, e.routingContext()...)
	case m3ua.ActiveAck:
		if e.up {
			e.activate()
		}
	case m3ua.DownAck, m3ua.InactiveAck:
		return errors.New("the far end took the link out of service")
	case m3ua.Unavailable:
		e.fault(fmt.Errorf("the far end cannot reach %.80s", fmt.Sprint(m.Affected())))
	default:
		e.decline(m)
	}
	return nil
}

func (e *m3uaEnd) serve(m m3ua.Message) error {
	switch {
	case m.Kind == m3ua.Up:
		var id string
		if number, ok := m.Number(m3ua.ASPIdentifier); ok {
			id = strconv.FormatUint(uint64(number), 10)
		}
		if err := e.route.admit(e.connection, id); err != nil {
			e.refuse(m3ua.Refused)
			return err
		}
		e.up = true
		e.deactivate(errors.New("the peer started afresh"))
		e.say(m3ua.UpAck)
	case m.Kind == m3ua.Down:
		e.up = false
		e.deactivate(errors.New("the peer went down"))
		e.say(m3ua.DownAck)
	case !e.up:
		e.refuse(m3ua.Unexpected)
	case !e.isOurContext(m):
		e.refuse(m3ua.BadRoutingContext)
	case m.Kind == m3ua.Active:
		e.say(m3ua.ActiveAck, echo(m, m3ua.TrafficMode, m3ua.RoutingContext)...)
		e.say(m3ua.Notify, append([]m3ua.Parameter{m3ua.Number(m3ua.Status, m3ua.StatusActive)}, e.routingContext()...)...)
		e.activate()
	case m.Kind == m3ua.Inactive:
		e.deactivate(errors.New("the peer went inactive"))
		e.say(m3ua.InactiveAck, echo(m, m3ua.RoutingContext)...)
	case m.Kind == m3ua.Audit:
		for _, code := range m.Affected() {
			answer := m3ua.Unavailable // we relay nothing
			if code == e.route.router.own {
				answer = m3ua.Available
			}
			e.say(answer, append(e.routingContext(), m3ua.Affecting(code))...)
		}
	default:
		e.decline(m)
	}
	return nil
}

func (e *m3uaEnd) decline(m m3ua.Message) {
	if !m.Kind.IsNetworkManagement() {
		e.refuse(m.Kind.Unsupported())
	}
}
