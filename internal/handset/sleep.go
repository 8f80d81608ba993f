package handset

import (
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// The receiver starts this long before a slot, and gives its last message this long after.
const receiverMargin = 2 * systime.Frame

// Awake reports whether the handset needs its receiver at the given time.
func (p *Phone) Awake(now systime.Chips) bool {
	return p.listensAt(now-receiverMargin) || p.listensAt(now+receiverMargin)
}

// listensAt reports whether the handset heeds a message that starts then.
func (p *Phone) listensAt(start systime.Chips) bool {
	if p.loop == nil || !p.config.Slotted || !p.overhead.complete() || p.accessing > 0 || p.channel != nil || start < p.upUntil {
		return true
	}
	slot, ok := p.ownSlot(start)
	return ok && slot != p.doneSlot
}

// ownSlot returns the handset's slot, if the time is in that or the next.
func (p *Phone) ownSlot(at systime.Chips) (int64, bool) {
	current := int64(at / systime.Slot)
	slot := p.id.MIN.NextSlot(current-1, min(p.config.SlotCycleIndex, p.overhead.system.MaxSlotCycleIndex))
	return slot, slot <= current
}

func (p *Phone) sleepIfDone(start systime.Chips, page *message.GeneralPage) {
	done := page.Class0Done
	if p.id.IMSI.Class() == 1 {
		done = page.Class1Done
	}
	if slot, ok := p.ownSlot(start); ok && done && (p.id.TMSI.IsZero() || page.TMSIDone) {
		p.doneSlot = slot
	}
}
