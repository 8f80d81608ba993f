package store

import (
	"time"

	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// Location is the HLR's note of where it has authorized one of a subscriber's handsets.
type Location struct {
	a1.Key
	SubscriberID  int64
	Serving       ansi41.Switch
	MEIDValidated bool
	Registered    time.Time // at the latest RegistrationNotification
}

// SaveLocation adds the location of a handset, or replaces it. It fails if the subscriber is gone.
func (db *DB) SaveLocation(l Location) error {
	return db.exec(`INSERT INTO location (min, esn, subscriber_id, market_id, switch_number, meid_validated, registered_ms)
		VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
		ON CONFLICT DO UPDATE SET (subscriber_id, market_id, switch_number, meid_validated, registered_ms) = (?3, ?4, ?5, ?6, ?7)`,
		text(l.MIN), text(l.ESN), l.SubscriberID, l.Serving.MarketID, l.Serving.Number, l.MEIDValidated, l.Registered.UnixMilli())
}

// DeleteLocation forgets where a handset is, if that is known.
func (db *DB) DeleteLocation(key a1.Key) error {
	return db.exec("DELETE FROM location WHERE min = ? AND esn = ?", text(key.MIN), text(key.ESN))
}

// Locations returns every location, the oldest first.
func (db *DB) Locations() ([]Location, error) {
	locations, err := collect(db.readers, func(l *Location) []any {
		return []any{identity(&l.MIN), identity(&l.ESN), &l.SubscriberID, &l.Serving.MarketID, &l.Serving.Number, &l.MEIDValidated, milliseconds(&l.Registered)}
	}, "SELECT min, esn, subscriber_id, market_id, switch_number, meid_validated, registered_ms FROM location ORDER BY registered_ms, min, esn")
	return locations, db.failed(err)
}
