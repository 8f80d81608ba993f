// Package exchange is the mobile switching centre itself. It meets the BSC over
// A1 and the registers over ANSI-41, and owns the record of who is registered.
package exchange

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/call"
	"github.com/cdma1x/cdma1x/msc/internal/gateway"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Kinds of event that only the switch sends, beside those of package call.
const (
	MEIDMissing       event.Kind = "meid_missing"
	EmergencyUnrouted event.Kind = "emergency_unrouted"
	SMSRefused        event.Kind = "sms_refused"
)

// Config places a switch in its network.
type Config struct {
	ID           ansi41.Switch
	VLR, HLR, MC ansi41.Address
	// RegistrationPeriod is how often handsets are told to register, or zero if they are not.
	RegistrationPeriod time.Duration
	// RequireMEID denies a handset that signals an MEID and does not give it.
	RequireMEID bool

	EmergencyNumbers []string
	EmergencyRoute   string
	EchoNumber       string
	EchoDelay        time.Duration
	RingTime         time.Duration
	Voice            gateway.Config
}

// Exchange is one MSC. It belongs to the signalling loop.
type Exchange struct {
	node    *node.Node
	db      *store.DB
	config  Config
	bsc     a1.Controller
	calls   *call.Control
	gateway *gateway.Gateway
	closed  bool

	visitors map[ident.MIN][]*visitor
	inHand   map[a1.Key]*agenda
	attempts map[ident.MIN][]*attempt // accesses that are being screened, or wait to be
	channels map[a1.Key]*channel
	rejected []Rejection // the oldest first
	unsaved  *batch
	saving   bool

	routes    map[string]*route // by temporary number
	lastRoute uint32

	submissions map[submissionKey]*submission
	deliveries  map[deliveryKey]*delivery
	lastReply   uint8
}

// New returns the switch at n, with the handsets that were registered before a
// restart. It waits for the disk.
func New(n *node.Node, db *store.DB, config Config, registered []store.Registration) (*Exchange, error) {
	x := &Exchange{
		node: n, db: db, config: config,
		visitors: map[ident.MIN][]*visitor{}, inHand: map[a1.Key]*agenda{}, attempts: map[ident.MIN][]*attempt{},
		channels: map[a1.Key]*channel{}, routes: map[string]*route{},
		submissions: map[submissionKey]*submission{}, deliveries: map[deliveryKey]*delivery{},
	}
	latest, err := db.CallRecords(1)
	if err != nil {
		return nil, err
	}
	var lastCall int64
	if len(latest) > 0 {
		lastCall = latest[0].ID
	}
	x.calls = call.NewControl(n.Loop, lastCall, n.Emit, x.saveCall)
	if x.gateway, err = gateway.New(n.Loop, n.Emit, config.Voice, config.RingTime, x.takeCall); err != nil {
		return nil, err
	}
	x.calls.SetTapper(x.tap)
	for _, r := range registered {
		x.remember(r) // with a fresh timer: they could not register while we were away
	}
	x.serve(ansi41.StatusRequest, x.statusRequest)
	x.serve(ansi41.QualificationDirective, x.qualificationDirective)
	x.serve(ansi41.RegistrationCancellation, x.registrationCancellation)
	x.serve(ansi41.AuthenticationDirective, x.authenticationDirective)
	x.serve(ansi41.RoutingRequest, x.routingRequest)
	x.serve(ansi41.SMSDeliveryPointToPoint, x.smsDelivery)
	return x, nil
}

// Attach connects the BSC.
func (x *Exchange) Attach(bsc a1.Controller) { x.bsc = bsc }

// Calls returns the switch's call control.
func (x *Exchange) Calls() *call.Control { return x.calls }

// ErrClosed is the answer to a request that comes after Close.
var ErrClosed = errors.New("the network has stopped")

// Close ends every call and takes no more accesses. It waits for the disk, and
// needs no more of the loop.
func (x *Exchange) Close() error {
	x.closed = true
	for _, c := range x.calls.Live() {
		c.Clear("the network was stopped")
	}
	for _, ch := range x.channels {
		ch.free()
	}
	x.gateway.Close()
	return x.flush()
}
