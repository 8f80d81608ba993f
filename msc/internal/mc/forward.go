package mc

import (
	"errors"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// The pause after a failure doubles from the first to the longest. An absent
// handset gets the longest, which only covers a notification that was lost.
const firstRetry, longestRetry = 10 * time.Second, 10 * time.Minute

// route is the switch that serves a recipient, and the handset as that knows it.
type route struct {
	to  ansi41.Address
	who ident.Identity
}

// routeIn returns nil unless the set has an SMS_Address that is a point code.
func routeIn(set ansi41.Set) *route {
	address, _ := ansi41.SMSAddress.Get(set)
	who := set.Identity()
	if address.Plan != ansi41.PlanPointCode || who.MIN.IsZero() {
		return nil
	}
	return &route{address.Address, who}
}

// queue stands for the messages of one recipient, which are in the store. One task forwards them.
type queue struct {
	to       store.Recipient
	messages int
	// wake calls for another attempt, and may bring the route for it.
	wake task.Mailbox[*route]
	// obstacle is why the last attempt failed.
	obstacle string
}

// reserve counts messages into a recipient's queue, or out of it.
func (c *Centre) reserve(to store.Recipient, messages int) *queue {
	q := c.queues[to]
	if q == nil {
		q = &queue{to: to}
		c.queues[to] = q
		c.Loop.Go(func(t *task.Task) { c.forward(t, q) })
	}
	q.messages += messages
	c.waiting += messages
	return q
}

func (c *Centre) forward(t *task.Task, q *queue) {
	defer delete(c.queues, q.to)
	var deadline time.Time
	for pause := firstRetry; q.messages > 0; {
		where, _ := q.wake.Until(t, deadline)
		for q.wake.Len() > 0 {
			where, _ = q.wake.Wait(t, 0)
		}
		expires, err := c.attempt(t, q, where)
		deadline = c.Loop.Now().Add(longestRetry)
		if err == nil {
			pause = firstRetry
		} else if !errors.Is(err, errAbsent) {
			deadline = c.Loop.Now().Add(pause)
			pause = min(2*pause, longestRetry)
		}
		if !expires.IsZero() && expires.Before(deadline) {
			deadline = expires
		}
	}
}

// errAbsent is the HLR's word that it will notify us.
var errAbsent = fmt.Errorf("%w", DeliveryPostponed)

// attempt sends the messages in order, until one fails in a way that may pass.
// It returns that failure, and when the next of those that are left expires.
func (c *Centre) attempt(t *task.Task, q *queue, where *route) (expires time.Time, obstacle error) {
	var messages []store.ShortMessage
	var err error
	if t.Blocking(func() { messages, err = c.db.WaitingFor(q.to) }); err != nil {
		c.Warn(ident.Identity{}, "the waiting messages cannot be read", err)
		return expires, err
	}
	for _, m := range messages {
		var cause error
		switch {
		case !c.Loop.Now().Before(m.Expires):
			m.State, cause = store.MessageExpired, errors.New("it expired")
			if q.obstacle != "" {
				cause = errors.New("it expired: " + q.obstacle)
			}
		case obstacle == nil:
			if m.State, cause = c.deliver(t, m, &where); m.State == store.MessageWaiting {
				obstacle = cause
				c.postpone(q, m, cause)
			}
		}
		if m.State == store.MessageWaiting {
			if expires.IsZero() || m.Expires.Before(expires) {
				expires = m.Expires
			}
		} else if err := c.end(t, q, m, where, cause); err != nil {
			return time.Time{}, err
		}
	}
	return expires, obstacle
}

// deliver returns the state in which one attempt leaves a message, and why. It keeps the route up to date.
func (c *Centre) deliver(t *task.Task, m store.ShortMessage, where **route) (_ store.MessageState, err error) {
	if *where == nil {
		if *where, err = c.locate(t, m.To, false); err != nil {
			if cause, ok := errors.AsType[Cause](err); ok && cause != DeliveryPostponed {
				return store.MessageFailed, err
			}
			return store.MessageWaiting, err
		}
	}
	for followed := false; ; followed = true {
		if err = c.send(t, m, *where); err == nil {
			return store.MessageDelivered, nil
		}
		if cause, ok := errors.AsType[Cause](err); ok && cause.isPermanent() {
			return store.MessageFailed, err
		}
		// Ask to hear of its next registration, and follow it if it has moved already.
		tried := **where
		*where, _ = c.locate(t, m.To, true)
		if followed || *where == nil || (*where).to == tried.to && node.KeyOf((*where).who) == node.KeyOf(tried.who) {
			return store.MessageWaiting, err
		}
	}
}

// locate asks the HLR for a route. A Cause other than DeliveryPostponed says that there will be none.
func (c *Centre) locate(t *task.Task, to store.Recipient, notify bool) (*route, error) {
	if to.Node != (ansi41.Address{}) {
		return &route{to: to.Node}, nil
	}
	set := ansi41.Set{ansi41.MobileDirectoryNumber.Of(ansi41.PhoneNumber(to.Number))}
	if notify {
		set = append(set, ansi41.SMSNotificationIndicator.Of(ansi41.SMSNotify))
	}
	result, err := c.Invoke(t, c.config.HLR, ansi41.SMSRequest, set) // under SRT
	if err != nil {
		return nil, err
	}
	if where := routeIn(result); where != nil {
		return where, nil
	}
	switch denied, _ := ansi41.SMSAccessDeniedReason.Get(result); denied {
	case ansi41.SMSAccessInvalid:
		return nil, AddressVacant
	case ansi41.SMSAccessDenied:
		return nil, TerminationDenied
	case ansi41.SMSAccessPostponed:
		return nil, errAbsent
	}
	return nil, errors.New("the HLR gave no point code for the handset's switch")
}

func (c *Centre) send(t *task.Task, m store.ShortMessage, where *route) error {
	bearer, err := asDelivered(m)
	if err != nil {
		return fmt.Errorf("%w: %w", BadEncoding, err)
	}
	var set ansi41.Set
	switch {
	case where.who.MIN.IsZero():
		set = ansi41.Set{ansi41.SMSOriginalDestinationAddress.Of(ansi41.PhoneNumber(m.To.Number))}
	case where.who.ESN.IsZero():
		set = ansi41.Set{ansi41.MSID(where.who)}
	default:
		set = node.Naming(where.who)
	}
	result, err := c.Invoke(t, where.to, ansi41.SMSDeliveryPointToPoint, append(set, // under SMT
		ansi41.SMSOriginalOriginatingAddress.Of(ansi41.PhoneNumber(m.From.Number)),
		ansi41.SMSTeleserviceIdentifier.Of(m.Teleservice), ansi41.SMSBearerData.Of(bearer)))
	if cause, failed := ansi41.SMSCauseCode.Get(result); failed {
		return Cause(cause)
	}
	return err
}

func (c *Centre) postpone(q *queue, m store.ShortMessage, cause error) {
	if q.obstacle != cause.Error() {
		q.obstacle = cause.Error()
		c.tell(event.Event{Kind: Postponed, Reason: q.obstacle}, m, "is waiting")
	}
}

// end stores the end of a message. If that fails the message still waits, and may be sent twice.
func (c *Centre) end(t *task.Task, q *queue, m store.ShortMessage, where *route, cause error) (err error) {
	e := event.Event{Kind: Delivered}
	if where != nil {
		e.Identity = where.who
	}
	m.Ended = c.Loop.Now()
	if cause != nil {
		m.Reason = cause.Error()
		e.Kind, e.Level, e.Reason = Failed, event.Warning, m.Reason
	}
	acknowledgements := c.acknowledgements(m, cause)
	var senders *queue
	if len(acknowledgements) > 0 {
		senders = c.reserve(m.From, len(acknowledgements))
		defer senders.wake.Put(nil)
	}
	if t.Blocking(func() { err = c.db.EndShortMessage(m, acknowledgements) }); err != nil {
		if senders != nil {
			c.reserve(m.From, -len(acknowledgements))
		}
		c.Warn(e.Identity, "the end of a message could not be stored", err)
		return err
	}
	c.reserve(q.to, -1)
	if cause == nil {
		q.obstacle = ""
		c.tell(e, m, "delivered")
	} else {
		c.tell(e, m, "failed")
	}
	if c.OnEnd != nil {
		c.OnEnd(m)
	}
	return nil
}
