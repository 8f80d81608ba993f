package exchange

import (
	"encoding/binary"
	"errors"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

const (
	reportIfInCall = 2 // a CancellationType
	busyInCall     = 2 // a CancellationDenied
)

// serve makes the switch serve an operation. Only a short message may come from another node than its VLR.
func (x *Exchange) serve(operation ansi41.Operation, handler node.Handler) {
	x.node.Handle(operation, func(t *task.Task, request node.Request) (ansi41.Set, error) {
		switch {
		case request.From != x.config.VLR && operation != ansi41.SMSDeliveryPointToPoint:
			return nil, &ansi41.Failure{Code: ansi41.OperationNotSupported}
		case x.bsc == nil || x.closed:
			return nil, errors.New("the cell is not running")
		}
		return handler(t, request)
	})
}

// attemptBy returns the oldest access in hand that a request may be about, or nil.
func (x *Exchange) attemptBy(who ident.Identity) *attempt {
	for _, a := range x.attempts[who.MIN] {
		if a.Kind != silence && !differ(who.IMSI, a.Handset.IMSI) && !differ(who.ESN, a.Handset.ESN) {
			return a
		}
	}
	return nil
}

// named returns the handset that a request is about, which need not have registered yet.
func (x *Exchange) named(who ident.Identity) (a1.Handset, error) {
	if a := x.attemptBy(who); a != nil {
		return a.Handset, nil
	}
	if v, err := x.find(who); err == nil {
		return v.Handset, nil
	}
	return a1.Handset{}, node.Unrecognized(who)
}

// statusRequest is X.S0008 7.2. There is no handoff, and so no step 1-1.
func (x *Exchange) statusRequest(t *task.Task, request node.Request) (ansi41.Set, error) {
	handset, err := x.named(request.Identity())
	if err != nil {
		return nil, err // 2-1
	}
	var record ansi41.Record
	switch wanted, _ := ansi41.RecordType.Get(request.Set); message.RecordType(wanted) { // 1-3, 1-4
	case message.RecordMEID:
		record, err = x.meidRecord(t, handset)
	case message.RecordESN:
		record, err = x.esnRecord(t, handset)
	default:
		return nil, &ansi41.Failure{Code: ansi41.UnrecognizedParameterValue}
	}
	switch {
	case errors.Is(err, a1.ErrBusy): // 2-1
		return nil, &ansi41.Failure{Code: ansi41.ResourceShortage}
	case err == nil: // 1-5
		return ansi41.Set{ansi41.InformationRecord.Of(record)}, nil
	}
	return nil, nil // 1-6, 1-7
}

func (x *Exchange) meidRecord(t *task.Task, handset a1.Handset) (ansi41.Record, error) {
	if a := x.attemptBy(handset.Identity); a != nil && a.askedMEID { // one question to the handset will do for both
		if a.answeredMEID.Wait(t, task.Forever); a.Handset.MEID.IsZero() {
			return ansi41.Record{}, a1.ErrRefused
		}
		return ansi41.MEIDRecord(a.Handset.MEID), nil
	}
	if !handset.HasMEID {
		return ansi41.Record{}, a1.ErrRefused
	}
	meid, err := x.bsc.RequestMEID(t, handset)
	if v := x.visitor(handset.Key()); err == nil && v != nil && v.MEID.IsZero() {
		v.MEID = meid
		r := v.Registration
		x.saveRegistration(r.Identity, func() error { return x.db.SaveRegistration(r) })
	}
	return ansi41.MEIDRecord(meid), err
}

func (x *Exchange) esnRecord(t *task.Task, handset a1.Handset) (ansi41.Record, error) {
	records, err := x.bsc.RequestStatus(t, handset, message.RecordESN)
	esn := records.Identity().ESN
	if err == nil && esn.IsZero() {
		err = a1.ErrRefused
	}
	return ansi41.Record{Type: uint8(message.RecordESN), Contents: binary.BigEndian.AppendUint32(nil, esn.Uint32())}, err
}

func (x *Exchange) qualificationDirective(_ *task.Task, request node.Request) (ansi41.Set, error) {
	who := request.Identity()
	handset, err := x.named(who)
	if err != nil {
		return nil, err
	}
	a, v := x.attemptBy(who), x.visitorLike(handset)
	switch r := denialIn(request.Set, handset.Identity); {
	case r != nil && a != nil && a.Kind != a1.PowerDownRegistration: // its own procedure sees to the rest
		a.refuse(r)
		if v != nil {
			x.drop(v, "its service was withdrawn")
		}
		if ch := x.channels[handset.Key()]; ch != nil {
			ch.refuse(r)
		}
	case v == nil:
	case r != nil:
		x.withdraw(v, r)
	default:
		v.update(request.Set, x.node.Loop.Now())
		if mdn, ok := ansi41.MobileDirectoryNumber.Get(request.Set); ok && mdn.String() != v.MDN {
			v.MDN = mdn.String()
			changed := v.Registration
			x.saveRegistration(v.Identity, func() error { return x.db.SaveRegistration(changed) })
		}
	}
	return nil, nil
}

// registrationCancellation succeeds if the handset has gone already.
func (x *Exchange) registrationCancellation(_ *task.Task, request node.Request) (result ansi41.Set, _ error) {
	v, _ := x.find(request.Identity())
	if v == nil {
		return nil, nil
	}
	const reason = "the HLR cancelled its registration"
	ch := x.channels[v.Key()]
	if kind, _ := ansi41.CancellationType.Get(request.Set); kind == reportIfInCall && ch != nil && ch.air != nil {
		return ansi41.Set{ansi41.CancellationDenied.Of(busyInCall)}, nil
	}
	x.drop(v, reason)
	switch {
	case ch == nil:
	case ch.air == nil && ch.summoned && ch.end != nil && !ch.end.Emergency():
		ch.end.Finish(store.CallAbsent, "the called handset has left this cell")
	default:
		ch.refuse(&refusal{reason: reason})
	}
	if v.smsPending {
		result = ansi41.Set{ansi41.SMSMessageWaitingIndicator.Of(ansi41.Present{})}
	}
	return result, nil
}
