package link

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/sccp"
)

const (
	firstRetry = 100 * time.Millisecond
	lastRetry  = 3 * time.Second
	// spareConnections is how many a listener takes beyond one for each peer.
	spareConnections = 16
)

// route is one configured link, with the connections that it has now.
type route struct {
	site.Link
	router   *Router
	variant  sccp.Variant
	listener net.Listener // nil if the link connects

	mu      sync.Mutex
	holders map[ansi41.PointCode]*connection
}

func newRoute(router *Router, link site.Link) (w *route, err error) {
	w = &route{Link: link, router: router, holders: map[ansi41.PointCode]*connection{}}
	if link.Addresses == site.ITU {
		w.variant = sccp.ITU
	}
	if link.Protocol == site.M3UASCTP {
		if err := probeSCTP(); err != nil {
			return nil, fmt.Errorf("this machine has no SCTP (%w): load the kernel's sctp module, or use the protocol m3ua, which runs on TCP", err)
		}
	}
	switch {
	case link.Listen == "":
	case link.Protocol == site.M3UASCTP:
		w.listener, err = listenSCTP(link.Listen)
	default:
		w.listener, err = net.Listen("tcp", link.Listen)
	}
	if err != nil {
		return nil, fmt.Errorf("the link cannot listen on %s: %w", link.Listen, err)
	}
	return w, nil
}

func (w *route) String() string {
	if w.listener != nil {
		return fmt.Sprintf("%s on %v", w.Protocol, w.listener.Addr())
	}
	return fmt.Sprintf("%s to %s", w.Protocol, w.Connect)
}

func (w *route) start(ctx context.Context) {
	if w.listener == nil {
		w.router.workers.Go(func() { w.keepConnected(ctx) })
		return
	}
	w.router.reports.listening(w)
	w.router.workers.Go(func() { w.accept(ctx) })
}

func (w *route) dial(ctx context.Context) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, patience*w.Heartbeat)
	defer cancel()
	if w.Protocol == site.M3UASCTP {
		return dialSCTP(ctx, w.Connect)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", w.Connect)
}

func (w *route) keepConnected(ctx context.Context) {
	for retry := firstRetry; ctx.Err() == nil; retry = min(2*retry, lastRetry) {
		socket, err := w.dial(ctx)
		if err == nil {
			c, began := newConnection(ctx, w, socket), time.Now()
			w.hold(c, w.Peers)
			if err = c.run(); c.wasActive && time.Since(began) > lastRetry {
				retry = firstRetry
			}
		}
		w.router.post(ctx, func() { w.router.reports.state(w, w.Peers, err) })
		sleep(ctx, retry/2+rand.N(retry/2)) // so that cells do not all come back at once
	}
}

func (w *route) accept(ctx context.Context) {
	places := make(chan struct{}, len(w.Peers)+spareConnections)
	for ctx.Err() == nil {
		socket, err := w.listener.Accept()
		if err != nil {
			w.fault(ctx, err)
			sleep(ctx, firstRetry)
			continue
		}
		host := hostOf(socket)
		if len(w.peersAt(host)) == 0 {
			err = fmt.Errorf("a connection from %v was refused: no listed peer has that host", host)
		} else if len(places) == cap(places) {
			err = fmt.Errorf("a connection from %v was refused: there are %d already", host, len(places))
		}
		if err != nil {
			_ = socket.Close()
			w.fault(ctx, err)
			continue
		}
		places <- struct{}{}
		w.router.workers.Go(func() {
			defer func() { <-places }()
			c := newConnection(ctx, w, socket)
			if err := c.run(); !c.wasActive {
				w.fault(ctx, fmt.Errorf("a connection from %v was not served: %w", host, err))
			}
		})
	}
}

func (w *route) fault(ctx context.Context, err error) {
	w.router.post(ctx, func() { w.router.reports.fault(w, err) })
}

func (w *route) peersAt(host netip.Addr) []site.Peer {
	return slices.DeleteFunc(slices.Clone(w.Peers), func(peer site.Peer) bool {
		return peer.Host.WithZone("") != host && (peer.Host.IsValid() || !host.IsLoopback())
	})
}

// admit gives a connection to a listener the point codes that are listed for its
// host and id. One that gives no id stands for all of its host's.
func (w *route) admit(c *connection, id string) error {
	peers := slices.DeleteFunc(w.peersAt(hostOf(c.socket)), func(peer site.Peer) bool { return id != "" && peer.ID != id })
	switch {
	case len(c.peers) > 0 && slices.Equal(peers, c.peers):
		return nil
	case len(c.peers) > 0:
		return errors.New("it tried to change its id")
	case len(peers) == 0:
		return fmt.Errorf("no listed peer at its host has the id %.60q", id)
	case !w.hold(c, peers):
		return fmt.Errorf("%s is connected already", names(peers))
	}
	return nil
}

// hold makes c the way to these peers, unless another connection is the way to any.
func (w *route) hold(c *connection, peers []site.Peer) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if slices.ContainsFunc(peers, func(peer site.Peer) bool { return w.holders[peer.PointCode] != nil }) {
		return false
	}
	for _, peer := range peers {
		w.holders[peer.PointCode] = c
	}
	c.peers = peers
	return true
}

func (w *route) release(c *connection) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, peer := range c.peers {
		delete(w.holders, peer.PointCode)
	}
}

func (w *route) activeFor(code ansi41.PointCode) *connection {
	w.mu.Lock()
	defer w.mu.Unlock()
	if c := w.holders[code]; c != nil && c.active.Load() {
		return c
	}
	return nil
}

func hostOf(socket net.Conn) netip.Addr {
	if s, ok := socket.(sctpSocket); ok {
		return s.host()
	}
	address, _ := socket.RemoteAddr().(*net.TCPAddr)
	return address.AddrPort().Addr().Unmap().WithZone("")
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
