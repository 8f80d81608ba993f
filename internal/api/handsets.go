package api

import (
	"cmp"
	"context"
	"net/http"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Handset is one that is registered, or was lately denied.
type Handset struct {
	ID string `json:"id" doc:"MIN-ESN, which no other handset shares"`
	ident.Identity
	PseudoESN     ident.ESN   `json:"pesn,omitzero" doc:"The hash of the MEID"`
	State         string      `json:"state" doc:"registered or denied"`
	Reason        string      `json:"reason,omitempty" doc:"Why it was denied"`
	Attempts      int         `json:"attempts,omitempty" doc:"How often it has been denied"`
	MDN           string      `json:"mdn,omitempty"`
	Subscriber    *Subscriber `json:"subscriber,omitempty" doc:"The one that it matched, or that has its MIN"`
	HasMEID       bool        `json:"has_meid" doc:"It says that it has one, whether or not it gave it"`
	MEIDValidated bool        `json:"meid_validated"`
	Equipment     string      `json:"equipment_status,omitempty" doc:"normal, block, track or no-entry, if the EIR was asked"`
	MobPRev       uint8       `json:"mob_p_rev"`
	PGSLOT        int         `json:"pgslot"`
	SlotCycle     float64     `json:"slot_cycle_s" doc:"0 if it listens always"`
	NextWake      int64       `json:"next_wake_chips,omitempty"`
	Registered    int64       `json:"registered_chips,omitempty"`
	LastSeen      int64       `json:"last_seen_chips"`
	Signal        *Signal     `json:"signal,omitempty"`
}

// Reached says that a handset did what was asked.
type Reached struct {
	ident.Identity
	Seconds float64 `json:"answered_in_s"`
}

// Status is what a handset said of itself in answer to a Status Request.
type Status struct {
	ident.Identity
	Terminal *Terminal `json:"terminal,omitempty"`
}

// Terminal is the Terminal Information record.
type Terminal struct {
	MobPRev        uint8    `json:"mob_p_rev"`
	Manufacturer   uint8    `json:"mob_mfg_code"`
	Model          uint8    `json:"mob_model"`
	Firmware       uint16   `json:"mob_firm_rev"`
	SCM            uint8    `json:"scm"`
	SlotCycleIndex uint8    `json:"slot_cycle_index"`
	ServiceOptions []uint16 `json:"service_options"`
}

// Enrolment makes a denied handset a subscriber's.
type Enrolment struct {
	MDN  string `json:"mdn,omitempty" doc:"By default its MIN, or the number that its subscriber has"`
	Name string `json:"name,omitempty"`
}

func (s *Server) handsetRoutes() []route {
	const which = ". The handset is named by its id, MDN, IMSI, MIN, MEID or ESN"
	network := s.backend.Network
	return []route{
		shared(s, s.working, "GET /handsets", "The handsets that are registered, then the last 100 that were denied", 0, s.listHandsets),
		get("POST /handsets/{handset}/page", "Page a handset, and wait for its answer"+which, s.reach(s.backend.Page)),
		get("POST /handsets/{handset}/status", "Send a Status Request, and wait for the answer"+which, s.askStatus),
		get("POST /handsets/{handset}/challenge", "Have the AC give a unique challenge"+which, s.reach(network.Challenge)),
		get("POST /handsets/{handset}/ssd-update", "Have the AC update the shared secret data"+which, s.reach(network.UpdateSSD)),
		get("POST /handsets/{handset}/count-update", "Have the AC add one to the COUNT of a handset that is in a call"+which, s.reach(network.UpdateCount)),
		get("POST /handsets/{handset}/register", "Send a Registration Request Order, with no waiting"+which+", or if it was denied by its id", s.orderRegistration),
		send("POST /handsets/{handset}/enrol", "Provision a denied handset, named by its id, and order it to register. A subscriber who has its IMSI is moved to it", s.enrol),
	}
}

func idOf(h a1.Handset) string { return h.MIN.String() + "-" + h.ESN.String() }

// find belongs to the loop.
func (s *Server) find(text string) (store.Registration, error) {
	const idLength = 10 + 1 + 8
	if len(text) == idLength && text[10] == '-' {
		for _, r := range s.backend.Network.Registered() {
			if idOf(r.Handset) == text {
				return r, nil
			}
		}
	}
	return s.backend.Network.Find(text)
}

func (s *Server) describeHandset(h a1.Handset) Handset {
	d := Handset{ID: idOf(h), Identity: h.Identity, HasMEID: h.HasMEID, MobPRev: h.MobPRev, PGSLOT: h.MIN.PGSLOT()}
	if !h.MEID.IsZero() {
		d.PseudoESN = h.MEID.PseudoESN()
	}
	if h.Slotted {
		slot := chips(s.backend.Loop.Now())/int64(systime.Slot) + 1
		d.SlotCycle = (16 * systime.Slot << h.SlotCycleIndex).Duration().Seconds()
		d.NextWake = h.MIN.NextSlot(slot, h.SlotCycleIndex) * int64(systime.Slot)
	}
	if status, known := s.backend.Network.EquipmentStatus(h.Key()); known {
		d.Equipment = status.String()
	}
	if signal, heard := s.signals[h.Key()]; heard {
		d.Signal = &signal
	}
	return d
}

func (s *Server) listHandsets(ctx context.Context) ([]Handset, error) {
	handsets, err := onLoop(ctx, s, func(*task.Task) (handsets []Handset, _ error) {
		for _, r := range s.backend.Network.Registered() {
			h := s.describeHandset(r.Handset)
			h.State, h.MDN, h.MEIDValidated, h.Registered, h.LastSeen = "registered", r.MDN, r.MEIDValidated, chips(r.Registered), chips(r.LastSeen)
			handsets = append(handsets, h)
		}
		for _, r := range s.backend.Network.Rejected() {
			h := s.describeHandset(r.Handset)
			h.State, h.Reason, h.Attempts, h.LastSeen, h.NextWake = "denied", r.Reason, r.Attempts, chips(r.Time), 0
			handsets = append(handsets, h)
		}
		return handsets, nil
	})
	for i := 0; err == nil && i < len(handsets); i++ {
		var found *store.Subscriber
		if found, err = s.subscriberOf(handsets[i].Identity, handsets[i].MDN); found != nil {
			handsets[i].Subscriber = new(describeSubscriber(*found))
		}
	}
	return list(handsets), err
}

// subscriberOf returns the subscriber with that MDN or, with none given, one whose IMSI the handset may have.
func (s *Server) subscriberOf(who ident.Identity, mdn string) (*store.Subscriber, error) {
	candidates, err := s.backend.DB.SubscribersWithMIN(who.MIN)
	for _, c := range candidates {
		if c.MDN == mdn || mdn == "" && (c.IMSI == who.IMSI || c.IMSI.IsZero() || who.IMSI.IsZero()) {
			return &c, err
		}
	}
	return nil, err
}

func (s *Server) reach(act func(*task.Task, ident.Identity) error) func(*http.Request) (Reached, error) {
	return func(r *http.Request) (Reached, error) {
		return onLoop(r.Context(), s, func(t *task.Task) (Reached, error) {
			found, err := s.find(r.PathValue("handset"))
			if err != nil {
				return Reached{}, err
			}
			start := s.backend.Loop.Now()
			err = act(t, found.Identity)
			return Reached{found.FullIdentity(), float64(s.backend.Loop.Now().Sub(start).Milliseconds()) / 1000}, err
		})
	}
}

func (s *Server) askStatus(r *http.Request) (Status, error) {
	return onLoop(r.Context(), s, func(t *task.Task) (Status, error) {
		found, err := s.find(r.PathValue("handset"))
		if err != nil {
			return Status{}, err
		}
		records, err := s.backend.Network.Status(t, found.Identity)
		status := Status{Identity: records.Identity()}
		status.IMSI, status.MIN = cmp.Or(status.IMSI, found.FullIdentity().IMSI), found.MIN
		if i := records.Terminal(); i != nil {
			status.Terminal = &Terminal{i.MobPRev, i.MobMFGCode, i.MobModel, i.MobFirmRev, uint8(i.SCM), i.SlotCycleIndex, list(i.ServiceOptions)}
		}
		return status, err
	})
}
