// Package msc is the network behind the base station: a switch and its
// registers, which talk to each other in encoded ANSI-41.
//
// It is exported for the program's own wiring: New takes internal types, so no
// other module can make a Network. Its subpackages ansi41, tcap, trace and evrc
// are for anyone.
package msc

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/exchange"
	"github.com/cdma1x/cdma1x/msc/internal/link"
	"github.com/cdma1x/cdma1x/msc/internal/node"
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

	Calls     CallConfig
	Voice     VoiceConfig
	Registers RegisterConfig
	Topology  Topology
}

// Why a request reached no handset. It may also fail as a1.Controller's do.
var (
	ErrNotRegistered = exchange.ErrNotRegistered
	ErrAmbiguous     = exchange.ErrAmbiguous
	ErrClosed        = exchange.ErrClosed
	ErrNoCell        = errors.New("this is a home network, which has no cell: ask the cell that serves the handset")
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
	n, err := assemble(loop, events, transport, db, config)
	if err != nil {
		return nil, errors.Join(err, closeTransport(transport))
	}
	return n, nil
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
	if err := config.Calls.Check(); err != nil {
		return nil, err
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
	if !plan.serving {
		return n, nil
	}
	calls := config.Calls.withDefaults()
	n.exchange, err = exchange.New(node.New(shared, plan.msc), db, exchange.Config{
		ID:  ansi41.Switch{MarketID: config.SID, Number: plan.switchNumber},
		VLR: plan.vlr, HLR: plan.hlr, MC: plan.mc,
		RegistrationPeriod: config.RegistrationPeriod,
		RequireMEID:        config.Registers.RequireMEID,
		EmergencyNumbers:   calls.EmergencyNumbers, EmergencyRoute: calls.EmergencyRoute,
		EchoNumber: calls.EchoNumber, EchoDelay: calls.EchoDelay, RingTime: calls.RingTime, Voice: config.Voice,
	}, registered)
	return n, err
}

// Close ends every call, stores their records and closes the links to other
// machines. It waits for the disk. Call it on the loop or once that has stopped,
// and before the store is closed.
func (n *Network) Close() error {
	var err error
	if n.exchange != nil {
		err = n.exchange.Close()
	}
	return errors.Join(err, closeTransport(n.transport))
}

func closeTransport(transport link.Transport) error {
	if closer, ok := transport.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// Attach connects the BSC. It comes before any Access or request. A home network ignores it.
func (n *Network) Attach(bsc a1.Controller) {
	if n.exchange != nil {
		n.exchange.Attach(bsc)
	}
}

// Access implements a1.Switch.
func (n *Network) Access(access a1.Access) {
	if n.exchange != nil {
		n.exchange.Access(access)
	}
}

// Find returns the registered handset that has text, as a person would type it,
// for its MDN or else for its IMSI, MIN, MEID or ESN. Its Identity suits Page.
func (n *Network) Find(text string) (store.Registration, error) {
	if n.exchange == nil {
		return store.Registration{}, ErrNoCell
	}
	return n.exchange.Find(text)
}

// Page calls the registered handset that has who's IMSI, MIN, MEID or ESN, and
// contradicts none of them. It gives way until the handset answers or the BSC gives up.
func (n *Network) Page(t *task.Task, who ident.Identity) error {
	if n.exchange == nil {
		return ErrNoCell
	}
	return n.exchange.Page(t, who)
}

// Status asks a handset, found as by Page, for information records. With no
// types they are Terminal Information, the ESN and, if it has one, the MEID.
func (n *Network) Status(t *task.Task, who ident.Identity, types ...message.RecordType) (message.Records, error) {
	if n.exchange == nil {
		return nil, ErrNoCell
	}
	return n.exchange.Status(t, who, types...)
}

// Registered returns the handsets that are registered, by MIN and then ESN.
func (n *Network) Registered() []store.Registration {
	if n.exchange == nil {
		return nil
	}
	return n.exchange.Registered()
}

// Rejected returns the last 100 handsets that were denied service and have not
// registered since, the latest first. They are never written to the store.
func (n *Network) Rejected() []Rejection {
	if n.exchange == nil {
		return nil
	}
	return n.exchange.Rejected()
}
