package sip

import (
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/emiago/diago/media"
	"github.com/emiago/diago/media/sdp"
	"github.com/emiago/sipgo"
	wire "github.com/emiago/sipgo/sip"
)

// gate is the socket as the SIP stack sees it: only peers get through, so
// nobody else can make it keep any state.
type gate struct {
	*net.UDPConn
	peers    []Peer
	stranger func(netip.AddrPort)

	reading chan struct{} // closed at the first read
	once    sync.Once
	refused time.Time
}

func unmapped(a netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(a.Addr().Unmap().WithZone(""), a.Port())
}

func (g *gate) ReadFrom(buffer []byte) (int, net.Addr, error) {
	g.once.Do(func() { close(g.reading) })
	for {
		n, from, err := g.ReadFromUDP(buffer)
		if err != nil {
			return 0, nil, err
		}
		source := unmapped(from.AddrPort())
		if slices.ContainsFunc(g.peers, func(p Peer) bool {
			return p.Hosts.Contains(source.Addr()) && (p.Port == 0 || p.Port == source.Port())
		}) {
			return n, from, nil
		}
		g.refuse(buffer[:n], source)
	}
}

// refuse answers seldom, so that a forged source cannot aim us at anyone.
func (g *gate) refuse(datagram []byte, source netip.AddrPort) {
	if time.Since(g.refused) < time.Second {
		return
	}
	if answer := forbidden(datagram); answer != nil {
		g.refused = time.Now()
		_, _ = g.WriteToUDPAddrPort(answer, source)
		g.stranger(source)
	}
}

// forbidden returns nil for a datagram that takes no answer.
func forbidden(datagram []byte) []byte {
	message, err := wire.ParseMessage(datagram)
	request, ok := message.(*wire.Request)
	if err != nil || !ok || !complete(request) || request.IsAck() {
		return nil
	}
	return []byte(wire.NewResponseFromRequest(request, int(Forbidden), Forbidden.phrase(), nil).String())
}

func complete(r *wire.Request) bool {
	return r.Via() != nil && r.From() != nil && r.To() != nil && r.CallID() != nil && r.CSeq() != nil
}

// screen keeps from diago the requests that lack what it takes for granted, and
// refuses a call that could have no sound before any handset is made to ring.
func screen(next sipgo.RequestHandler) sipgo.RequestHandler {
	return func(request *wire.Request, tx wire.ServerTransaction) {
		var status Status
		switch {
		case !complete(request) || request.IsInvite() && request.Contact() == nil:
			status = BadRequest
		case (request.IsInvite() || request.IsAck()) && len(request.Body()) > 0 && !hasG711(request.Body()):
			status = NotAcceptable
		}
		switch {
		case status == 0:
			next(request, tx)
		case !request.IsAck():
			_ = tx.Respond(wire.NewResponseFromRequest(request, int(status), status.phrase(), nil))
		}
	}
}

// hasG711 sees every session description before diago, whose parser panics on some that are malformed.
func hasG711(description []byte) (ok bool) {
	defer func() { ok = recover() == nil && ok }()
	trial := media.MediaSession{Codecs: slices.Clone(codecs), Mode: sdp.ModeSendrecv}
	if trial.RemoteSDP(description, false) != nil {
		return false
	}
	_, ok = media.CodecAudioFromList(trial.CommonCodecs())
	return ok
}
