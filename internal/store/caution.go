package store

import (
	"fmt"
	"slices"
)

// Cautions returns, in plain words, what is allowed about a stored subscriber but may not be meant.
func (db *DB) Cautions(s Subscriber) ([]string, error) {
	sameMIN, err := db.SubscribersWithMIN(s.MIN)
	if err != nil {
		return nil, err
	}
	sameESN, err := db.subscribers("WHERE coalesce(esn, pseudo_esn) = ? ORDER BY id", text(s.airESN()))
	if err != nil {
		return nil, err
	}
	var cautions []string
	if others := nameOthers(sameMIN, s); others != "" {
		cautions = append(cautions, fmt.Sprintf("MIN %v is shared with %s: a page for one may wake both, and only the MEID or ESN may tell them apart", s.MIN, others))
	}
	if others := nameOthers(sameESN, s); others != "" {
		kind := "ESN"
		if s.airESN().IsPseudo() {
			kind = "pESN"
		}
		cautions = append(cautions, fmt.Sprintf("%s %v is shared with %s: their handsets have the same long code mask", kind, s.airESN(), others))
	}
	switch {
	case s.airESN().IsZero():
		cautions = append(cautions, fmt.Sprintf("with no MEID or ESN, any handset that gives %s is served", s.MSID()))
	case !s.MEID.IsZero() && s.airESN() != s.pseudoESN():
		cautions = append(cautions, fmt.Sprintf("ESN %v is not the MEID's pESN, %v: that is right only for a handset with an R-UIM card", s.ESN, s.pseudoESN()))
	}
	return cautions, nil
}

func nameOthers(sharing []Subscriber, s Subscriber) string {
	others := slices.DeleteFunc(sharing, func(other Subscriber) bool { return other.MDN == s.MDN })
	if len(others) == 0 {
		return ""
	}
	name := fmt.Sprintf("subscriber %s (MDN %s)", others[0].MSID(), others[0].MDN)
	if len(others) > 1 {
		name += fmt.Sprintf(" and %d more", len(others)-1)
	}
	return name
}
