package exchange

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/call"
)

// refusal is why a handset is not served.
type refusal struct {
	reason string
	denial ansi41.Denial // if the registers gave one
	// impostor says that the access may not be the registered handset's, which so keeps its registration.
	impostor bool
	// unchecked says that the registers failed, and so decided nothing.
	unchecked bool
	repeated  bool // the handset was on the list of the rejected already
}

// denialIn returns the refusal that a result or a directive holds, or nil.
func denialIn(set ansi41.Set, who ident.Identity) *refusal {
	if !ansi41.AuthorizationDenied.In(set) {
		return nil
	}
	denial, _ := ansi41.AuthorizationDenied.Get(set)
	return &refusal{reason: inPlainWords(denial, who), denial: denial}
}

// uncheckable is our local recovery procedure: nobody is served unchecked.
func uncheckable(what string, cause error) *refusal {
	return &refusal{reason: what + " could not be checked: " + cause.Error(), unchecked: true}
}

// ofEquipment reports whether it was the equipment register that spoke against the handset.
func (r *refusal) ofEquipment() bool {
	return r.denial == ansi41.BlockedMEID || r.denial == ansi41.UnknownMEID
}

// unprovisioned reports whether the refusal shows that the handset is no subscriber's.
func (r *refusal) unprovisioned() bool {
	return r.impostor || r.denial == ansi41.UnassignedNumber || r.denial == ansi41.InvalidSerialNumber
}

func (x *Exchange) deny(handset a1.Handset, r *refusal) {
	r.repeated = x.noteRejection(handset, r.reason) > 1
	x.node.Emit(event.Event{Kind: event.Denied, Identity: handset.Identity, Text: "denied", Reason: r.reason})
}

// withdraw ends the service of a visitor between accesses: its call, unless that
// is an emergency, and its registration here.
func (x *Exchange) withdraw(v *visitor, r *refusal) {
	x.deny(v.Handset, r)
	x.drop(v, "its service was withdrawn")
	if ch := x.channels[v.Key()]; ch != nil {
		ch.refuse(r)
		return
	}
	x.node.Loop.Go(func(t *task.Task) {
		x.tellOfDenial(t, v.Handset, r)
		if x.visitor(v.Key()) == nil && x.channels[v.Key()] == nil {
			x.bsc.Reject(v.Handset)
		}
	})
}

// tellOfDenial is 6.1 steps 10-3-2 and 10-4-2: the user learns of an illegal
// equipment status, once, by a short message.
func (x *Exchange) tellOfDenial(t *task.Task, handset a1.Handset, r *refusal) {
	if r == nil || !r.ofEquipment() || r.repeated {
		return
	}
	text := "No service: this handset is not allowed on this network."
	if r.denial == ansi41.BlockedMEID {
		text = "No service: this handset is blocked on this network."
	}
	// The rejection follows whether or not this arrives.
	_ = x.bsc.SendBurst(t, handset, notice(text, uint16(x.node.Loop.Now().Unix())))
}

// networkSender is the address of a message that has no other.
const networkSender = "0"

// notice returns the transport layer of a text from the network itself.
func notice(text string, id uint16) []byte {
	bearer := must(sms.Split(text, sms.SplitOptions{}))[0]
	bearer.Type, bearer.ID = sms.Deliver, id
	return must(sms.Transport{Teleservice: new(bearer.Teleservice()), Origin: sms.NewAddress(networkSender), BearerData: must(bearer.Encode())}.Encode())
}

// must is for encoding values of our own that are known to be good.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// refuse applies the treatment for a denied handset to its channel. No check ends an emergency call.
func (ch *channel) refuse(r *refusal) {
	ch.served = false
	switch {
	case ch.end == nil:
		ch.free()
	case ch.end.Emergency():
	case ch.summoned && ch.end.State() == call.SettingUp:
		// The reason may name a stranger, and the caller's record goes to the disk.
		ch.end.Finish(store.CallAbsent, "the handset that answered the page was denied service")
	default:
		ch.deniedMEID = r.ofEquipment() || r.denial == ansi41.InvalidSerialNumber
		ch.end.Finish(store.CallDenied, r.reason)
	}
}

func inPlainWords(denial ansi41.Denial, who ident.Identity) string {
	switch {
	case denial == ansi41.UnassignedNumber && who.IMSI.IsZero():
		return fmt.Sprintf("unknown subscriber: MIN %v is not provisioned", who.MIN)
	case denial == ansi41.UnassignedNumber:
		return fmt.Sprintf("unknown subscriber: IMSI %v is not provisioned", who.IMSI)
	case denial == ansi41.BlockedMEID:
		return fmt.Sprintf("blocked MEID: %v is on the equipment register's block list", who.MEID)
	case denial == ansi41.UnknownMEID && who.MEID.IsZero():
		return "unknown MEID: the handset gave none, and the network requires one"
	case denial == ansi41.UnknownMEID:
		return fmt.Sprintf("unknown MEID: the equipment register does not allow %v", who.MEID)
	case denial != ansi41.InvalidSerialNumber:
		return fmt.Sprintf("the HLR denied service: %v", denial)
	case who.MEID.IsZero():
		return fmt.Sprintf("wrong ESN: %v is not the handset provisioned for this subscriber", who.ESN)
	case who.MEID.PseudoESN() == who.ESN:
		return fmt.Sprintf("wrong MEID: %v is not the handset provisioned for this subscriber", who.MEID)
	}
	return fmt.Sprintf("wrong MEID or ESN: %v with %v is not the handset provisioned for this subscriber", who.MEID, who.ESN)
}
