package bsc

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	firstPRevWithTMSI = 4
	tmsiLifetime      = 24 * time.Hour
	tmsiExpiryUnit    = 4096 * systime.Slot
)

func registrationOrder(ordq uint8) *message.Order {
	return &message.Order{Code: message.OrderRegistration, ORDQ: ordq}
}

// Accept implements a1.Controller. It asks for no acknowledgement, since some handsets send none.
func (c *Controller) Accept(who a1.Handset) {
	h := c.handsetFor(who)
	c.tell(h, registrationOrder(message.RegistrationAccepted))
	if c.config.UseTMSI && !h.useTMSI && h.MobPRev >= firstPRevWithTMSI {
		c.loop.Go(func(t *task.Task) { c.assignTMSI(t, h) })
	}
}

// Reject implements a1.Controller.
func (c *Controller) Reject(who a1.Handset) {
	h := c.handsetFor(who)
	if h.useTMSI {
		c.tell(h, registrationOrder(message.RegistrationRejectedDeleteTMSI))
		return
	}
	c.tell(h, registrationOrder(message.RegistrationRejected))
}

// RefuseCall implements a1.Controller.
func (c *Controller) RefuseCall(who a1.Handset) {
	h := c.handsetFor(who)
	c.tell(h, &message.Order{Code: message.OrderReorder})
	h.upUntil, h.wish = time.Time{}, nil
}

func (c *Controller) assignTMSI(t *task.Task, h *handset) {
	// The handset may use the TMSI in its very answer, so the roster learns it first.
	id := h.Identity
	id.TMSI = ident.NewTMSI(c.nextTMSICode(), c.cell.TMSIZone)
	c.roster.rename(h, id)
	expiry := (c.now() + systime.FromDuration(tmsiLifetime)) / tmsiExpiryUnit
	_, err := c.request(t, h, &message.TMSIAssignment{TMSI: id.TMSI, TMSIExpTime: uint32(expiry % (1 << 24))}, func(m message.Message) bool {
		_, completed := m.(*message.TMSIAssignmentCompletion)
		return completed
	})
	if err == nil {
		c.emit(h, event.Event{Kind: eventTMSIAssigned, Text: "the handset now has TMSI " + id.TMSI.String()})
	}
}

// nextTMSICode counts paging slots, so that a cell that restarts and forgets
// its codes does not give one out again while a handset still holds it.
func (c *Controller) nextTMSICode() uint32 {
	const allOnes = 1<<32 - 1 // means "no TMSI"
	c.lastTMSI = max(c.lastTMSI+1, uint32(c.now()/systime.Slot)) % allOnes
	return c.lastTMSI
}

// withdrawTMSI answers a TMSI that the cell does not know. The handset comes back with its IMSI.
func (c *Controller) withdrawTMSI(h *handset) {
	c.emit(h, event.Event{Kind: eventUnidentified, Text: "TMSI " + h.TMSI.String() + " is not known here, and is withdrawn"})
	c.tell(h, registrationOrder(message.RegistrationRejectedDeleteTMSI))
}
