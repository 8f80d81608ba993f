package exchange

import (
	"time"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// Values of the profile's parameters.
const (
	authenticationNotRequired = 1
	originationDenied         = 2
	smsRestrictionBits        = 0x03 // with neither set, all messages are blocked
)

// profile is what the registers have granted. The zero value grants nothing, and has the handset authenticated.
type profile struct {
	granted bool
	perCall bool      // each call needs a QualificationRequest
	expires time.Time // zero if it does not

	exemptFromAuthentication bool
	callsBarred              bool
	sendingBarred            bool
	receivingBarred          bool
}

func (p *profile) holds(now time.Time) bool {
	return p.granted && (p.expires.IsZero() || now.Before(p.expires))
}

// update takes what set says, and leaves the rest.
func (p *profile) update(set ansi41.Set, now time.Time) {
	if period, ok := ansi41.AuthorizationPeriod.Get(set); ok {
		p.granted, p.perCall, p.expires = true, false, time.Time{}
		const day = 24 * time.Hour
		switch count := time.Duration(period.Value); period.Unit {
		case ansi41.Hours:
			p.expires = now.Add(count * time.Hour)
		case ansi41.Days:
			p.expires = now.Add(count * day)
		case ansi41.Weeks:
			p.expires = now.Add(count * 7 * day)
		case ansi41.Indefinite, ansi41.PerAgreement:
		default: // asking each time is within any count of calls
			p.perCall = true
		}
	}
	if capability, ok := ansi41.AuthenticationCapability.Get(set); ok {
		p.exemptFromAuthentication = capability == authenticationNotRequired
	}
	if indicator, ok := ansi41.OriginationIndicator.Get(set); ok {
		p.callsBarred = indicator == originationDenied
	}
	if restrictions, ok := ansi41.SMSOriginationRestrictions.Get(set); ok {
		p.sendingBarred = restrictions[0]&smsRestrictionBits == 0
	}
	if restrictions, ok := ansi41.SMSTerminationRestrictions.Get(set); ok {
		p.receivingBarred = restrictions[0]&smsRestrictionBits == 0
	}
}
