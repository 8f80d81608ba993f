// Package msc is the network behind the base station: a switch, a VLR and an
// HLR, which talk to each other in encoded ANSI-41.
package msc

import (
	"fmt"
	"maps"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/exchange"
	"github.com/cdma1x/cdma1x/msc/internal/link"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/store"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// Config describes a network. Its zero value works.
type Config struct {
	// SID is the system's identity, and the market of its MSCIDs.
	SID uint16
	// RegistrationPeriod is how often the cell has handsets register. One that is
	// silent for two and a half periods is detached. With zero, none is.
	RegistrationPeriod time.Duration
	// Timers overrides how long the answer to an operation is waited for.
	Timers map[ansi41.Operation]time.Duration
	// Trace, if set, is given each package on the signalling loop, so it must not
	// wait. It may keep the record, but not change its octets.
	Trace func(trace.Record)

	Registers RegisterConfig
	Topology  Topology
}

// Why Page found no handset. It may also fail as a1.Controller's does.
var (
	ErrNotRegistered = exchange.ErrNotRegistered
	ErrAmbiguous     = exchange.ErrAmbiguous
)

// Rejection is a handset that was denied service, with the Reason, the Time of
// its latest attempt and the number of its Attempts.
type Rejection = exchange.Rejection

// Network is a switch with its registers. Its methods belong to the signalling loop.
type Network struct {
	exchange  *exchange.Exchange // nil in a home network that has no cell
	registers *registers
	transport link.Transport
}

// New returns a network that has the registrations found in db. It waits for the
// disk, so call it before the loop runs. Close the loop before db.
func New(loop *task.Loop, events *event.Stream, db *store.DB, config Config) (*Network, error) {
	transport, err := config.Topology.open(loop, events, config.Trace)
	if err != nil {
		return nil, err
	}
	return assemble(loop, events, transport, db, config)
}

func assemble(loop *task.Loop, events *event.Stream, transport link.Transport, db *store.DB, config Config) (*Network, error) {
	if config.RegistrationPeriod < 0 {
		return nil, fmt.Errorf("the registration period is %v: make it positive, or zero for none", config.RegistrationPeriod)
	}
	for operation, timer := range config.Timers {
		if timer <= 0 {
			return nil, fmt.Errorf("the timer of %v is %v: make it positive", operation, timer)
		}
	}
	registered, err := db.Registrations()
	if err != nil {
		return nil, err
	}
	shared := node.Shared{Loop: loop, Events: events, Transport: transport, Timers: maps.Clone(config.Timers)}
	n, plan := &Network{transport: transport}, config.Topology.plan()
	if n.registers, err = serveRegisters(shared, plan, db, config, registered); err != nil {
		return nil, err
	}
	if plan.serving {
		n.exchange = exchange.New(node.New(shared, plan.msc), db, exchange.Config{
			ID:                 ansi41.Switch{MarketID: config.SID, Number: plan.switchNumber},
			VLR:                plan.vlr,
			RegistrationPeriod: config.RegistrationPeriod,
		}, registered)
	}
	return n, nil
}

// Attach connects the BSC. It comes before any Access or Page.
func (n *Network) Attach(bsc a1.Controller) { n.exchange.Attach(bsc) }

// Access implements a1.Switch.
func (n *Network) Access(access a1.Access) { n.exchange.Access(access) }

// Page calls the registered handset that has who's IMSI or MIN, and its ESN and
// MEID if those are given. It gives way until the handset answers or the BSC gives up.
func (n *Network) Page(t *task.Task, who ident.Identity) error { return n.exchange.Page(t, who) }

// Registered returns the handsets that are registered, by MIN and then ESN.
func (n *Network) Registered() []store.Registration { return n.exchange.Registered() }

// Rejected returns the last 100 handsets that were denied service and have not
// registered since, the latest first. They are never written to the store.
func (n *Network) Rejected() []Rejection { return n.exchange.Rejected() }
