// Package vlr is the visitor location register, which stands between one switch
// and the home network. It checks equipment, but grants nothing by itself: every
// registration goes to the HLR.
package vlr

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Kinds of event that only the VLR sends.
const (
	EquipmentDenied    event.Kind = "equipment_denied"
	EquipmentListed    event.Kind = "equipment_listed" // Block or No Entry, but served
	EquipmentTracked   event.Kind = "equipment_tracked"
	EquipmentCleared   event.Kind = "equipment_cleared"
	EquipmentUnchecked event.Kind = "equipment_unchecked"
)

// Config places a VLR in its network, and gives its policies.
type Config struct {
	MSC, HLR, EIR ansi41.Address
	// LocalEIR says that the EIR's lists are in the VLR's own database.
	LocalEIR bool

	CheckEquipment, DenyBlocked, DenyNoEntry, DenyWithoutEIR, RequireMEID bool
	DeniedPeriod, RecheckPeriod                                           time.Duration
}

// VLR belongs to the signalling loop.
type VLR struct {
	*node.Node
	db     *store.DB
	config Config

	// visitors are the handsets that the HLR believes to be here.
	visitors map[a1.Key]*record
	// barred are those denied for their equipment, during the denied period.
	barred map[a1.Key]*record
	// departed are those whose registration a register has just ended, and the switch may yet report.
	departed map[a1.Key]*task.Timer

	lastLists     lists
	sweptRevision int64 // of the local lists, against which every record has been checked
	eirIsDown     bool
}

// record is what the VLR knows of a handset.
type record struct {
	who ident.Identity
	finding
	timer *task.Timer // ends a bar
}

// Serve makes n a VLR, whose first visitors are those registered before a restart.
func Serve(n *node.Node, db *store.DB, config Config, registered []store.Registration) *VLR {
	v := &VLR{
		Node: n, db: db, config: config, lastLists: lists{revision: noRevision}, sweptRevision: noRevision,
		visitors: map[a1.Key]*record{}, barred: map[a1.Key]*record{}, departed: map[a1.Key]*task.Timer{},
	}
	for _, r := range registered {
		v.visitors[r.Key()] = &record{who: r.Identity, finding: finding{meid: r.MEID, revision: noRevision}}
	}
	n.Handle(ansi41.RegistrationNotification, v.registrationNotification)
	n.Handle(ansi41.QualificationRequest, v.qualificationRequest)
	n.Handle(ansi41.MSInactive, v.msInactive)
	for _, operation := range []ansi41.Operation{ansi41.AuthenticationRequest, ansi41.BaseStationChallenge, ansi41.AuthenticationStatusReport} {
		// No remembered MEID is added: this may be another handset with the same MIN and pESN.
		n.Handle(operation, v.relayTo(config.HLR, operation))
	}
	n.Handle(ansi41.LocationRequest, v.relayTo(config.HLR, ansi41.LocationRequest))

	n.Handle(ansi41.RegistrationCancellation, node.OnlyFrom(config.HLR, v.registrationCancellation))
	n.Handle(ansi41.QualificationDirective, node.OnlyFrom(config.HLR, v.qualificationDirective))
	n.Handle(ansi41.RoutingRequest, node.OnlyFrom(config.HLR, v.relayTo(config.MSC, ansi41.RoutingRequest)))
	n.Handle(ansi41.AuthenticationDirective, node.OnlyFrom(config.HLR, v.relayTo(config.MSC, ansi41.AuthenticationDirective)))
	if config.CheckEquipment || config.RequireMEID {
		n.Loop.Go(v.watch)
	}
	return v
}

// EquipmentStatus returns what the EIR last said of a handset that is registered or barred.
func (v *VLR) EquipmentStatus(key a1.Key) (status ansi41.EquipmentStatus, known bool) {
	if r := v.recordOf(key); r != nil {
		return r.status, r.known
	}
	return 0, false
}

func (v *VLR) recordOf(key a1.Key) *record {
	if r := v.visitors[key]; r != nil {
		return r
	}
	return v.barred[key]
}

func (v *VLR) relayTo(peer ansi41.Address, operation ansi41.Operation) node.Handler {
	return func(t *task.Task, request node.Request) (ansi41.Set, error) {
		return v.Relay(t, peer, operation, request.Set)
	}
}
