package cell

import (
	"slices"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// provision gives the HLR the virtual handsets' subscriptions, and returns how
// many. An HLR that has any of them already is left alone, so that what the
// user has changed or removed stays so.
func provision(db *store.DB, handsets []config.Handset) (int, error) {
	var subscribers []store.Subscriber
	for _, h := range handsets {
		held, err := db.SubscribersWithMIN(h.IMSI.MIN())
		if err != nil || len(held) > 0 {
			return 0, err
		}
		s := subscriberOf(h)
		shared := slices.ContainsFunc(subscribers, func(other store.Subscriber) bool { return other.MIN == s.MIN })
		if h.Subscription != config.NoSubscription && !shared {
			subscribers = append(subscribers, s)
		}
	}
	return len(subscribers), db.AddSubscribers(subscribers...)
}

func subscriberOf(h config.Handset) store.Subscriber {
	s := store.Subscriber{IMSI: h.IMSI, MIN: h.IMSI.MIN(), MDN: h.IMSI.MIN().String(), Name: h.Name, AKey: aKeyOf(h)}
	var difference uint32
	if h.Subscription == config.OtherEquipment {
		difference = 0x111
	}
	if h.MEID.IsZero() {
		s.ESN = ident.NewESN(h.ESN.Uint32() ^ difference)
	} else {
		s.MEID = ident.NewMEID(h.MEID.Uint64() ^ uint64(difference))
	}
	return s
}

func aKeyOf(h config.Handset) store.AKey {
	key, _ := store.ParseAKey(h.AKey) // it was checked, or is absent
	return key
}
