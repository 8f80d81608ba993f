package exchange

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// The values of UniqueChallengeReport, SSDUpdateReport and CountUpdateReport.
const (
	notAttempted uint8 = iota + 1
	noResponse
	successful
	failed
)

// maxRounds bounds how often the answer to a status report may order more.
const maxRounds = 3

// capabilities is SystemCapabilities. The switch holds no SSD, and so runs no CAVE.
func capabilities(authenticationAsked bool) uint8 {
	if authenticationAsked {
		return 0x01
	}
	return 0
}

func (a *attempt) needsAuthentication() bool { return a.Signature.Asked && !a.exemptFromAuthentication }

// authenticate has the AC judge the global challenge, and does what it then orders.
func (x *Exchange) authenticate(t *task.Task, a *attempt) {
	x.followOrders(t, a, x.requestAuthentication(t, a))
}

// requestAuthentication is "MSC Initiating an Authentication Request". It returns the result.
func (x *Exchange) requestAuthentication(t *task.Task, a *attempt) ansi41.Set {
	if !a.needsAuthentication() {
		return nil
	}
	a.authenticated = true
	who := a.Handset.Identity
	set := append(namingWithMEID(who),
		ansi41.MSCID.Of(x.config.ID),
		ansi41.SystemAccessType.Of(a.accessType()),
		ansi41.SystemCapabilities.Of(capabilities(true)),
		ansi41.TerminalType.Of(terminalType(a.Handset.MobPRev)),
	)
	if s := a.Signature; s.Given {
		set = append(set, ansi41.RAND.Of(s.RAND), ansi41.AUTHR.Of(s.AUTHR), ansi41.CallHistoryCount.Of(s.COUNT))
	}
	if a.Digits != "" {
		set = append(set, ansi41.AuthenticationData.Of(cave.AuthData(who.MIN, a.Digits)))
		if digits, err := ansi41.Digits.Encode(number(dialledDigits, a.Digits)); err == nil {
			set = append(set, digits)
		}
	}
	result, err := x.node.Invoke(t, x.config.VLR, ansi41.AuthenticationRequest, set) // under ART
	if err != nil {
		a.refuseUnauthenticated(err)
	}
	return result
}

func (a *attempt) refuseUnauthenticated(cause error) {
	r := uncheckable("the handset's signature", cause)
	r.impostor = true
	a.refuse(r)
}

// followOrders acts on what the AC has sent: a denial, or an SSD update, a unique
// challenge and a COUNT update, which it reports on.
func (x *Exchange) followOrders(t *task.Task, a *attempt, orders ansi41.Set) {
	for round := 0; a.refusal == nil; round++ {
		if ansi41.DenyAccess.In(orders) {
			code, _ := ansi41.DenyAccess.Get(orders)
			a.refuse(&refusal{reason: accessDenial(code), impostor: true})
			return
		}
		if round == maxRounds {
			return
		}
		reports := x.runOrders(t, a.Handset, orders)
		if len(reports) == 0 {
			return
		}
		who := a.Handset.Identity
		set := append(namingWithMEID(who), ansi41.SystemCapabilities.Of(capabilities(a.Signature.Asked)))
		var err error
		if orders, err = x.node.Invoke(t, x.config.VLR, ansi41.AuthenticationStatusReport, append(set, reports...)); err != nil { // under ASRT
			a.refuseUnauthenticated(err)
		}
	}
}

func (x *Exchange) runOrders(t *task.Task, handset a1.Handset, orders ansi41.Set) (reports ansi41.Set) {
	// Each step stands on the one before: the challenge after an update is for the new SSD.
	outcome := successful
	step := func(report ansi41.Param[uint8], run func() uint8) {
		if outcome == successful {
			outcome = run()
		} else {
			outcome = notAttempted
		}
		reports = append(reports, report.Of(outcome))
	}
	if randssd, ok := ansi41.RANDSSD.Get(orders); ok {
		step(ansi41.SSDUpdateReport, func() uint8 {
			return x.updateSSD(t, handset, binary.BigEndian.Uint64(append([]byte{0}, randssd...)))
		})
	}
	if randu, ok := ansi41.RANDU.Get(orders); ok {
		step(ansi41.UniqueChallengeReport, func() uint8 {
			expected, ok := ansi41.AUTHU.Get(orders)
			if !ok {
				return notAttempted
			}
			authu, err := x.bsc.Challenge(t, handset, randu)
			if err == nil && authu != expected {
				return failed
			}
			return reportOf(err)
		})
	}
	if ansi41.UpdateCount.In(orders) {
		step(ansi41.CountUpdateReport, func() uint8 {
			if ch := x.channels[handset.Key()]; ch == nil || ch.air == nil {
				return notAttempted
			}
			return reportOf(x.bsc.UpdateCount(t, handset))
		})
	}
	return reports
}

func (x *Exchange) updateSSD(t *task.Task, handset a1.Handset, randssd uint64) uint8 {
	var unsigned error
	err := x.bsc.UpdateSSD(t, handset, randssd, func(randbs uint32) (uint32, error) {
		set := append(namingWithMEID(handset.Identity), ansi41.RANDBS.Of(randbs))
		var result ansi41.Set
		result, unsigned = x.node.Invoke(t, x.config.VLR, ansi41.BaseStationChallenge, set) // under BSCT
		authbs, _ := ansi41.AUTHBS.Get(result)
		return authbs, unsigned
	})
	if unsigned != nil { // which says nothing against the handset
		x.node.Warn(handset.Identity, "an SSD update was abandoned", unsigned)
		return notAttempted
	}
	return reportOf(err)
}

func reportOf(err error) uint8 {
	switch {
	case err == nil:
		return successful
	case errors.Is(err, a1.ErrRefused):
		return failed
	case errors.Is(err, a1.ErrBusy):
		return notAttempted
	}
	return noResponse
}

// accessDenial puts DenyAccess in plain words.
func accessDenial(code uint8) string {
	cause, ok := map[uint8]string{
		2:  "the SSD update failed: check that the handset has the subscriber's A-key",
		3:  "the handset did not update its COUNT",
		4:  "the unique challenge failed: check that the handset has the subscriber's A-key",
		5:  "the handset's signature (AUTHR) is wrong: check that it has the subscriber's A-key",
		6:  "the handset's COUNT is wrong, as a clone's would be",
		7:  "another authentication of the subscriber is under way",
		8:  "the handset did not sign its access",
		9:  "the handset is not of the type provisioned",
		10: "no subscriber is provisioned with this handset",
	}[code]
	if !ok {
		cause = fmt.Sprintf("the AC gave cause %d", code)
	}
	return "authentication failed: " + cause
}

// authenticationDirective answers at once, since the handset may take longer than ADT, and reports later.
func (x *Exchange) authenticationDirective(_ *task.Task, request node.Request) (ansi41.Set, error) {
	handset, err := x.named(request.Identity())
	if err != nil {
		return nil, err
	}
	x.node.Loop.Go(func(t *task.Task) {
		a := &attempt{Access: a1.Access{Handset: handset, Signature: a1.Signature{Asked: true}}}
		switch x.followOrders(t, a, request.Set); {
		case a.refusal == nil:
		case a.refusal.unchecked:
			x.node.Warn(handset.Identity, "an authentication was not reported", errors.New(a.refusal.reason))
		default:
			if v := x.visitorLike(handset); v != nil {
				x.withdraw(v, a.refusal)
				x.reportInactive(t, v, ansi41.DeregisterAdministrative)
			}
		}
	})
	return nil, nil
}
