// Package a1 is all that the base station controller and the switch know of
// each other. Both run on one signalling loop; a method that takes a task gives
// way until it has an outcome, and the others return at once.
package a1

import (
	"errors"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// Handset says who a handset is and how to reach it. The BSC keeps nothing that
// it needs for a page, so a Handset read back from the store still works.
type Handset struct {
	// Identity always has the MIN and the ESN (a pESN, perhaps). It has the IMSI
	// unless the handset sent only its MIN, and the MEID if this access carried it.
	ident.Identity
	MobPRev        uint8
	HasMEID        bool // by its station class mark or its revision
	Slotted        bool
	SlotCycleIndex uint8 // in use: the lower of the handset's and the cell's limit
}

// Key tells handsets apart. Neither part is unique alone: second-hand handsets
// share a MIN, and two MEIDs can give one pESN.
type Key struct {
	MIN ident.MIN
	ESN ident.ESN
}

// Key returns the handset's key.
func (h Handset) Key() Key { return Key{MIN: h.MIN, ESN: h.ESN} }

// AccessKind is what a handset came to the access channel for.
type AccessKind int

// The kinds of access. A Page Response is one only when no page was waiting for it.
const (
	PowerUpRegistration AccessKind = iota + 1
	TimerRegistration
	OtherRegistration
	PowerDownRegistration
	PageResponse
	Origination
	DataBurst
)

// Access is a new access message, with repeats already removed.
type Access struct {
	Kind      AccessKind
	Handset   Handset
	Signature Signature

	Option     ServiceOption // that an Origination or Page Response asks for
	Digits     string        // of an Origination
	MoreDigits bool          // the rest will come on the traffic channel
	Burst      string        // the octets of a short message's transport layer
}

// Switch is the MSC as the BSC sees it.
type Switch interface {
	// Access reports an access. The MSC answers a registration, other than a
	// power-down, with Accept or Reject, and an origination with Connect or RefuseCall.
	Access(Access)
}

// Controller is the BSC as the MSC sees it.
type Controller interface {
	Services

	// RequestMEID sends a Status Request and waits 5 seconds for the MEID. It
	// fails with ErrRefused or ErrNoAnswer. Asked for straight after Access, the
	// request also carries the acknowledgement, which keeps the handset awake.
	RequestMEID(*task.Task, Handset) (ident.MEID, error)
	// Accept tells the handset that it is registered.
	Accept(Handset)
	// Reject tells the handset that it is not served here.
	Reject(Handset)
	// RefuseCall ends an origination that gets no channel.
	RefuseCall(Handset)
	// Page calls the handset in its slot, more than once if need be, and lets it
	// go again when it has answered. It fails with ErrNoAnswer or ErrBusy.
	Page(*task.Task, Handset) error
}

// Why a request to a handset failed.
var (
	ErrRefused  = errors.New("the handset rejected the request")
	ErrNoAnswer = errors.New("the handset did not answer")
	ErrBusy     = errors.New("the paging channel is full")
)
