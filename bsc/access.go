package bsc

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/bsc/internal/tch"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/access"
)

const (
	// After this silence a MSG_SEQ is new again, since a handset that restarts
	// counts from 0. It is longer than any gap between the probes of one message.
	sequenceMemory = 8 * time.Second
	// T42m: how long a handset waits for a channel after an Origination or Page Response.
	assignmentWait = 12 * time.Second
)

// Receive takes a message from the access channel.
func (c *Controller) Receive(capsule access.Capsule) {
	c.counts.Accesses++
	pdu, err := lac.DecodeAccess(capsule.Message, c.cell)
	sent := pdu.MSID.Identity(c.cell)
	if err == nil && sent == (ident.Identity{}) {
		err = errors.New("it has no address that can be answered")
	}
	if err != nil {
		c.reportUnread(&handset{}, capsule.Message, err.Error())
		return
	}
	h := c.sender(pdu.MSID, sent)
	h.probe = Probe{At: c.loop.Now(), DelayChips: capsule.DelayChips, FreqHz: capsule.FreqHz, EbN0DB: capsule.EbN0dB}
	repeat := c.isRepeat(h, pdu.ARQ)
	c.reportAccess(h, &pdu, capsule, repeat)
	if repeat {
		c.counts.Repeats++
		c.acknowledgeAgain(h, pdu.MsgSeq)
		return
	}
	if pdu.Unread {
		c.reportUnread(h, capsule.Message, whyUnread(pdu.Message))
	}
	if pdu.AckReq {
		c.oweAck(h, pdu.MsgSeq)
	}
	for _, inbox := range h.listeners {
		inbox.Put(news{pdu: &pdu})
	}
	c.act(h, sent, &pdu)
}

// sender finds or adds the handset that sent an MSID.
func (c *Controller) sender(msid lac.MSID, sent ident.Identity) *handset {
	if sent.ESN.IsZero() && !sent.MEID.IsZero() {
		sent.ESN = sent.MEID.PseudoESN()
	}
	h := c.roster.find(sent)
	if h != nil && !sent.TMSI.IsZero() && h.TMSI != sent.TMSI {
		h = nil // the same code from another zone
	}
	if h == nil {
		h = &handset{Handset: a1.Handset{Identity: sent}}
		c.roster.add(h)
		c.reportClashes(h)
	}
	if !sent.MEID.IsZero() {
		h.MEID = sent.MEID
	}
	if address, ok := msid.ReplyAddress(); ok && !sent.MIN.IsZero() {
		h.IMSI, h.named = sent.IMSI, &address
	}
	h.useTMSI = !sent.TMSI.IsZero()
	return h
}

// isRepeat applies the duplicate rule of C.S0004, and notes that h was heard.
func (c *Controller) isRepeat(h *handset, arq lac.ARQ) bool {
	if c.loop.Now().Sub(h.heard) > sequenceMemory {
		h.received = [8]bool{}
	}
	c.roster.touch(h, c.loop.Now())
	if !arq.AckReq {
		return false
	}
	repeat := h.received[arq.MsgSeq]
	h.received[arq.MsgSeq], h.received[(arq.MsgSeq+4)%8] = true, false
	return repeat
}

// act passes on the messages that the switch must hear of.
func (c *Controller) act(h *handset, sent ident.Identity, pdu *lac.AccessPDU) {
	if station, ok := message.StationOf(pdu.Message); ok {
		h.MobPRev, h.HasMEID, h.Slotted = station.MobPRev, station.HasMEID(), station.Slotted()
		h.SlotCycleIndex = min(station.SlotCycleIndex, c.config.MaxSlotCycleIndex)
	}
	switch m := pdu.Message.(type) {
	case *message.Registration:
		h.upUntil, h.wish = time.Time{}, nil
	case *message.Origination:
		if c.noteWish(h, wishOf(m)) {
			return
		}
	case *message.PageResponse:
		// A page that went again may be answered again.
		awaited := h.paged > 0 || h.wish != nil && h.wish.Summoned && c.loop.Now().Before(h.upUntil)
		if c.noteWish(h, wishOf(m)) || awaited {
			return
		}
		c.release(h) // it heard the page of another handset with its MIN
	case *message.DataBurst:
		if !tch.IsShortMessage(m) {
			return
		}
	case *message.Order:
		c.noteReject(h, m)
		return
	default:
		return
	}
	c.pass(h, sent, c.accessOf(pdu))
}

// accessOf describes a message for the switch, but for who sent it.
func (c *Controller) accessOf(pdu *lac.AccessPDU) a1.Access {
	wish := wishOf(pdu.Message)
	access := a1.Access{Signature: c.signatureOf(pdu.Security), Option: wish.Asked, Digits: wish.Digits, MoreDigits: wish.MoreDigits}
	switch m := pdu.Message.(type) {
	case *message.Registration:
		access.Kind = registrationKind(m.RegType)
	case *message.Origination:
		access.Kind = a1.Origination
	case *message.PageResponse:
		access.Kind = a1.PageResponse
	case *message.DataBurst:
		access.Kind, access.Burst = a1.DataBurst, string(m.Data)
	}
	return access
}

// pass gives the switch an access, once it is known who sent it.
func (c *Controller) pass(h *handset, sent ident.Identity, access a1.Access) {
	report := func() {
		access.Handset = h.as(sent)
		c.msc.Access(access)
	}
	switch missing := missingRecords(sent); {
	case access.Kind == a1.PowerDownRegistration:
		if h.identified() {
			report()
		}
		c.powerDown(h)
	case h.useTMSI && !h.identified():
		c.withdrawTMSI(h)
	case len(missing) == 0 || h.useTMSI:
		report()
	default:
		c.loop.Go(func(t *task.Task) {
			if c.identify(t, h, missing) {
				report()
			}
		})
	}
}

func registrationKind(regType message.RegType) a1.AccessKind {
	switch regType {
	case message.RegPowerUp:
		return a1.PowerUpRegistration
	case message.RegTimer:
		return a1.TimerRegistration
	case message.RegPowerDown:
		return a1.PowerDownRegistration
	default:
		return a1.OtherRegistration
	}
}

// powerDown lets a handset that is switched straight back on start its numbers
// afresh. A repeat of the power-down then counts as new, which does no harm.
func (c *Controller) powerDown(h *handset) {
	h.received = [8]bool{}
	heard := h.heard
	c.loop.After(sequenceMemory, func() {
		if h.heard.Equal(heard) {
			c.roster.remove(h)
		}
	})
}

func (c *Controller) reportUnread(h *handset, octets []byte, why string) {
	c.counts.Unread++
	c.emit(h, unreadEvent(octets, why))
}
