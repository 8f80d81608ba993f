package exchange

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

const (
	// replyTime is how long a handset may take to acknowledge a message that it has received.
	replyTime = 18 * time.Second
	// recipientIdleTime keeps a channel for the next part of a long message, and is well within T52m.
	recipientIdleTime = time.Second

	replySeqs = 64
)

type deliveryKey struct {
	recipient a1.Key
	replySeq  uint8
}

// delivery is a message that waits for its transport acknowledge.
type delivery = task.Mailbox[sms.Cause]

// smsAddress is where messages for our visitors are to be sent.
func (x *Exchange) smsAddress() tcap.Parameter {
	return ansi41.SMSAddress.Of(ansi41.Number{Plan: ansi41.PlanPointCode, Encoding: ansi41.EncodingOctets, Address: x.node.Address()})
}

// smsDelivery serves SMSDeliveryPointToPoint. An empty result means that the handset has acknowledged the message.
func (x *Exchange) smsDelivery(t *task.Task, request node.Request) (ansi41.Set, error) {
	if request.Identity().MIN.IsZero() {
		return nil, &ansi41.Failure{Code: ansi41.MissingParameter, Faulty: tcap.Parameter{Tag: ansi41.MIN.Tag()}.Identifier()}
	}
	if a := x.attemptBy(request.Identity()); a != nil { // the HLR may have told the centre before it answered us
		a.done.Wait(t, task.Forever)
	}
	v, _ := x.find(request.Identity())
	if v == nil {
		return ansi41.Set{ansi41.SMSCauseCode.Of(movedAway)}, nil
	}
	code, delivered := x.deliver(t, v, request.Set)
	stillHere := x.visitor(v.Key()) == v
	if delivered {
		if stillHere {
			v.smsPending = false
			x.seen(v)
		}
		return nil, nil
	}
	notification, _ := ansi41.SMSNotificationIndicator.Get(request.Set)
	switch {
	case !stillHere:
		code = movedAway
	case code == noPageResponse && notification != ansi41.SMSDoNotNotify:
		if v.smsPending = true; notification == ansi41.SMSNotify {
			code = postponed
		}
	}
	return ansi41.Set{ansi41.SMSCauseCode.Of(code)}, nil
}

func (x *Exchange) deliver(t *task.Task, v *visitor, request ansi41.Set) (code uint8, delivered bool) {
	teleservice, ok := ansi41.SMSTeleserviceIdentifier.Get(request)
	switch {
	case v.receivingBarred:
		return smsTerminationDenied, false
	case !ok:
		return invalidTeleservice, false
	}
	x.lastReply = (x.lastReply + 1) % replySeqs
	key := deliveryKey{v.Key(), x.lastReply}
	if x.deliveries[key] != nil {
		return destinationBusy, false
	}
	transport := sms.Transport{Teleservice: &teleservice, Origin: senderOf(request), ReplySeq: &key.replySeq}
	transport.BearerData, _ = ansi41.SMSBearerData.Get(request)
	octets, err := transport.Encode()
	if err != nil {
		return encodingProblem, false
	}
	reply := new(delivery)
	x.deliveries[key] = reply
	defer delete(x.deliveries, key)

	ch := x.settledChannel(t, v.Key())
	if ch == nil {
		if err = x.bsc.SendBurst(t, v.Handset, octets); errors.Is(err, a1.ErrTooLong) {
			if ch = x.newChannel(v.Handset, nil); !ch.summon(t, a1.Setup{Option: a1.SMS, AutoAnswer: true}) {
				return ch.whyUnusable(), false
			}
		}
	}
	if ch != nil {
		defer ch.use()()
		if !ch.served { // it is an emergency call that keeps the channel
			return outOfService, false
		}
		err = x.bsc.SendBurst(t, v.Handset, octets)
	}
	switch {
	case err == nil || reply.Len() > 0:
	case errors.Is(err, a1.ErrTooLong):
		return tooLong, false
	case errors.Is(err, a1.ErrBusy):
		return resourceShortage, false
	case errors.Is(err, a1.ErrRefused):
		return destinationBusy, false
	default:
		return noPageResponse, false
	}
	cause, ok := reply.Wait(t, replyTime)
	if !ok {
		return noAcknowledgement, false
	}
	return cause.Code, cause.Class == sms.NoError
}

// settledChannel returns the handset's channel, if it has one, once that is past its set-up.
func (x *Exchange) settledChannel(t *task.Task, key a1.Key) *channel {
	for {
		ch := x.channels[key]
		if ch == nil {
			return nil
		}
		if ch.screened.Wait(t, task.Forever); !ch.freed {
			return ch
		}
	}
}

func (ch *channel) whyUnusable() uint8 {
	switch ch.failure {
	case store.CallAbsent:
		return noPageResponse
	case store.CallNoChannel, store.CallMaskInUse:
		return resourceShortage
	case store.CallBusy:
		return destinationBusy
	}
	return networkFailure
}

func senderOf(request ansi41.Set) *sms.Address {
	from, ok := ansi41.SMSOriginalOriginatingAddress.Get(request)
	switch {
	case !ok || from.Digits == "":
		return sms.NewAddress(networkSender)
	case from.Nature&international != 0:
		return sms.NewAddress("+" + from.Digits)
	}
	return sms.NewAddress(from.Digits)
}

func (x *Exchange) acknowledged(recipient a1.Key, cause *sms.Cause) {
	if cause == nil {
		return
	}
	if reply := x.deliveries[deliveryKey{recipient, cause.ReplySeq}]; reply != nil {
		reply.Put(*cause)
	}
}

// notifyCentre sends SMSNotification for a visitor that has been heard, if its pending flag is set.
func (x *Exchange) notifyCentre(v *visitor) {
	if !v.smsPending {
		return
	}
	v.smsPending = false
	set := append(namingWithMEID(v.Identity), x.smsAddress())
	if mdn, err := ansi41.MobileDirectoryNumber.Encode(ansi41.PhoneNumber(v.MDN)); err == nil && v.MDN != "" {
		set = append(set, mdn)
	}
	x.node.Loop.Go(func(t *task.Task) {
		if _, err := x.node.Invoke(t, x.config.MC, ansi41.SMSNotification, set); err != nil { // under SNT
			v.smsPending = true
			x.node.Warn(v.Identity, "the message centre was not told that the handset is back", err)
		}
	})
}
