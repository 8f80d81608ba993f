package handset

import (
	"math"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// A handset whose registration went unanswered tries again after this.
const registrationRetry = 10 * time.Second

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
	if p.rejected || p.off {
		return
	}
	p.registered = true
	p.registration.Stop()
	p.access(attempt{message: &message.Registration{RegType: regType, Station: p.station()}, done: func(acknowledged bool) {
		p.registration.Stop()
		if !acknowledged {
			p.registration = p.loop.After(registrationRetry, func() { p.register(regType) })
		} else if system := p.overhead.system; system != nil && system.RegPrd != 0 {
			period := systime.Chips(math.Exp2(float64(system.RegPrd)/4)) * systime.Slot
			p.registration = p.loop.After(period.Duration(), func() { p.register(message.RegTimer) })
		}
	}})
}

func (p *Phone) obeyRegistrationOrder(ordq uint8) {
	switch ordq {
	case message.RegistrationRequest:
		p.register(message.RegOrdered)
	case message.RegistrationRejectedDeleteTMSI:
		p.id.TMSI = ident.TMSI{}
		p.register(message.RegPowerUp)
	case message.RegistrationRejected:
		// A real handset would look for another system. There is none, so this one keeps quiet.
		p.rejected = true
		p.observe(event.Detail, "has no service")
	default:
		p.observe(event.Detail, "is in service")
	}
}

// PowerOff starts the power-down, after which Off reports true.
func (p *Phone) PowerOff() {
	if !p.off && p.registered && !p.rejected && p.overhead.complete() && p.overhead.system.PowerDownReg {
		p.access(attempt{message: &message.Registration{RegType: message.RegPowerDown, Station: p.station()}})
	}
	p.off = true
}

// Dial asks for a call. It reports false if the handset has no cell to ask.
func (p *Phone) Dial(digits string) bool {
	if p.off || !p.overhead.complete() {
		return false
	}
	p.upUntil = p.now() + assignmentWait
	p.access(attempt{message: &message.Origination{Station: p.station(), RequestMode: message.RequestCDMAOnly, Digits: digits}})
	return true
}
