// Package exchange is the mobile switching centre itself. It meets the BSC over
// A1 and the registers over ANSI-41, and owns the record of who is registered.
package exchange

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/store"
)

// Kinds of event that only the switch sends.
const (
	MEIDMissing event.Kind = "meid_missing"
	CallRefused event.Kind = "call_refused"
)

// Config places a switch in its network.
type Config struct {
	ID  ansi41.Switch
	VLR ansi41.Address
	// RegistrationPeriod is how often handsets are told to register, or zero if they are not.
	RegistrationPeriod time.Duration
}

// Exchange is one MSC. It belongs to the signalling loop.
type Exchange struct {
	node   *node.Node
	db     *store.DB
	config Config
	bsc    a1.Controller

	visitors map[ident.MIN][]*visitor
	inHand   map[a1.Key]*agenda
	rejected []Rejection // the oldest first
}

// New returns the switch at n, with the handsets that were registered before a restart.
func New(n *node.Node, db *store.DB, config Config, registered []store.Registration) *Exchange {
	x := &Exchange{node: n, db: db, config: config, visitors: map[ident.MIN][]*visitor{}, inHand: map[a1.Key]*agenda{}}
	for _, r := range registered {
		x.remember(r) // with a fresh timer: they could not register while we were away
	}
	return x
}

// Attach connects the BSC.
func (x *Exchange) Attach(bsc a1.Controller) { x.bsc = bsc }
