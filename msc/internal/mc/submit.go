package mc

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// leastValidity gives a message that is valid only for now the time for one attempt.
const leastValidity = 5 * time.Second

// IsNumber reports whether text can be the address of a message.
func IsNumber(text string) bool {
	return text != "" && len(text) <= MaxDigits && strings.Trim(text, "0123456789*#") == ""
}

// submission takes a message from a switch. One with no MSID is the node's own, and not a handset's.
func (c *Centre) submission(t *task.Task, request node.Request) (ansi41.Set, error) {
	from, _ := ansi41.SMSOriginalOriginatingAddress.Get(request.Set)
	to, _ := ansi41.SMSOriginalDestinationAddress.Get(request.Set)
	m := store.ShortMessage{From: store.Recipient{Number: from.Digits}, To: store.Recipient{Number: strings.TrimPrefix(to.Digits, "+")}}
	m.Teleservice, _ = ansi41.SMSTeleserviceIdentifier.Get(request.Set)
	m.Bearer, _ = ansi41.SMSBearerData.Get(request.Set)
	who := request.Identity()
	if who.MIN.IsZero() {
		m.From.Node = request.From
	}
	err := c.Submit(t, who, []store.ShortMessage{m})
	if err == nil {
		return nil, nil
	}
	cause, ok := errors.AsType[Cause](err)
	if !ok {
		cause = NetworkFailure
	}
	return ansi41.Set{ansi41.SMSCauseCode.Of(uint8(cause))}, nil
}

// Submit accepts all the parts of one message or none, and gives each its ID.
// It returns once they are stored. A refusal wraps a Cause.
func (c *Centre) Submit(t *task.Task, sender ident.Identity, parts []store.ShortMessage) error {
	err := c.accept(t, sender, parts)
	if err != nil {
		m := parts[0]
		for _, number := range []*string{&m.From.Number, &m.To.Number} {
			if !IsNumber(*number) {
				*number = fmt.Sprintf("%.40q", *number)
			}
		}
		c.tell(event.Event{Kind: Refused, Level: event.Warning, Identity: sender, Reason: err.Error()}, m, "refused")
	}
	return err
}

func (c *Centre) accept(t *task.Task, sender ident.Identity, parts []store.ShortMessage) error {
	for i := range parts {
		if err := c.prepare(&parts[i]); err != nil {
			return err
		}
	}
	// The sender hears at once of a wrong number. Any other failure may pass.
	to := parts[0].To
	where, err := c.locate(t, to, false)
	if cause, ok := errors.AsType[Cause](err); ok && cause != DeliveryPostponed {
		return err
	}
	if q := c.queues[to]; c.waiting+len(parts) > MaxWaiting || q != nil && q.messages+len(parts) > MaxWaitingEach {
		return Congestion
	}
	q := c.reserve(to, len(parts))
	defer func() { q.wake.Put(where) }()
	if t.Blocking(func() { err = c.db.AddShortMessages(parts) }); err != nil {
		c.reserve(to, -len(parts))
		return err
	}
	for _, m := range parts {
		c.tell(event.Event{Kind: Accepted, Identity: sender}, m, "accepted")
	}
	return nil
}

// prepare checks a message, and sets its times.
func (c *Centre) prepare(m *store.ShortMessage) error {
	b, err := sms.DecodeBearer(m.Bearer)
	switch {
	case !IsNumber(m.From.Number):
		return OriginationDenied
	case !IsNumber(m.To.Number):
		return BadAddress
	case len(m.Bearer) > MaxBearerOctets:
		return fmt.Errorf("%w: its bearer data has %d octets, and the limit is %d", TooLong, len(m.Bearer), MaxBearerOctets)
	case err != nil:
		return fmt.Errorf("%w: %w", BadEncoding, err)
	case b.Type != sms.Submit:
		return NotSupported
	}
	m.Accepted = c.Loop.Now()
	if _, err := asDelivered(*m); err != nil {
		return fmt.Errorf("%w: %w", BadEncoding, err)
	}
	validity := c.config.Validity
	if b.RelativeValidity != nil {
		const immediate = 246
		if period, ok := sms.RelativePeriod(*b.RelativeValidity); ok || *b.RelativeValidity == immediate {
			validity = min(validity, max(period, leastValidity))
		}
	}
	if !b.ValidUntil.IsZero() {
		// It is in the sender's zone, which is not given, so take the latest that it could mean.
		const furthestWest = 12 * time.Hour
		validity = min(validity, max(b.ValidUntil.Add(furthestWest).Sub(m.Accepted), leastValidity))
	}
	m.Expires = m.Accepted.Add(validity)
	return nil
}

// asDelivered returns the bearer data that the recipient gets. Its MESSAGE_ID is
// the same at every attempt, so that a handset can drop a repeat.
func asDelivered(m store.ShortMessage) ([]byte, error) {
	b, err := sms.DecodeBearer(m.Bearer)
	if err != nil || b.Type != sms.Submit {
		return m.Bearer, err
	}
	b.Type, b.ID, b.Timestamp = sms.Deliver, uint16(m.ID), m.Accepted.UTC()
	b.Reply, b.RelativeValidity, b.RelativeDeferral = nil, nil, nil
	b.ValidUntil, b.DeliverAt = time.Time{}, time.Time{}
	return b.Encode()
}

// acknowledgements returns the report of a message's end, if its sender asked for one.
func (c *Centre) acknowledgements(m store.ShortMessage, cause error) []store.ShortMessage {
	b, err := sms.DecodeBearer(m.Bearer)
	if err != nil || b.Type != sms.Submit || b.Reply == nil || !b.Reply.DeliveryAck {
		return nil
	}
	status := sms.Status{Class: sms.PermanentError, Code: sms.StatusNetworkError}
	switch {
	case m.State == store.MessageDelivered:
		status = sms.Status{Code: sms.StatusDelivered}
	case m.State == store.MessageExpired:
		status.Code = sms.StatusExpired
	case errors.Is(cause, AddressVacant):
		status.Code = sms.StatusInvalidDestination
	}
	bearer, err := sms.Bearer{Type: sms.DeliveryAck, ID: b.ID, Timestamp: m.Ended.UTC(), Status: &status}.Encode()
	if err != nil {
		c.Warn(ident.Identity{}, "a delivery report could not be made", err)
		return nil
	}
	return []store.ShortMessage{{
		From: m.To, To: m.From, Teleservice: sms.TeleserviceText, Bearer: bearer, Accepted: m.Ended, Expires: m.Ended.Add(c.config.Validity),
	}}
}
