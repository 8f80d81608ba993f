// Package hlr is the home location register: it decides who is served, and
// notes where they are. It keeps no subscriber in memory, so a change to the
// store applies to the next request.
package hlr

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Mismatch is the kind of event that says what the HLR expected of a handset it
// denied. ANSI-41 carries only a code, which is the same for a wrong MEID and a wrong ESN.
const Mismatch event.Kind = "subscriber_mismatch"

// Config places an HLR in its network, and gives its policies.
type Config struct {
	ID                  ansi41.Switch
	AC, MC              ansi41.Address
	ValidateMEID        bool
	AuthorizationPeriod time.Duration
}

// HLR belongs to the signalling loop.
type HLR struct {
	*node.Node
	db     *store.DB
	config Config
	// moving holds the VLR to which a subscriber is on its way, while the old one is being cancelled.
	moving map[int64]ansi41.Address
}

// Serve makes n the HLR of the subscribers in db.
func Serve(n *node.Node, db *store.DB, config Config) *HLR {
	h := &HLR{n, db, config, map[int64]ansi41.Address{}}
	n.Handle(ansi41.RegistrationNotification, h.registrationNotification)
	n.Handle(ansi41.QualificationRequest, h.qualificationRequest)
	n.Handle(ansi41.MSInactive, h.msInactive)
	n.Handle(ansi41.LocationRequest, h.locationRequest)
	n.Handle(ansi41.SMSRequest, h.smsRequest)
	n.Handle(ansi41.AuthenticationRequest, h.authenticationRequest)
	for _, operation := range []ansi41.Operation{ansi41.BaseStationChallenge, ansi41.AuthenticationStatusReport} {
		n.Handle(operation, func(t *task.Task, request node.Request) (ansi41.Set, error) {
			return n.Relay(t, config.AC, operation, request.Set)
		})
	}
	n.Handle(ansi41.AuthenticationDirective, node.OnlyFrom(config.AC, h.authenticationDirective))
	n.Loop.Go(h.watch)
	return h
}

// seen returns as much of an identity as this HLR understands.
func (h *HLR) seen(who ident.Identity) ident.Identity {
	if !h.config.ValidateMEID {
		who.MEID = ident.MEID{}
	}
	return who
}

func (h *HLR) candidates(t *task.Task, who ident.Identity) (found []store.Subscriber, err error) {
	t.Blocking(func() { found, err = h.db.SubscribersWithMIN(who.MIN) })
	return found, err
}

// deny tells the operator what there is to say of a refusal, and returns its parameter.
func (h *HLR) deny(who ident.Identity, r *refusal) ansi41.Set {
	if r.expected != "" {
		h.Emit(event.Event{Kind: Mismatch, Identity: who, Text: r.expected})
	}
	return ansi41.Set{ansi41.SystemMyTypeCode.Of(node.NoVendor), ansi41.AuthorizationDenied.Of(r.denial)}
}

// msInactive clears the registration pointer, or with no DeregistrationType
// marks the handset inactive. It succeeds if the pointer is not to that VLR, as
// when the handset has moved on or the subscriber has been removed.
func (h *HLR) msInactive(t *task.Task, request node.Request) (_ ansi41.Set, err error) {
	key, change := node.KeyOf(request.Identity()), h.db.DeactivateLocation
	if ansi41.DeregistrationType.In(request.Set) {
		change = h.db.DeleteLocation
	}
	t.Blocking(func() {
		if ansi41.SMSMessageWaitingIndicator.In(request.Set) {
			err = h.takeOverSMSPending(key)
		}
		err = errors.Join(err, change(key, request.From))
	})
	return nil, err
}

// takeOverSMSPending keeps the flag that a switch held for a handset. It waits for the disk.
func (h *HLR) takeOverSMSPending(key a1.Key) error {
	locations, err := h.db.LocationsWithMIN(key.MIN)
	for _, l := range locations {
		if l.Key == key {
			return h.db.SetSMSPending(l.SubscriberID, h.config.MC)
		}
	}
	return err
}
