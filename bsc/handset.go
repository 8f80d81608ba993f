package bsc

import (
	"container/list"
	"fmt"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/bsc/internal/pch"
	"github.com/cdma1x/cdma1x/bsc/internal/tch"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// handset is what the BSC knows of one handset. Its TMSI is the last one assigned.
type handset struct {
	a1.Handset
	place *list.Element // in the roster
	heard time.Time
	probe Probe

	named   *lac.Address // its IMSI in the very form that it sent
	useTMSI bool         // it has shown that it holds its TMSI

	received  [8]bool // by MSG_SEQ
	owed      *owedAck
	answer    *outgoing // the message that carried the last acknowledgement
	upUntil   time.Time // it waits for a channel, and so listens to every slot
	wish      *tch.Wish // what it wants that channel for
	paged     int       // pages in hand
	listeners []*task.Mailbox[news]
}

// news is what a procedure waits for: a message from its handset, or the fate of its own.
type news struct {
	pdu  *lac.AccessPDU
	sent bool
	err  error // the message will not be sent, or with errOnChannel, will not be heard
}

func (h *handset) identified() bool { return !h.MIN.IsZero() && !h.ESN.IsZero() }

// as returns the handset as the switch is told of it: with no MEID or TMSI but those that it sent.
func (h *handset) as(sent ident.Identity) a1.Handset {
	who := h.Handset
	if who.MEID = sent.MEID; !h.useTMSI {
		who.TMSI = ident.TMSI{}
	}
	return who
}

// listen returns a mailbox that gets the handset's messages until stop is called.
func (h *handset) listen() (inbox *task.Mailbox[news], stop func()) {
	inbox = new(task.Mailbox[news])
	h.listeners = append(h.listeners, inbox)
	return inbox, func() {
		h.listeners = slices.DeleteFunc(h.listeners, func(other *task.Mailbox[news]) bool { return other == inbox })
	}
}

// audience returns the DONE flags that send the handset to sleep.
func (h *handset) audience() pch.Audience {
	audience := pch.Class0 | pch.Class1
	if !h.IMSI.IsZero() {
		audience = pch.Class0 << h.IMSI.Class()
	}
	if !h.TMSI.IsZero() {
		audience |= pch.TMSI
	}
	return audience
}

// handsetFor returns the handset that the switch means, even one that has not
// been heard since the cell started.
func (c *Controller) handsetFor(known a1.Handset) *handset {
	if h := c.roster.find(known.Identity); h != nil {
		if h.MobPRev == 0 { // it has sent only messages that do not describe it
			h.MobPRev, h.HasMEID, h.Slotted = known.MobPRev, known.HasMEID, known.Slotted
			h.SlotCycleIndex = min(known.SlotCycleIndex, c.config.MaxSlotCycleIndex)
		}
		return h
	}
	h := &handset{Handset: known, heard: c.loop.Now()}
	h.TMSI = ident.TMSI{}
	h.SlotCycleIndex = min(h.SlotCycleIndex, c.config.MaxSlotCycleIndex)
	c.roster.add(h)
	return h
}

// addressOf returns the address that is likeliest to reach h and no other handset.
func (c *Controller) addressOf(h *handset) lac.Address {
	onlyESNIsUnique := c.roster.twinByMIN(h) != nil && c.roster.twinByESN(h) == nil
	if !h.useTMSI && !h.ESN.IsZero() && (h.MIN.IsZero() || onlyESNIsUnique) {
		return lac.NewAddress(ident.Identity{ESN: h.ESN}, c.cell)
	}
	return c.pageAddressOf(h)
}

// pageAddressOf is addressOf for a page, which cannot use the ESN.
func (c *Controller) pageAddressOf(h *handset) lac.Address {
	switch {
	case h.useTMSI:
		return lac.NewAddress(ident.Identity{TMSI: h.TMSI}, c.cell)
	case h.named != nil:
		return *h.named
	default:
		return lac.NewAddress(ident.Identity{IMSI: h.IMSI, MIN: h.MIN}, c.cell)
	}
}

// reportClashes tells the operator when a newly heard handset shares an identity.
func (c *Controller) reportClashes(h *handset) {
	if !h.identified() {
		return
	}
	if other := c.roster.twinByMIN(h); other != nil {
		c.emit(h, event.Event{Kind: eventMINClash, Level: event.Warning, Text: fmt.Sprintf(
			"two handsets share MIN %s (ESNs %s and %s); they are kept apart, but both hear each page", h.MIN, other.ESN, h.ESN)})
	}
	if other := c.roster.twinByESN(h); other != nil {
		c.emit(h, event.Event{Kind: eventESNClash, Level: event.Warning, Text: fmt.Sprintf(
			"two handsets share %s (MINs %s and %s); they are kept apart by IMSI", nameESN(h.ESN), other.MIN, h.MIN)})
	}
}
