package bsc

import (
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// RequestRegistration sends a Registration Request Order in the handset's slot.
func (c *Controller) RequestRegistration(who a1.Handset) {
	c.tell(c.handsetFor(who), registrationOrder(message.RegistrationRequest))
}
