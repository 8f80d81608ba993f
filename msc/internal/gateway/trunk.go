package gateway

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/evrc"
	"github.com/cdma1x/cdma1x/msc/internal/call"
	"github.com/cdma1x/cdma1x/msc/internal/sip"
)

// SIP describes the gateway's SIP side.
type SIP struct {
	Listen  netip.AddrPort
	Account sip.Account
	// Peers may call in, and so may the account's server and the cells.
	Peers []sip.Peer
	Cells []Cell
	// TakesUnknown sends the server the numbers that no subscriber has.
	TakesUnknown bool
}

// Cell is where another switch of the network takes calls.
type Cell struct {
	Switch  ansi41.Switch
	Address netip.AddrPort
}

func (g *Gateway) startSIP() (err error) {
	s := g.config.SIP
	peers := slices.Clone(s.Peers)
	only := func(host netip.Addr) netip.Prefix { return netip.PrefixFrom(host, host.BitLen()) }
	if s.Account.Server.IsValid() {
		peers = append(peers, sip.Peer{Hosts: only(s.Account.Server.Addr())})
	}
	for _, cell := range s.Cells {
		peers = append(peers, sip.Peer{Hosts: only(cell.Address.Addr()), Port: cell.Address.Port()})
	}
	notify := func(e event.Event) { g.loop.Post(func() { g.emit(e) }) }
	g.agent, err = sip.Start(sip.Config{
		Listen: s.Listen, Account: s.Account, Peers: peers, Incoming: g.takeCall,
		Registered: func(err error) {
			if err != nil {
				notify(event.Event{Kind: SIPUnregistered, Level: event.Warning, Text: "not registered with the SIP server", Reason: err.Error()})
				return
			}
			notify(event.Event{Kind: SIPRegistered, Text: fmt.Sprintf("registered with the SIP server at %v", s.Account.Server)})
		},
		Stranger: func(from netip.AddrPort) {
			notify(event.Event{
				Kind: SIPStranger, Level: event.Warning, Text: fmt.Sprintf("a SIP request from %v was refused", from),
				Reason: "that address is not among the peers",
			})
		},
	})
	if err == nil {
		at := g.agent.Addr()
		notify(event.Event{Kind: SIPListening, Text: fmt.Sprintf("SIP is on %v", at), Values: map[string]float64{"port": float64(at.Port())}})
	}
	return err
}

// LeadsOut reports whether a number that is not a visitor's may be reached by SIP.
func (g *Gateway) LeadsOut() bool {
	return g.TakesUnknown() || g.config.SIP != nil && len(g.config.SIP.Cells) > 0
}

// TakesUnknown reports whether the SIP server is sent the numbers that no subscriber has.
func (g *Gateway) TakesUnknown() bool { return g.config.SIP != nil && g.config.SIP.TakesUnknown }

// DialServer makes the callee a number at the SIP server.
func (g *Gateway) DialServer(c *call.Call, number string) { g.dial(c, g.config.SIP.Account, number) }

// DialCell makes the callee a temporary number at another switch, if there is a trunk to that.
func (g *Gateway) DialCell(c *call.Call, serving ansi41.Switch, number string) bool {
	if g.config.SIP == nil {
		return false
	}
	i := slices.IndexFunc(g.config.SIP.Cells, func(cell Cell) bool { return cell.Switch == serving })
	if i >= 0 {
		g.dial(c, sip.Account{Server: g.config.SIP.Cells[i].Address}, number)
	}
	return i >= 0
}

func (g *Gateway) dial(c *call.Call, account sip.Account, number string) {
	if t := (&trunk{g: g, end: c.Callee()}); speaksEVRC(t.end) {
		t.Call = g.agent.Dial(account, c.Caller().Party.Number, number, t.notify)
		g.join(t.end, t, evrc.Limits{})
	}
}

// takeCall is called off the loop.
func (g *Gateway) takeCall(c *sip.Call) func(sip.Event) {
	t := &trunk{Call: c, g: g, inbound: true}
	g.loop.Post(func() {
		if t.end = g.incoming(c.Caller, c.Called); t.end == nil {
			c.HangUp(sip.ServiceUnavailable)
			return
		}
		g.join(t.end, t, evrc.Limits{})
	})
	return t.notify
}

// trunk is the line of a SIP call.
type trunk struct {
	*sip.Call
	g       *Gateway
	end     *call.End
	inbound bool
}

func (t *trunk) notify(e sip.Event) {
	t.g.loop.Post(func() {
		switch {
		case t.end == nil:
		case e.Kind == sip.Ringing:
			t.end.Ring(t.g.ringTime)
		case e.Kind == sip.Answered:
			t.end.Answer()
		case e.Kind == sip.Pressed:
			t.end.Digit(e.Key)
		case e.Status == sip.OK, e.Status == sip.Cancelled && t.inbound:
			t.end.HangUp()
		default:
			t.end.Finish(causeOf(e, t.end.State()), cmp.Or(e.Reason, "the SIP peer answered "+e.Status.String()))
		}
	})
}

func (t *trunk) Progress(state call.State) {
	switch {
	case !t.inbound:
	case state == call.Ringing:
		t.Ring()
	case state == call.Connected:
		t.Answer()
	}
}

func (t *trunk) Digit(key byte) { t.Press(key) }

func (t *trunk) Release(cause store.CallCause) { t.HangUp(statusOf(cause)) }

func causeOf(e sip.Event, state call.State) store.CallCause {
	if e.Reason != "" {
		return store.CallFailed
	}
	switch e.Status {
	case sip.Busy, sip.BusyEverywhere:
		return store.CallBusy
	case sip.NotFound, sip.Gone, sip.AddressIncomplete, sip.NotFoundAnywhere:
		return store.CallUnknownNumber
	case sip.Declined:
		return store.CallDeclined
	case sip.Unavailable, sip.Timeout:
		if state == call.Ringing {
			return store.CallNoAnswer
		}
		return store.CallAbsent
	}
	return store.CallFailed
}

func statusOf(cause store.CallCause) sip.Status {
	switch cause {
	case store.CallBusy:
		return sip.Busy
	case store.CallUnknownNumber, store.CallNoRoute:
		return sip.NotFound
	case store.CallAbsent, store.CallNoAnswer, store.CallCancelled, store.CallDropped:
		return sip.Unavailable
	case store.CallDeclined:
		return sip.Declined
	case store.CallDenied:
		return sip.Forbidden
	}
	return sip.ServiceUnavailable
}
