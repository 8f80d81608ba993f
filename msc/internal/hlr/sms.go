package hlr

import (
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

func takesSMS(l store.Location) bool { return l.SMSAddress != ansi41.Number{} }

// smsRequest says where a subscriber's messages go. The centre is notified of the
// next registration if there is no such place, unless it declines that; and even
// if there is one when it asks in so many words, as ours does after a failure.
func (h *HLR) smsRequest(t *task.Task, request node.Request) (ansi41.Set, error) {
	indicator, _ := ansi41.SMSNotificationIndicator.Get(request.Set)
	var s store.Subscriber
	var l store.Location
	var err error
	t.Blocking(func() {
		if s, err = h.addressee(request.Set); s.ID == 0 {
			return
		}
		l, _, err = h.reachable(s)
		if err != nil || indicator == ansi41.SMSDoNotNotify || takesSMS(l) && indicator != ansi41.SMSNotify {
			return
		}
		// A registration saves the location and then reads the flag, so one of us sees the other.
		if err = h.db.SetSMSPending(s.ID, request.From); err == nil {
			l, _, err = h.reachable(s)
		}
	})
	switch {
	case err != nil:
		return nil, err
	case s.ID == 0:
		return ansi41.Set{ansi41.SMSAccessDeniedReason.Of(ansi41.SMSAccessInvalid)}, nil
	case takesSMS(l):
		return node.Naming(l.Identity(), ansi41.SMSAddress.Of(l.SMSAddress)), nil
	case indicator == ansi41.SMSDoNotNotify:
		return ansi41.Set{ansi41.SMSAccessDeniedReason.Of(ansi41.SMSAccessUnavailable)}, nil
	}
	return ansi41.Set{ansi41.SMSAccessDeniedReason.Of(ansi41.SMSAccessPostponed)}, nil
}

// addressee returns the one subscriber whom a set names, or the zero one. It waits for the disk.
func (h *HLR) addressee(set ansi41.Set) (store.Subscriber, error) {
	if mdn, ok := ansi41.MobileDirectoryNumber.Get(set); ok {
		return h.dialled(mdn.Digits)
	}
	who := set.Identity()
	candidates, err := h.db.SubscribersWithMIN(who.MIN)
	for i := range candidates {
		if who.ESN.IsZero() { // the MSID alone must tell
			candidates[i].MEID, candidates[i].ESN = who.MEID, who.ESN
		}
	}
	s, _ := h.identifyEarly(candidates, who)
	return s, err
}

// notify tells a message centre where a subscriber now is. If that fails, the next registration tries again.
func (h *HLR) notify(t *task.Task, centre ansi41.Address, s store.Subscriber, l store.Location) {
	set := node.Naming(l.Identity(), ansi41.MobileDirectoryNumber.Of(ansi41.PhoneNumber(s.MDN)), ansi41.SMSAddress.Of(l.SMSAddress))
	if _, err := h.Invoke(t, centre, ansi41.SMSNotification, node.WithMEID(set, l.MEID)); err != nil { // under SNT
		h.Warn(l.Identity(), "the message centre may not know that the handset is back", err)
		if t.Blocking(func() { err = h.db.SetSMSPending(s.ID, centre) }); err != nil {
			h.Warn(l.Identity(), "the SMS pending flag could not be stored", err)
		}
	}
}
