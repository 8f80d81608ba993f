package link

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/sccp"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// maxPosted is how much may wait for the signalling loop. Beyond it the links stop reading.
const maxPosted = 1024

// Router is the Transport of a site that has links to others.
type Router struct {
	*Local
	own   ansi41.PointCode
	links []*route
	// routes has every listed peer, and never changes.
	routes map[ansi41.PointCode]*route

	// These belong to the loop.
	reports   reporter
	reference uint32

	posted  chan struct{}
	workers sync.WaitGroup
}

// NewRouter binds the listeners of a valid site. The links run from the loop's
// first Advance until it is closed.
func NewRouter(loop *task.Loop, events *event.Stream, config site.Config, record func(trace.Record)) (*Router, error) {
	config = config.WithDefaults()
	node := event.HLR
	if config.Role == site.Cell {
		node = event.VLR
	}
	r := &Router{
		Local: NewLocal(loop, record), own: config.PointCode, routes: map[ansi41.PointCode]*route{},
		reports: reporter{loop: loop, events: events, node: node, subjects: map[subject]*history{}},
		posted:  make(chan struct{}, maxPosted),
	}
	for _, link := range config.Links {
		way, err := newRoute(r, link)
		if err != nil {
			r.closeListeners()
			return nil, err
		}
		r.links = append(r.links, way)
		for _, peer := range link.Peers {
			r.routes[peer.PointCode] = way
		}
	}
	loop.Go(r.run)
	return r, nil
}

func (r *Router) run(t *task.Task) {
	ctx, stop := context.WithCancel(context.Background())
	defer func() {
		stop()
		r.closeListeners()
		r.workers.Wait() // at once: all that they wait for has been closed
	}()
	for _, way := range r.links {
		way.start(ctx)
	}
	var never task.Mailbox[struct{}]
	never.Wait(t, task.Forever)
}

func (r *Router) closeListeners() {
	for _, way := range r.links {
		if way.listener != nil {
			_ = way.listener.Close() // nothing is lost
		}
	}
}

// Send implements Transport.
func (r *Router) Send(from, to ansi41.Address, octets []byte) error {
	if to.PointCode == r.own {
		return r.Local.Send(from, to, octets)
	}
	way := r.routes[to.PointCode]
	if way == nil {
		return fmt.Errorf("there is no route to the %v: list it among the peers of a link", to)
	}
	c := way.activeFor(to.PointCode)
	if c == nil {
		return fmt.Errorf("the link to the %v is down", to)
	}
	r.reference++
	segments, err := sccp.Split(sccp.Message{Called: to, Calling: from, Data: octets, ReturnOnError: true}, r.reference)
	for i := 0; err == nil && i < len(segments); i++ {
		err = c.transfer(segments[i])
	}
	if err == nil {
		r.record(from, to, octets)
	}
	return err
}

// post runs f on the loop. It is for the links' goroutines, and waits while the loop is behind.
func (r *Router) post(ctx context.Context, f func()) {
	select {
	case r.posted <- struct{}{}:
		r.loop.Post(func() {
			<-r.posted
			f()
		})
	case <-ctx.Done():
	}
}

// SCCP management, recalled from Q.713: a subsystem status test, and its answer that the subsystem is allowed.
const (
	managementSubsystem = 1
	subsystemAllowed    = 1
	subsystemTest       = 3
)

// deliver takes a whole message from a listed peer, on the loop.
func (r *Router) deliver(c *connection, m sccp.Message) {
	receive, cause := r.nodes[m.Called], sccp.UnequippedUser
	switch {
	case receive != nil:
		r.record(m.Calling, m.Called, m.Data)
		receive(m.Calling, m.Data)
		return
	case m.Called.PointCode != r.own:
		cause = sccp.NoTranslation
	case m.Called.Subsystem == managementSubsystem:
		if len(m.Data) > 1 && m.Data[0] == subsystemTest && r.nodes[ansi41.Address{PointCode: r.own, Subsystem: ansi41.Subsystem(m.Data[1])}] != nil {
			// If the answer cannot be sent, the peer tests again.
			_ = c.transfer(sccp.Message{Called: m.Calling, Calling: m.Called, Data: append([]byte{subsystemAllowed}, m.Data[1:]...)})
		}
		return
	}
	err := fmt.Errorf("the %v sent to the %v, which is not here", m.Calling, m.Called)
	if m.ReturnOnError {
		m.Data = m.Data[:min(len(m.Data), sccp.MaxData)]
		err = errors.Join(err, c.transfer(m.Return(cause)))
	}
	r.reports.fault(c.route, err)
}
