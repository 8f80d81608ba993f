package store

import (
	"slices"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// CallRecord is what is known of one call.
type CallRecord struct {
	ID        int64            `json:"id"`
	Caller    CallParty        `json:"caller"`
	Callee    CallParty        `json:"callee"`
	Option    a1.ServiceOption `json:"service_option"`
	Emergency bool             `json:"emergency,omitempty"`

	Started  time.Time `json:"started"`
	Answered time.Time `json:"answered,omitzero"`
	Ended    time.Time `json:"ended,omitzero"`
	Cause    CallCause `json:"cause,omitempty"`
	Reason   string    `json:"reason,omitempty"` // the cause in plain words
}

// Duration returns the time from the answer to the end, or zero if there was not both.
func (r CallRecord) Duration() time.Duration {
	if r.Answered.IsZero() || r.Ended.IsZero() {
		return 0
	}
	return r.Ended.Sub(r.Answered)
}

// CallParty is one end of a call. An end that is no handset has only a Number.
type CallParty struct {
	Number string `json:"number"`
	ident.Identity
	RC uint8 `json:"rc,omitempty"`
	// Forward is as the handset reported it, or in a loopback call as it was measured.
	Forward FrameCount `json:"forward,omitzero"`
	Reverse FrameCount `json:"reverse,omitzero"`
}

// FrameCount is how one direction of a traffic channel has fared.
type FrameCount struct {
	Frames int `json:"frames"`
	Errors int `json:"errors"`
}

// ErrorRate returns the fraction of the frames that were bad, or zero if there were none.
func (c FrameCount) ErrorRate() float64 { return float64(c.Errors) / float64(max(c.Frames, 1)) }

// CallCause says why a call ended. Scripts match on these, so a name never changes.
type CallCause string

// The causes of a call that was put through.
const (
	CallNormal    CallCause = "normal"    // hung up after the answer
	CallCancelled CallCause = "cancelled" // given up before the answer
	CallDeclined  CallCause = "declined"
	CallNoAnswer  CallCause = "no_answer"
	CallDropped   CallCause = "dropped" // the radio link was lost
)

// The causes of a call that the network refused, or cleared.
const (
	CallBusy          CallCause = "busy"
	CallUnknownNumber CallCause = "unknown_number"
	CallAbsent        CallCause = "absent"
	CallDenied        CallCause = "denied"
	CallNoRoute       CallCause = "no_route"
	CallNoChannel     CallCause = "no_channel"
	CallMaskInUse     CallCause = "mask_in_use" // by another handset with the same pESN
	CallFailed        CallCause = "failed"
)

const partyColumns = "@number, @imsi, @min, @esn, @meid, @rc, @forward_frames, @forward_errors, @reverse_frames, @reverse_errors, "

var callColumns = strings.ReplaceAll(partyColumns, "@", "caller_") + strings.ReplaceAll(partyColumns, "@", "callee_") +
	"id, service_option, emergency, started_ms, answered_ms, ended_ms, cause, reason"

func (p CallParty) values() []any {
	return []any{p.Number, text(p.IMSI), text(p.MIN), text(p.ESN), text(p.MEID), p.RC, p.Forward.Frames, p.Forward.Errors, p.Reverse.Frames, p.Reverse.Errors}
}

func (p *CallParty) fields() []any {
	return []any{
		&p.Number, identity(&p.IMSI), identity(&p.MIN), identity(&p.ESN), identity(&p.MEID), &p.RC,
		&p.Forward.Frames, &p.Forward.Errors, &p.Reverse.Frames, &p.Reverse.Errors,
	}
}

// AddCallRecord stores the record of a call that has ended, under its own ID.
func (db *DB) AddCallRecord(r CallRecord) error {
	var answered any
	if !r.Answered.IsZero() {
		answered = r.Answered.UnixMilli()
	}
	values := slices.Concat(r.Caller.values(), r.Callee.values(), []any{
		r.ID, uint16(r.Option), r.Emergency, r.Started.UnixMilli(), answered, r.Ended.UnixMilli(), string(r.Cause), r.Reason, r.Duration().Milliseconds(),
	})
	return db.exec("INSERT INTO call ("+callColumns+", duration_ms) VALUES (?"+strings.Repeat(", ?", len(values)-1)+")", values...)
}

// CallRecords returns up to limit records, that of the latest call first.
func (db *DB) CallRecords(limit int) ([]CallRecord, error) {
	records, err := collect(db.readers, func(r *CallRecord) []any {
		return slices.Concat(r.Caller.fields(), r.Callee.fields(), []any{
			&r.ID, &r.Option, &r.Emergency, milliseconds(&r.Started), milliseconds(&r.Answered), milliseconds(&r.Ended), &r.Cause, &r.Reason,
		})
	}, "SELECT "+callColumns+" FROM call ORDER BY id DESC LIMIT ?", max(limit, 0))
	return records, db.failed(err)
}
