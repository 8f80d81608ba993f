package exchange

import (
	"fmt"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/internal/call"
	"github.com/cdma1x/cdma1x/msc/internal/gateway"
)

// enquiryTime is how long a caller is kept from its channel while the callee is
// asked what it can take: a 5.12 s slot cycle and an access, and half of T42m.
const enquiryTime = 6 * time.Second

func isSMS(o a1.ServiceOption) bool { return o == a1.SMS || o == a1.SMS13k }

func is13k(o a1.ServiceOption) bool { return o == a1.Voice13k || o == a1.Voice13kOldCode }

func isVoice(o a1.ServiceOption) bool { return o == a1.Voice8k || o == a1.EVRC || is13k(o) }

func isLoopback(o a1.ServiceOption) bool {
	return o == a1.Loopback8k || o == a1.Loopback13k || o == a1.LoopbackAnyRC
}

// isLaterVoice reports EVRC-B, -WB and -NW, whose handsets also have EVRC.
func isLaterVoice(o a1.ServiceOption) bool { return o == 68 || o == 70 || o == 73 }

// chooseOption decides what to connect for an origination. Between handsets
// packets pass untouched, so both must have it, and it is fixed before the callee is paged.
func (x *Exchange) chooseOption(t *task.Task, access a1.Access, emergency bool) (a1.ServiceOption, error) {
	asked, dialled := access.Option, access.Digits
	switch {
	case isVoice(asked):
		if v := x.visitorLike(access.Handset); v != nil {
			v.lastVoice = asked
		}
	case isLaterVoice(asked) || emergency:
		asked = a1.EVRC
	case isLoopback(asked):
		return asked, nil
	default:
		return asked, fmt.Errorf("the handset asked for service option %d, and the network has only voice, loopback and short messages", asked)
	}
	if emergency {
		dialled = x.config.EmergencyRoute
	}
	// A recording needs the vocoder, and so does the announcement that a handset may get if it is not registered.
	if x.gateway.Records() || x.gateway.AnnouncesDenial() && x.visitorLike(access.Handset) == nil {
		asked = x.vocoderFor(access.Handset, asked)
	}
	r, number := x.lookUp(dialled, false)
	callee, _ := x.withNumber(number)
	switch {
	case r.To == gateway.ToEcho:
		return asked, nil
	case r.To != gateway.ToSubscriber, callee == nil && (x.gateway.LeadsOut() || access.MoreDigits):
		return a1.EVRC, nil
	case callee == nil:
		return asked, nil // the call will fail, and a tone needs no vocoder
	}
	if asked != a1.EVRC && callee.options == nil && !sameVoice(asked, callee.lastVoice) && !emergency {
		x.enquire(t, callee)
	}
	for _, option := range []a1.ServiceOption{asked, a1.EVRC, codeOf13k(access.Handset)} {
		if callee.takes(option) {
			return option, nil
		}
	}
	return asked, nil
}

// vocoderFor returns EVRC, unless the handset is known to lack it.
func (x *Exchange) vocoderFor(handset a1.Handset, asked a1.ServiceOption) a1.ServiceOption {
	if v := x.visitorLike(handset); v != nil && !v.takes(a1.EVRC) {
		return asked
	}
	return a1.EVRC
}

// enquire asks a handset for its Terminal Information. An answer that comes too late serves the next call.
func (x *Exchange) enquire(t *task.Task, v *visitor) {
	var answered call.Latch
	x.node.Loop.Go(func(t *task.Task) {
		records, _ := x.bsc.RequestStatus(t, v.Handset, message.RecordTerminal)
		if terminal := records.Terminal(); terminal != nil {
			v.options = terminal.ServiceOptions
		}
		answered.Open()
	})
	answered.Wait(t, enquiryTime)
}

// sameVoice reports whether two options have the same packets.
func sameVoice(a, b a1.ServiceOption) bool { return a == b || is13k(a) && is13k(b) }

// takes goes by the handset's own list. Without one, it goes by what the handset
// has asked for, and by its age: 13k voice came with IS-95, and EVRC is sure only from IS-2000.
func (v *visitor) takes(option a1.ServiceOption) bool {
	switch {
	case sameVoice(option, v.lastVoice):
		return true
	case len(v.options) > 0:
		return slices.ContainsFunc(v.options, func(o uint16) bool { return sameVoice(option, a1.ServiceOption(o)) })
	case option == a1.EVRC:
		return true
	}
	return is13k(option) && v.MobPRev < 6
}

// codeFor returns the number by which the visitor knows an option: 13k voice has two.
func (v *visitor) codeFor(option a1.ServiceOption) a1.ServiceOption {
	switch {
	case !is13k(option) || slices.Contains(v.options, uint16(option)):
		return option
	case is13k(v.lastVoice):
		return v.lastVoice
	case slices.Contains(v.options, uint16(a1.Voice13kOldCode)):
		return a1.Voice13kOldCode
	}
	return codeOf13k(v.Handset)
}

func codeOf13k(handset a1.Handset) a1.ServiceOption {
	if handset.MobPRev <= 3 {
		return a1.Voice13kOldCode
	}
	return a1.Voice13k
}
