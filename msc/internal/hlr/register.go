package hlr

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Values of parameters.
const (
	authenticationAsked       = 0x01 // of SystemCapabilities
	authenticationNotRequired = 1
	authenticationRequired    = 2
	originateInternational    = 7
	terminateUnrestricted     = 2
	smsAllowAll               = 3
	cancellationBusy          = 2
)

// registrationNotification is X.S0008 5.2, whose steps the comments number.
func (h *HLR) registrationNotification(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := h.seen(request.Identity())
	capabilities, _ := ansi41.SystemCapabilities.Get(request.Set)

	// 1-5, 1-5-1: is this a subscriber, with the handset provisioned for it?
	var subscriber store.Subscriber
	var refused *refusal
	var earlier []store.Location
	var err error
	t.Blocking(func() {
		var candidates []store.Subscriber
		if candidates, err = h.db.SubscribersWithMIN(who.MIN); err != nil {
			return
		}
		if subscriber, refused = identify(candidates, who); refused == nil && capabilities&authenticationAsked != 0 {
			refused = h.checkKeyholder(candidates, who, subscriber)
		}
		if refused == nil {
			earlier, err = h.db.LocationsOf(subscriber.ID)
		}
	})
	if err != nil {
		return nil, err // 2-1
	}
	if refused != nil { // 1-5-1-1-2, 1-6
		return h.deny(who, refused), nil
	}

	// 1-1-1: of two VLRs that report one subscriber at once, the first is served.
	if vlr, busy := h.moving[subscriber.ID]; !busy {
		h.moving[subscriber.ID] = request.From
		defer delete(h.moving, subscriber.ID)
	} else if vlr != request.From {
		return h.deny(who, &refusal{denial: ansi41.MultipleAccess}), nil
	}

	waiting := ansi41.SMSMessageWaitingIndicator.In(request.Set) // 1-5-4-1
	for _, old := range earlier {
		if old.VLR == request.From { // 1-5-3
			continue
		}
		result, err := h.cancel(t, old) // 1-5-3-3
		if err != nil {
			return nil, err // 2-1
		}
		if why, denied := ansi41.CancellationDenied.Get(result); denied && why == cancellationBusy { // 1-5-3-4-2
			return h.deny(who, &refusal{denial: ansi41.DuplicateUnit}), nil
		} else if denied { // 1-5-3-4-1
			return h.deny(who, &refusal{denial: ansi41.MultipleAccess}), nil
		}
		waiting = waiting || ansi41.SMSMessageWaitingIndicator.In(result)
	}

	// 1-5-14, 1-13-1-1-1, 1-14-2, 1-17-1: set the registration pointer and the SMS routing address.
	location := store.Location{
		Key: node.KeyOf(who), IMSI: who.IMSI, MEID: who.MEID, SubscriberID: subscriber.ID, VLR: request.From,
		MEIDValidated: !who.MEID.IsZero() && who.MEID == subscriber.MEID, Registered: h.Loop.Now(),
	}
	location.Serving, _ = ansi41.MSCID.Get(request.Set)
	location.SMSAddress, _ = ansi41.SMSAddress.Get(request.Set)
	var centre ansi41.Address
	var pending bool
	t.Blocking(func() {
		if err = h.db.SaveLocation(location); err == nil && waiting {
			err = h.db.SetSMSPending(subscriber.ID, h.config.MC) // 1-5-4-1-1
		}
		if err == nil && takesSMS(location) { // after the location: see smsRequest
			centre, pending, err = h.db.TakeSMSPending(subscriber.ID) // 1-13-1-1-2-1
		}
	})
	if err != nil {
		return nil, err // 2-1
	}

	wanted, _ := ansi41.QualificationInformationCode.Get(request.Set)
	result := ansi41.Set{ansi41.SystemMyTypeCode.Of(node.NoVendor), ansi41.MSCID.Of(h.config.ID)} // 1-8
	if who.IMSI.IsZero() && !subscriber.IMSI.IsZero() {
		result = append(result, ansi41.IMSI.Of(subscriber.IMSI))
	}
	result = append(result, h.qualification(subscriber, wanted)...) // 1-5-8, 1-5-10
	if location.MEIDValidated {                                     // 1-5-1-1-1-1
		result = append(result, ansi41.MEIDValidated.Of(ansi41.Present{}))
	}
	if pending {
		result = append(result, ansi41.SMSMessageWaitingIndicator.Of(ansi41.Present{})) // 1-5-12-1-1-1-1
		h.Loop.Go(func(t *task.Task) { h.notify(t, centre, subscriber, location) })     // 1-13-1-1-2-2, after the result
	}
	return result, nil // 1-9
}

// cancel ends a registration at another VLR. One that does not answer is passed
// over, or a cell that had failed would hold its handsets for ever.
func (h *HLR) cancel(t *task.Task, old store.Location) (ansi41.Set, error) {
	result, err := h.Invoke(t, old.VLR, ansi41.RegistrationCancellation, node.Naming(old.Identity())) // under RCT
	if err != nil && !node.IsUnrecognized(err) {
		h.Warn(old.Identity(), "the "+old.VLR.String()+" may not know that the handset has moved", err)
	}
	if ansi41.CancellationDenied.In(result) {
		return result, nil
	}
	t.Blocking(func() { err = h.db.DeleteLocation(old.Key, old.VLR) })
	return result, err
}

// qualificationRequest is step f of X.S0008 2.5. It registers nothing.
func (h *HLR) qualificationRequest(t *task.Task, request node.Request) (ansi41.Set, error) {
	who := h.seen(request.Identity())
	candidates, err := h.candidates(t, who)
	if err != nil {
		return nil, err
	}
	subscriber, refused := h.identifyEarly(candidates, who)
	if refused != nil {
		return h.deny(who, refused), nil
	}
	wanted, _ := ansi41.QualificationInformationCode.Get(request.Set)
	return append(ansi41.Set{ansi41.SystemMyTypeCode.Of(node.NoVendor), ansi41.MSCID.Of(h.config.ID)}, h.qualification(subscriber, wanted)...), nil
}

func (h *HLR) qualification(s store.Subscriber, wanted ansi41.Qualification) (set ansi41.Set) {
	if wanted == ansi41.ValidationOnly || wanted == ansi41.ValidationAndProfile {
		set = append(set, ansi41.AuthorizationPeriod.Of(authorizationPeriod(h.config.AuthorizationPeriod)))
	}
	if wanted != ansi41.ProfileOnly && wanted != ansi41.ValidationAndProfile {
		return set
	}
	capability := uint8(authenticationRequired)
	if s.AKey.IsZero() {
		capability = authenticationNotRequired
	}
	return append(set,
		ansi41.AuthenticationCapability.Of(capability),
		ansi41.MobileDirectoryNumber.Of(ansi41.PhoneNumber(s.MDN)),
		ansi41.OriginationIndicator.Of(originateInternational),
		ansi41.TerminationRestrictionCode.Of(terminateUnrestricted),
		ansi41.SMSOriginationRestrictions.Of([]byte{smsAllowAll}),
		ansi41.SMSTerminationRestrictions.Of([]byte{smsAllowAll}),
	)
}

// authorizationPeriod rounds down.
func authorizationPeriod(d time.Duration) ansi41.Period {
	const most = 255
	switch hours := int(d / time.Hour); {
	case hours == 0:
		return ansi41.Period{Unit: ansi41.PerCall}
	case hours <= most:
		return ansi41.Period{Unit: ansi41.Hours, Value: uint8(hours)}
	default:
		return ansi41.Period{Unit: ansi41.Days, Value: uint8(min(hours/24, most))}
	}
}
