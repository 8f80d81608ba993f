package exchange

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/store"
)

const (
	servingMSC    = 1    // the type in PC_SSN
	takesProfiles = 0x01 // the first octet of TransactionCapability
)

// register is X.S0008 5.1, whose steps the comments number. It runs at every
// access, since the HLR authorizes no more than one. It returns the handset with
// the MEID that it gave, and whether it is served.
func (x *Exchange) register(t *task.Task, access a1.Access, later *agenda) (a1.Handset, bool) {
	handset := access.Handset

	// 12-1-1: obtain the MEID. This comes before any other wait, so that the request carries the acknowledgement.
	if handset.HasMEID && handset.MEID.IsZero() {
		meid, err := x.bsc.RequestMEID(t, handset)
		if err != nil {
			meid = later.meid()
		}
		if handset.MEID = meid; meid.IsZero() && err != nil { // footnote 1
			x.node.Emit(event.Event{Kind: MEIDMissing, Identity: handset.Identity, Text: "registering without the MEID", Reason: err.Error()})
		}
	}

	// 30 to 32: send the invoke, start RNT and wait.
	result, err := x.node.Invoke(t, x.config.VLR, ansi41.RegistrationNotification, x.notification(access.Kind, handset))
	if err != nil { // 33-3, 34, 35: our local recovery is to serve nobody unchecked
		x.deny(t, handset, "the subscription could not be checked: "+err.Error())
		return handset, false
	}
	if ansi41.AuthorizationDenied.In(result) { // 33-2-3
		denial, _ := ansi41.AuthorizationDenied.Get(result)
		x.deny(t, handset, inPlainWords(denial, handset.Identity))
		return handset, false
	}
	x.admit(t, handset, result) // 33-2-4
	return handset, true
}

// notification is steps 1 to 29. Step 28's AvailabilityType is left out, since
// an HLR would then hold a slotted handset to be beyond paging.
func (x *Exchange) notification(kind a1.AccessKind, handset a1.Handset) ansi41.Set {
	set := ansi41.Set{ansi41.MSID(handset.Identity), ansi41.ESN.Of(handset.ESN)}
	if !handset.MEID.IsZero() {
		set = append(set, ansi41.MEID.Of(handset.MEID))
	}
	return append(set,
		ansi41.MSCID.Of(x.config.ID),
		ansi41.QualificationInformationCode.Of(ansi41.ValidationAndProfile),
		ansi41.SystemMyTypeCode.Of(node.NoVendor),
		ansi41.SystemAccessType.Of(accessType(kind)),
		ansi41.TerminalType.Of(terminalType(handset.MobPRev)),
		ansi41.TransactionCapability.Of([]byte{takesProfiles, 0}),
		ansi41.PCSSN.Of(ansi41.TypedAddress{Type: servingMSC, Address: x.node.Address()}),
	)
}

func accessType(kind a1.AccessKind) ansi41.Access {
	switch kind {
	case a1.Origination:
		return ansi41.AccessOrigination
	case a1.PageResponse:
		return ansi41.AccessPageResponse
	}
	return ansi41.AccessRegistration
}

func terminalType(mobPRev uint8) ansi41.Terminal {
	switch {
	case mobPRev >= 6:
		return ansi41.TerminalIS2000
	case mobPRev >= 4:
		return ansi41.TerminalIS95B
	}
	return ansi41.TerminalIS95
}

func (x *Exchange) admit(t *task.Task, handset a1.Handset, result ansi41.Set) {
	now := x.node.Loop.Now()
	mdn, _ := ansi41.MobileDirectoryNumber.Get(result)
	r := store.Registration{Handset: handset, MDN: mdn.String(), Registered: now, LastSeen: now}
	r.HomeIMSI, _ = ansi41.IMSI.Get(result)
	r.MEIDValidated = ansi41.MEIDValidated.In(result) && !handset.MEID.IsZero() // 33-2-4-7

	text := "registered"
	if earlier := x.visitor(handset.Key()); earlier != nil && !differ(earlier.MEID, handset.MEID) {
		r.Registered, text = earlier.Registered, "registered again"
	}
	if r.MDN != "" {
		text += " as " + r.MDN
	}
	if r.MEIDValidated {
		text += ", MEID validated"
	}
	x.remember(r)
	x.forgetRejection(handset)
	x.write(t, r.Identity, func() error { return x.db.SaveRegistration(r) })
	x.node.Emit(event.Event{Kind: event.Registered, Identity: r.FullIdentity(), Text: text, Values: map[string]float64{
		"mob_p_rev": float64(r.MobPRev), "pgslot": float64(r.MIN.PGSLOT()), "slot_cycle_index": float64(r.SlotCycleIndex),
	}})
}

func (x *Exchange) deny(t *task.Task, handset a1.Handset, reason string) {
	x.noteRejection(handset, reason)
	x.node.Emit(event.Event{Kind: event.Denied, Identity: handset.Identity, Text: "denied", Reason: reason})

	// 33-2-3-3: clear its record, unless that is of another handset with the same MIN and ESN.
	if v := x.visitor(handset.Key()); v != nil && v.couldBe(handset) {
		x.detach(t, v, ansi41.DeregisterAdministrative, "its service was withdrawn")
	}
}

func inPlainWords(denial ansi41.Denial, who ident.Identity) string {
	switch {
	case denial == ansi41.UnassignedNumber && who.IMSI.IsZero():
		return fmt.Sprintf("unknown subscriber: MIN %v is not provisioned", who.MIN)
	case denial == ansi41.UnassignedNumber:
		return fmt.Sprintf("unknown subscriber: IMSI %v is not provisioned", who.IMSI)
	case denial != ansi41.InvalidSerialNumber:
		return fmt.Sprintf("the HLR denied service: %v", denial)
	case who.MEID.IsZero():
		return fmt.Sprintf("wrong ESN: %v is not the handset provisioned for this subscriber", who.ESN)
	case who.MEID.PseudoESN() == who.ESN:
		return fmt.Sprintf("wrong MEID: %v is not the handset provisioned for this subscriber", who.MEID)
	}
	return fmt.Sprintf("wrong MEID or ESN: %v with %v is not the handset provisioned for this subscriber", who.MEID, who.ESN)
}
