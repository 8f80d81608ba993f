package exchange

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Values of SMS_CauseCode, which are also those of the air's transport layer.
const (
	addressVacant        = 0
	translationFailure   = 1
	resourceShortage     = 2
	networkFailure       = 3
	invalidTeleservice   = 4
	noPageResponse       = 32
	destinationBusy      = 33
	noAcknowledgement    = 34
	postponed            = 36
	outOfService         = 37
	movedAway            = 38
	encodingProblem      = 96
	smsOriginationDenied = 97
	smsTerminationDenied = 98
	missingParameter     = 103
	tooLong              = 106
)

const (
	// repeatTime is how long a message is remembered: a handset sends it again after 18 s, up to three times.
	repeatTime = time.Minute
	// senderIdleTime is how long a channel that a handset opened for messages may stand unused.
	senderIdleTime = 10 * time.Second
	// maxSubmitting bounds the accesses of one handset that wait to be screened. It will repeat what is dropped.
	maxSubmitting = 16
)

// submissionKey tells a handset's messages apart. The bearer data holds the MESSAGE_ID.
type submissionKey struct {
	sender              a1.Key
	destination, bearer string
}

// submission is a message that is on its way to the centre, or is lately stored there.
type submission struct {
	stored   bool
	replySeq *uint8 // of its latest copy
}

// originateForMessages is an origination with option 6 or 14.
func (ch *channel) originateForMessages(t *task.Task) {
	if ch.connect(t, a1.Setup{Option: ch.origin.Option}) {
		defer ch.use()()
		ch.screen(t, &attempt{Access: ch.origin}, nil)
	}
}

// use keeps a channel that is for messages alone from being freed as idle, until done is called.
func (ch *channel) use() (done func()) {
	if ch == nil || ch.end != nil {
		return func() {}
	}
	ch.users++
	ch.timer.Stop()
	return func() {
		switch ch.users--; {
		case ch.users > 0:
		case ch.summoned:
			ch.freeAfter(recipientIdleTime)
		default:
			ch.freeAfter(senderIdleTime)
		}
	}
}

// receiveBurst takes a Data Burst from a traffic channel, or with ch nil from the access channel.
func (x *Exchange) receiveBurst(access a1.Access, ch *channel) {
	transport, err := sms.DecodeTransport([]byte(access.Burst))
	switch {
	case err != nil:
		x.refusedSMS(access.Handset, "it could not be read: "+err.Error())
	case transport.Type == sms.Acknowledge:
		x.acknowledged(access.Handset.Key(), transport.Cause)
	case transport.Type != sms.PointToPoint:
		x.refusedSMS(access.Handset, "a handset may not broadcast")
	case len(x.attempts[access.Handset.MIN]) < maxSubmitting:
		x.node.Loop.Go(func(t *task.Task) {
			defer ch.use()()
			x.submit(t, access, transport, ch)
		})
	}
}

func (x *Exchange) refusedSMS(handset a1.Handset, reason string) {
	x.node.Emit(event.Event{Kind: SMSRefused, Identity: handset.Identity, Text: "a message from the handset was refused", Reason: reason})
}

// submit passes a message to the centre, and acknowledges it only once that has stored it.
func (x *Exchange) submit(t *task.Task, access a1.Access, transport sms.Transport, ch *channel) {
	handset := access.Handset
	key := submissionKey{sender: handset.Key(), bearer: string(transport.BearerData)}
	if transport.Destination != nil {
		key.destination = transport.Destination.Digits
	}
	if earlier := x.submissions[key]; earlier != nil {
		if earlier.replySeq = transport.ReplySeq; earlier.stored {
			x.acknowledge(t, handset, transport.ReplySeq, sms.Cause{})
		}
		return
	}
	s := &submission{replySeq: transport.ReplySeq}
	x.submissions[key] = s

	var sender *visitor
	cause, reason := permanent(smsOriginationDenied), "the handset was denied service"
	if ch == nil {
		access.Digits = key.destination // which its signature covers
		a := &attempt{Access: access}
		if x.screen(t, a, nil); a.refusal == nil {
			sender = x.visitor(handset.Key())
		} else if a.refusal.unchecked {
			cause = temporary(networkFailure)
		}
	} else if ch.screened.Wait(t, task.Forever); ch.served {
		sender = x.visitor(handset.Key())
	}
	if sender != nil {
		cause, reason = x.forward(t, sender, transport)
	}

	if s.stored = cause.Class == sms.NoError; s.stored {
		x.node.Loop.After(repeatTime, func() { delete(x.submissions, key) })
	} else {
		delete(x.submissions, key)
		x.refusedSMS(handset, reason)
	}
	x.acknowledge(t, handset, s.replySeq, cause)
}

func permanent(code uint8) sms.Cause { return sms.Cause{Class: sms.PermanentError, Code: code} }

func temporary(code uint8) sms.Cause { return sms.Cause{Class: sms.TemporaryError, Code: code} }

// forward sends SMSDeliveryPointToPoint to the centre. Section 9 gives it no MEID.
func (x *Exchange) forward(t *task.Task, sender *visitor, transport sms.Transport) (sms.Cause, string) {
	switch {
	case sender.sendingBarred:
		return permanent(smsOriginationDenied), "the subscription does not allow messages to be sent"
	case transport.Destination == nil || transport.Teleservice == nil:
		return permanent(missingParameter), "it has no destination or no teleservice"
	}
	destination, err := ansi41.SMSOriginalDestinationAddress.Encode(addressNumber(*transport.Destination))
	if err != nil {
		return permanent(translationFailure), err.Error()
	}
	set := node.Naming(sender.Identity, ansi41.SMSTeleserviceIdentifier.Of(*transport.Teleservice), destination)
	if origin, err := ansi41.SMSOriginalOriginatingAddress.Encode(ansi41.PhoneNumber(sender.MDN)); err == nil && sender.MDN != "" {
		set = append(set, origin)
	}
	set = append(set, ansi41.SMSBearerData.Of(transport.BearerData))
	result, err := x.node.Invoke(t, x.config.MC, ansi41.SMSDeliveryPointToPoint, set) // under SMT
	if err != nil {
		return temporary(networkFailure), err.Error()
	}
	if !ansi41.SMSCauseCode.In(result) {
		return sms.Cause{}, ""
	}
	switch code, _ := ansi41.SMSCauseCode.Get(result); {
	case code == addressVacant || code == translationFailure:
		return permanent(code), fmt.Sprintf("no subscriber has the number %q", transport.Destination.Digits)
	case code == invalidTeleservice || code >= encodingProblem:
		return permanent(code), fmt.Sprintf("the message centre will not take it (cause %d)", code)
	default:
		return temporary(code), fmt.Sprintf("the message centre cannot take it now (cause %d)", code)
	}
}

const international = 0x01 // in a Number's Nature, and as an Address's NumberType

func addressNumber(address sms.Address) ansi41.Number {
	n := ansi41.PhoneNumber(national(address.Digits))
	if _, err := ansi41.Digits.Encode(n); err != nil || address.Data {
		return ansi41.Number{Encoding: ansi41.EncodingIA5, Digits: address.Digits}
	}
	if address.NumberType == international {
		n.Nature = international
	}
	return n
}

// acknowledge answers a message that asked for it. If the answer is lost, the handset sends the message again.
func (x *Exchange) acknowledge(t *task.Task, handset a1.Handset, replySeq *uint8, cause sms.Cause) {
	if replySeq != nil {
		cause.ReplySeq = *replySeq
		_ = x.bsc.SendBurst(t, handset, must(sms.Transport{Type: sms.Acknowledge, Cause: &cause}.Encode()))
	}
}
