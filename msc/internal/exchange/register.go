package exchange

import (
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

const (
	servingMSC     = 1 // the types in PC_SSN
	originatingMSC = 9
	// The first octet of TransactionCapability: we take profiles, and detect a busy handset.
	transactionCapability = 0x01 | 0x02
)

// namingWithMEID names a handset in the operations that X.S0008 section 9 gives an MEID.
func namingWithMEID(who ident.Identity) ansi41.Set { return node.WithMEID(node.Naming(who), who.MEID) }

// register is X.S0008 5.1, whose steps the comments number. Step 12 has been done.
func (x *Exchange) register(t *task.Task, a *attempt) {
	// 30 to 32: send the invoke, start RNT and wait.
	result, err := x.node.Invoke(t, x.config.VLR, ansi41.RegistrationNotification, x.notification(a))
	if err != nil { // 33-3, 34, 35: only an authorization that still holds can stand in for an answer
		if v := x.visitorLike(a.Handset); v != nil && v.MEID == a.Handset.MEID && v.holds(x.node.Loop.Now()) && !v.perCall {
			x.node.Warn(a.Handset.Identity, "the handset stays registered on its earlier authorization", err)
			x.seen(v)
			return
		}
		a.refuse(uncheckable("the subscription", err))
		return
	}
	if a.refuse(denialIn(result, a.Handset.Identity)); a.refusal != nil { // 33-2-3
		return
	}

	// 33-2-4-1: update the profile.
	a.profile = profile{}
	a.take(result, x.node.Loop.Now())
	if a.Signature.Asked && !a.authenticated && !a.exemptFromAuthentication { // its exemption has just ended
		if x.authenticate(t, a); a.refusal != nil {
			return
		}
	}
	x.admit(t, a, result)
}

// notification is steps 1 to 29. Step 28's AvailabilityType is left out, since
// an HLR would then hold a slotted handset to be beyond paging.
func (x *Exchange) notification(a *attempt) ansi41.Set {
	set := append(x.qualification(a), // 1, 2, 11, 12-3, 14 to 16, 21
		ansi41.SystemCapabilities.Of(capabilities(a.Signature.Asked)),                     // 7-1
		ansi41.TerminalType.Of(terminalType(a.Handset.MobPRev)),                           // 22
		ansi41.PCSSN.Of(ansi41.TypedAddress{Type: servingMSC, Address: x.node.Address()}), // 23-1
		x.smsAddress(), // 25-1
	)
	if a.Signature.Asked && !a.Signature.Given { // 9-1
		set = append(set, missingAuthenticationReport)
	}
	return set
}

// missingAuthenticationReport is ReportType with the value "missing authentication parameters", as Wireshark numbers them.
var missingAuthenticationReport = tcap.Parameter{Tag: 44, Contents: []byte{16}}

func (x *Exchange) qualification(a *attempt) ansi41.Set {
	return append(namingWithMEID(a.Handset.Identity),
		ansi41.MSCID.Of(x.config.ID),
		ansi41.QualificationInformationCode.Of(ansi41.ValidationAndProfile),
		ansi41.SystemMyTypeCode.Of(node.NoVendor),
		ansi41.SystemAccessType.Of(a.accessType()),
		ansi41.TransactionCapability.Of([]byte{transactionCapability, 0}),
	)
}

// qualify is "MSC Initiating Qualification Request".
func (x *Exchange) qualify(t *task.Task, a *attempt) {
	result, err := x.node.Invoke(t, x.config.VLR, ansi41.QualificationRequest, x.qualification(a)) // under QRT
	if err != nil {
		a.refuse(uncheckable("the subscription", err))
		return
	}
	if a.refuse(denialIn(result, a.Handset.Identity)); !ansi41.AuthorizationDenied.In(result) {
		a.take(result, x.node.Loop.Now())
	}
}

func (a *attempt) accessType() ansi41.Access {
	switch {
	case a.Kind == a1.Origination:
		return ansi41.AccessOrigination
	case a.Kind == a1.PageResponse && isSMS(a.Option):
		return ansi41.AccessSMSPageResponse
	case a.Kind == a1.PageResponse:
		return ansi41.AccessPageResponse
	case a.Kind == a1.DataBurst:
		return ansi41.AccessUnspecified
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

func (x *Exchange) admit(t *task.Task, a *attempt, result ansi41.Set) {
	now, handset := x.node.Loop.Now(), a.Handset
	r := store.Registration{Handset: handset, MDN: a.mdn, Registered: now, LastSeen: now}
	r.HomeIMSI, _ = ansi41.IMSI.Get(result)
	r.MEIDValidated = ansi41.MEIDValidated.In(result) && !handset.MEID.IsZero() // 33-2-4-7

	text := "registered"
	if earlier := x.visitor(handset.Key()); earlier != nil && !differ(earlier.MEID, handset.MEID) {
		r.Registered, text = earlier.Registered, "registered again"
		if handset.MEID.IsZero() && earlier.MEIDValidated { // withholding it once does not end the checks
			r.MEID, r.MEIDValidated = earlier.MEID, true
		}
	}
	if r.MDN != "" {
		text += " as " + r.MDN
	}
	if r.MEIDValidated && !handset.MEID.IsZero() {
		text += ", MEID validated"
	}
	v := x.remember(r)
	v.profile = a.profile
	x.forgetRejection(handset)
	x.saveRegistration(r.Identity, func() error { return x.db.SaveRegistration(r) }).Wait(t, task.Forever)
	x.node.Emit(event.Event{Kind: event.Registered, Identity: r.FullIdentity(), Text: text, Values: map[string]float64{
		"mob_p_rev": float64(r.MobPRev), "pgslot": float64(r.MIN.PGSLOT()), "slot_cycle_index": float64(r.SlotCycleIndex),
	}})
	x.notifyCentre(v)
	v.smsPending = ansi41.SMSMessageWaitingIndicator.In(result) // 33-2-4-2: for now, the HLR tells the centre
}
