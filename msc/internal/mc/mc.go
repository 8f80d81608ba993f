// Package mc is the message centre. It stores each short message before it
// acknowledges it, and forwards them in order when their recipient can be reached.
package mc

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Kinds of event that only the message centre sends.
const (
	Accepted  event.Kind = "sms_accepted"
	Refused   event.Kind = "sms_refused"
	Postponed event.Kind = "sms_postponed"
	Delivered event.Kind = "sms_delivered"
	Failed    event.Kind = "sms_failed"
)

// Limits. Each part of a long message counts as one message.
const (
	MaxWaitingEach = 200
	MaxWaiting     = 20_000
	// MaxBearerOctets keeps a delivery within one SCCP unitdata message.
	MaxBearerOctets = 175
	MaxDigits       = 20
)

// Config places a message centre in its network.
type Config struct {
	HLR ansi41.Address
	// Validity is the longest that a message waits.
	Validity time.Duration
}

// Centre belongs to the signalling loop.
type Centre struct {
	*node.Node
	db     *store.DB
	config Config

	queues  map[store.Recipient]*queue
	waiting int // messages in all queues
	// OnEnd, if set, is told of each message that is delivered or given up.
	OnEnd func(store.ShortMessage)
}

// Serve makes n the message centre, and takes up the messages that wait in db. It waits for the disk.
func Serve(n *node.Node, db *store.DB, config Config) (*Centre, error) {
	backlogs, err := db.Backlogs()
	if err != nil {
		return nil, err
	}
	c := &Centre{Node: n, db: db, config: config, queues: map[store.Recipient]*queue{}}
	for _, b := range backlogs {
		c.reserve(b.To, b.Messages).wake.Put(nil)
	}
	n.Handle(ansi41.SMSDeliveryPointToPoint, c.submission)
	n.Handle(ansi41.SMSNotification, c.notification)
	return c, nil
}

func (c *Centre) notification(_ *task.Task, request node.Request) (ansi41.Set, error) {
	mdn, ok := ansi41.MobileDirectoryNumber.Get(request.Set)
	if !ok {
		missing := ansi41.MobileDirectoryNumber.Of(ansi41.Number{})
		return nil, &ansi41.Failure{Code: ansi41.MissingParameter, Faulty: missing.Identifier()}
	}
	for _, number := range store.Spellings(mdn.Digits) {
		if q := c.queues[store.Recipient{Number: number}]; q != nil {
			q.wake.Put(routeIn(request.Set))
		}
	}
	return nil, nil
}

// tell sends an event about a message. Those about acknowledgements are only Detail.
func (c *Centre) tell(e event.Event, m store.ShortMessage, what string) {
	noun := "message"
	b, _ := sms.DecodeBearer(m.Bearer)
	if part, ok := b.Part(); ok {
		noun = fmt.Sprintf("part %d of %d", part.Number, part.Total)
	}
	if b.Type == sms.DeliveryAck {
		noun, e.Level = "delivery report", event.Detail
	}
	e.Text = fmt.Sprintf("%s from %s to %s %s", noun, m.From.Number, m.To.Number, what)
	if m.ID != 0 {
		e.Values = map[string]float64{"message_id": float64(m.ID)}
	}
	c.Emit(e)
}
