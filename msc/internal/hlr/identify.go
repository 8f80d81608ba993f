package hlr

import (
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

type refusal struct {
	denial   ansi41.Denial
	expected string // for the operator, if there is more to say than the denial does
}

// Evidence that a handset is a subscriber's. Each kind outweighs all the weaker ones together.
const (
	byMIN = 1 << iota
	byIMSI
	byPseudoESN
	byESN
	byMEID
)

// identify picks, of the subscribers who have the handset's MIN, the one that it fits best.
func identify(candidates []store.Subscriber, who ident.Identity) (store.Subscriber, *refusal) {
	var best store.Subscriber
	var bestEvidence, equals int
	refused := &refusal{denial: ansi41.UnassignedNumber}
	for _, s := range candidates {
		if !who.IMSI.IsZero() && !s.IMSI.IsZero() && who.IMSI != s.IMSI {
			if refused.expected == "" {
				refused.expected = fmt.Sprintf("subscriber %s has this MIN, but its IMSI is %v, not %v", s.MDN, s.IMSI, who.IMSI)
			}
			continue
		}
		switch evidence, expected := fit(s, who); {
		case evidence == 0:
			if refused.denial != ansi41.InvalidSerialNumber {
				refused = &refusal{ansi41.InvalidSerialNumber, fmt.Sprintf("subscriber %s is provisioned with %s", s.MDN, expected)}
			}
		case evidence > bestEvidence:
			best, bestEvidence, equals = s, evidence, 1
		case evidence == bestEvidence:
			equals++
		}
	}
	switch {
	case equals == 0:
		return store.Subscriber{}, refused
	case equals > 1:
		return store.Subscriber{}, &refusal{ansi41.DeniedUnspecified, fmt.Sprintf(
			"%d subscribers with MIN %v fit this handset equally: give each an MEID or ESN of its own", equals, who.MIN)}
	}
	return best, nil
}

// fit weighs a handset against what is provisioned. If they disagree, there is
// no evidence, and expected says how.
func fit(s store.Subscriber, who ident.Identity) (evidence int, expected string) {
	evidence = byMIN
	if !who.IMSI.IsZero() && who.IMSI == s.IMSI {
		evidence |= byIMSI
	}
	switch {
	case s.MEID.IsZero():
	case who.MEID == s.MEID: // whatever the ESN, which may be that of an R-UIM card
		evidence |= byMEID
	case !who.MEID.IsZero():
		return 0, fmt.Sprintf("MEID %v, not %v", s.MEID, who.MEID)
	case !s.ESN.IsZero(): // no MEID was sent, and the ESN decides
	case who.ESN == s.MEID.PseudoESN():
		evidence |= byPseudoESN
	default:
		return 0, fmt.Sprintf("MEID %v, whose pESN is %v, not %v", s.MEID, s.MEID.PseudoESN(), who.ESN)
	}
	switch {
	case s.ESN.IsZero():
	case who.ESN == s.ESN:
		evidence |= byESN
	default:
		return 0, fmt.Sprintf("ESN %v, not %v", s.ESN, who.ESN)
	}
	return evidence, ""
}

// identifyEarly is identify for a request that may come before the MEID does, as
// in X.S0008 2.5. A provisioned MEID is left for the REGNOT to compare.
func (h *HLR) identifyEarly(candidates []store.Subscriber, who ident.Identity) (store.Subscriber, *refusal) {
	s, refused := identify(candidates, who)
	if refused == nil || !who.MEID.IsZero() || !h.config.ValidateMEID {
		return s, refused
	}
	relaxed := slices.Clone(candidates)
	for i := range relaxed {
		relaxed[i].MEID = ident.MEID{}
	}
	return identify(relaxed, who)
}
