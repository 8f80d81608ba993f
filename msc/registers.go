package msc

import (
	"errors"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/ac"
	"github.com/cdma1x/cdma1x/msc/internal/eir"
	"github.com/cdma1x/cdma1x/msc/internal/hlr"
	"github.com/cdma1x/cdma1x/msc/internal/mc"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/internal/vlr"
)

// ErrHomeElsewhere is the answer of a cell to what only its home network can do.
var ErrHomeElsewhere = errors.New("the home network runs in another process: ask there")

// registers are the nodes of this process other than the switch.
type registers struct {
	db   *store.DB
	plan plan

	vlr    *vlr.VLR // nil in a home network that has no cell
	ac     *ac.AC   // nil, with centre, in a cell whose home is elsewhere
	centre *mc.Centre
	outbox
}

const hlrNumber = 2

func serveRegisters(shared node.Shared, plan plan, db *store.DB, config Config, registered []store.Registration) (_ *registers, err error) {
	if err := config.Registers.Validate(); err != nil {
		return nil, err
	}
	policy := config.Registers.withDefaults()
	r := &registers{db: db, plan: plan, outbox: newOutbox(shared.Loop, policy.SMSValidity)}
	if plan.home {
		acAddress := ansi41.Address{PointCode: plan.hlr.PointCode, Subsystem: ansi41.AC}
		home := hlr.Serve(node.New(shared, plan.hlr), db, hlr.Config{
			ID: ansi41.Switch{MarketID: config.SID, Number: hlrNumber}, AC: acAddress, MC: plan.mc,
			ValidateMEID: !policy.SkipMEIDValidation, AuthorizationPeriod: policy.AuthorizationPeriod,
		})
		r.ac = ac.Serve(node.New(shared, acAddress), db, ac.Config{HLR: plan.hlr, Keyholder: home.Keyholder, Random: policy.Random})

		equipment := node.New(shared, plan.eir)
		equipment.Routine = func(peer ansi41.Address) bool { return peer != plan.vlr } // a remote VLR rechecks all the time
		eir.Serve(equipment, db)

		if r.centre, err = mc.Serve(node.New(shared, plan.mc), db, mc.Config{HLR: plan.hlr, Validity: policy.SMSValidity}); err != nil {
			return nil, err
		}
		r.centre.OnEnd = r.messageEnded
	}
	if plan.serving {
		r.vlr = vlr.Serve(node.New(shared, plan.vlr), db, vlr.Config{
			MSC: plan.msc, HLR: plan.hlr, EIR: plan.eir, LocalEIR: plan.home,
			CheckEquipment: !policy.SkipEquipmentCheck, DenyBlocked: !policy.ServeBlocked, DenyNoEntry: !policy.ServeNoEntry,
			DenyWithoutEIR: policy.DenyWithoutEIR, RequireMEID: policy.RequireMEID,
			DeniedPeriod: policy.DeniedPeriod, RecheckPeriod: policy.RecheckPeriod,
		}, registered)
		if !plan.home {
			r.vlr.Handle(ansi41.SMSDeliveryPointToPoint, node.OnlyFrom(plan.mc, r.deliveryReport))
		}
	}
	return r, nil
}

// EquipmentStatus returns what the VLR holds for a handset that is registered or
// barred. It reports false if the handset has no MEID, or that has not been checked.
func (n *Network) EquipmentStatus(handset a1.Key) (status store.EquipmentStatus, known bool) {
	if n.registers.vlr == nil {
		return 0, false
	}
	held, known := n.registers.vlr.EquipmentStatus(handset)
	return store.EquipmentStatus(held), known
}

// TrackedAccesses returns up to limit of the accesses that subscribers have made
// here with handsets on the track list, the latest first.
func (n *Network) TrackedAccesses(t *task.Task, limit int) (accesses []store.TrackedAccess, err error) {
	t.Blocking(func() { accesses, err = n.registers.db.TrackedAccesses(limit) })
	return accesses, err
}

// Challenge has the AC give a unique challenge to the registered handset that
// has who's IMSI or MIN, and its ESN and MEID if those are given, in whichever
// cell it is. It gives way until the handset has passed or failed. Like UpdateSSD
// and UpdateCount it may fail with ErrNotRegistered, ErrAmbiguous or ErrHomeElsewhere.
func (n *Network) Challenge(t *task.Task, who ident.Identity) error {
	return n.registers.direct(t, who, ac.UniqueChallenge)
}

// UpdateSSD gives a handset a new SSD, and challenges it with that.
func (n *Network) UpdateSSD(t *task.Task, who ident.Identity) error {
	return n.registers.direct(t, who, ac.SSDUpdate)
}

// UpdateCount has a handset that is in a call add one to its COUNT.
func (n *Network) UpdateCount(t *task.Task, who ident.Identity) error {
	return n.registers.direct(t, who, ac.CountUpdate)
}

func (r *registers) direct(t *task.Task, who ident.Identity, what ac.Task) (err error) {
	if r.ac == nil {
		return ErrHomeElsewhere
	}
	if who.MIN.IsZero() && !who.IMSI.IsZero() {
		who.MIN = who.IMSI.MIN()
	}
	var locations []store.Location
	if t.Blocking(func() { locations, err = r.db.LocationsWithMIN(who.MIN) }); err != nil {
		return err
	}
	var found []ident.Identity
	for _, l := range locations {
		if (who.IMSI.IsZero() || l.IMSI.IsZero() || who.IMSI == l.IMSI) && (who.ESN.IsZero() || who.ESN == l.ESN) &&
			(who.MEID.IsZero() || l.MEID.IsZero() || who.MEID == l.MEID) {
			found = append(found, l.Identity())
		}
	}
	switch len(found) {
	case 0:
		return ErrNotRegistered
	case 1:
		return r.ac.Direct(t, found[0], what)
	}
	return ErrAmbiguous
}
