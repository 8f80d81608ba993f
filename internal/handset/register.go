package handset

import (
	"math"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// A handset whose registration went unanswered tries again after this.
	registrationRetry = 10 * time.Second
	// One that was rejected looks for another system, finds none, and comes back after this.
	rejectedRetry = 30 * time.Second
)

func (p *Phone) station() message.Station {
	scm := message.SCM25MHz
	if p.config.Slotted {
		scm |= message.SCMSlotted
	}
	if !p.id.MEID.IsZero() {
		scm |= message.SCMHasMEID
	}
	return message.Station{MobTerm: true, SlotCycleIndex: p.config.SlotCycleIndex, MobPRev: p.config.MobPRev, SCM: scm}
}

func (p *Phone) register(regType message.RegType) {
	if p.off {
		return
	}
	p.registered, p.rejected = true, false
	p.registration.Stop()
	p.access(attempt{message: &message.Registration{RegType: regType, Station: p.station()}, done: func(acknowledged bool) {
		switch {
		case p.rejected:
		case acknowledged:
			p.restartRegistrationTimer()
		default:
			p.registerAfter(registrationRetry, regType)
		}
	}})
}

func (p *Phone) registerAfter(wait time.Duration, regType message.RegType) {
	p.registration.Stop()
	p.registration = p.loop.After(wait, func() { p.register(regType) })
}

func (p *Phone) restartRegistrationTimer() {
	p.registration.Stop()
	if system := p.overhead.system; system != nil && system.RegPrd != 0 {
		p.registerAfter((systime.Chips(math.Exp2(float64(system.RegPrd)/4)) * systime.Slot).Duration(), message.RegTimer)
	}
}

func (p *Phone) obeyRegistrationOrder(ordq uint8) {
	switch ordq {
	case message.RegistrationRequest:
		p.register(message.RegOrdered)
	case message.RegistrationRejectedDeleteTMSI:
		p.id.TMSI = ident.TMSI{}
		p.register(message.RegPowerUp)
	case message.RegistrationRejected:
		p.rejected = true
		p.registerAfter(rejectedRetry, message.RegPowerUp)
		p.observe(event.Detail, "has no service")
		p.show(Sign{Kind: NoService})
	default:
		p.observe(event.Detail, "is in service")
		p.show(Sign{Kind: Service})
	}
}

// PowerOff starts the power-down, after which Off reports true.
func (p *Phone) PowerOff() {
	if p.channel != nil {
		p.hangUp(message.ReleasePowerDown)
	} else if !p.off && p.registered && !p.rejected && p.overhead.complete() && p.overhead.system.PowerDownReg {
		p.access(attempt{message: &message.Registration{RegType: message.RegPowerDown, Station: p.station()}})
	}
	p.off = true
}
