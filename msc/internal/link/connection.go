package link

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/sccp"
)

const (
	// maxQueued is how many frames may wait for a slow peer.
	maxQueued = 4096
	// patience is how many heartbeats a peer may stay silent, or take to start.
	patience = 3
)

// adaptation is one end of M3UA or IPA.
type adaptation interface {
	// begin sends what comes first.
	begin()
	// receive reads one frame and acts on it. An error ends the connection.
	receive(io.Reader) error
	// heartbeat and carry make frames, on any goroutine.
	heartbeat() []byte
	carry(to ansi41.PointCode, message []byte) []byte
}

// connection is one life of a socket. But for transfer, its methods belong to the goroutine that runs it.
type connection struct {
	route    *route
	socket   net.Conn
	protocol adaptation
	site     context.Context // ends when the site stops
	queue    chan []byte
	active   atomic.Bool

	wasActive bool
	peers     []site.Peer
	joiner    sccp.Joiner
}

func newConnection(ctx context.Context, w *route, socket net.Conn) *connection {
	c := &connection{route: w, socket: socket, site: ctx, queue: make(chan []byte, maxQueued)}
	if w.Protocol == site.IPA {
		c.protocol = &ipaEnd{connection: c}
	} else {
		c.protocol = &m3uaEnd{connection: c}
	}
	return c
}

func (c *connection) isServer() bool { return c.route.listener != nil }

// run serves the connection, and returns why it ended.
func (c *connection) run() error {
	life, end := context.WithCancelCause(c.site)
	context.AfterFunc(life, func() { _ = c.socket.Close() })
	limit := patience * c.route.Heartbeat
	watchdog := time.AfterFunc(limit, func() { end(fmt.Errorf("the far end did not answer for %v", limit)) })
	defer watchdog.Stop()
	finish, written := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(written)
		if err := c.write(finish); err != nil {
			end(err)
		}
	}()

	c.protocol.begin()
	var err error
	for reader := bufio.NewReader(c.socket); err == nil; {
		if err = c.protocol.receive(reader); err == nil && c.wasActive {
			watchdog.Reset(limit)
		}
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the far end closed the connection")
	}
	err = cmp.Or(context.Cause(life), err)
	c.deactivate(err)
	c.route.release(c)
	close(finish)
	<-written // a last frame may say why; the watchdog bounds the wait
	end(nil)
	return err
}

func (c *connection) write(finish <-chan struct{}) error {
	beat := time.NewTicker(c.route.Heartbeat)
	defer beat.Stop()
	_, framed := c.socket.(sctpSocket) // there a write is a message
	buffer := bufio.NewWriter(c.socket)
	for {
		var frame []byte
		select {
		case frame = <-c.queue:
		case <-beat.C:
			frame = c.protocol.heartbeat()
		case <-finish:
			if len(c.queue) == 0 {
				return buffer.Flush()
			}
			continue
		}
		_, err := buffer.Write(frame)
		if err == nil && (framed || len(c.queue) == 0) {
			err = buffer.Flush()
		}
		if err != nil {
			return err
		}
	}
}

// send queues a frame, and reports false if there is no room.
func (c *connection) send(frame []byte) bool {
	select {
	case c.queue <- frame:
		return true
	default:
		return false
	}
}

// transfer queues an SCCP message. It never waits.
func (c *connection) transfer(m sccp.Message) error {
	octets, err := c.route.variant.Encode(m)
	if err == nil && !c.send(c.protocol.carry(m.Called.PointCode, octets)) {
		return fmt.Errorf("the link to the %v is congested: %d messages are waiting", m.Called, maxQueued)
	}
	return err
}

func (c *connection) activate() {
	if c.wasActive = true; !c.active.Swap(true) {
		c.report(nil)
	}
}

func (c *connection) deactivate(cause error) {
	if c.active.Swap(false) {
		c.report(cause)
	}
}

func (c *connection) report(down error) {
	router, peers := c.route.router, c.peers
	router.post(c.site, func() { router.reports.state(c.route, peers, down) })
}

func (c *connection) fault(err error) { c.route.fault(c.site, err) }

// take hands on an SCCP message. Its addresses outrank the point codes of the layer below, which are zero if that has none.
func (c *connection) take(from, to ansi41.PointCode, octets []byte) {
	router := c.route.router
	m, err := c.route.variant.Decode(octets)
	if err != nil {
		c.fault(err)
		return
	}
	if m.Returned {
		c.fault(fmt.Errorf("a message for the %v came back: %v", m.Calling, m.Cause))
		return
	}
	if len(c.peers) == 1 {
		from = cmp.Or(from, c.peers[0].PointCode)
	}
	m.Calling.PointCode, m.Called.PointCode = cmp.Or(m.Calling.PointCode, from), cmp.Or(m.Called.PointCode, to, router.own)
	if !slices.ContainsFunc(c.peers, func(peer site.Peer) bool { return peer.PointCode == m.Calling.PointCode }) {
		c.fault(fmt.Errorf("a message from the %v was dropped: this connection serves only %s", m.Calling, names(c.peers)))
		return
	}
	if whole, ok := c.joiner.Add(m); ok {
		router.post(c.site, func() { router.deliver(c, whole) })
	}
}
