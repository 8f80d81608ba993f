package cell

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/bsc"
	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/trace"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Events that the wiring sends.
const (
	eventStarted     event.Kind = "started"
	eventStopped     event.Kind = "stopped"
	eventProvisioned event.Kind = "provisioned"
	eventPaging      event.Kind = "paging"
	eventPageAnswer  event.Kind = "page_answered"
	eventPageFailed  event.Kind = "page_failed"
	eventLoss        event.Kind = "overload"
	eventListening   event.Kind = "listening"
)

// signalling is everything above the physical layer, on its one loop.
type signalling struct {
	loop    *task.Loop
	events  *event.Stream
	network *msc.Network
	bsc     *bsc.Controller
	db      *store.DB
	traces  traceTap
}

func newSignalling(s settings, start systime.Chips, mode task.Mode, db *store.DB, traced func(trace.Record)) (*signalling, error) {
	g := &signalling{loop: task.NewLoop(start.Time(), mode), db: db}
	g.events = event.NewStream(func() int64 { return int64(systime.FromTime(g.loop.Now())) })
	cell, network := s.bsc(), s.networkConfig(g.traces.after(traced))
	if mode == task.Lockstep { // a run that must repeat needs challenges that do
		random := rand.NewChaCha8(sha256.Sum256(fmt.Append(nil, start)))
		cell.Random, network.Registers.Random = random, random
	}
	var err error
	g.network, err = msc.New(g.loop, g.events, db, network)
	if err != nil {
		return nil, err
	}
	if g.bsc, err = bsc.New(g.loop, g.events, g.network, cell); err != nil {
		return nil, err
	}
	g.network.Attach(g.bsc)
	return g, nil
}

func (g *signalling) attachStation(station abis.Station) { g.bsc.Attach(station) }

// stop ends the calls and links in hand, and then the loop.
func (g *signalling) stop() (err error) {
	if g.network != nil {
		err = g.network.Close()
	}
	g.loop.Close()
	return err
}

// notify emits an event from any goroutine.
func (g *signalling) notify(e event.Event) { g.loop.Post(func() { g.events.Emit(e) }) }

// page calls a registered handset, and tells how that went.
func (g *signalling) page(t *task.Task, who ident.Identity) error {
	g.events.Emit(event.Event{Kind: eventPaging, Node: event.MSC, Identity: who, Text: "paging the handset"})
	if err := g.network.Page(t, who); err != nil {
		g.events.Emit(event.Event{Kind: eventPageFailed, Level: event.Warning, Node: event.MSC, Identity: who, Text: "the page failed", Reason: err.Error()})
		return err
	}
	g.events.Emit(event.Event{Kind: eventPageAnswer, Node: event.MSC, Identity: who, Text: "page answered"})
	return nil
}
