package store

import (
	"encoding/binary"

	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
)

const ssdOctets = 16

// SharedSecret is what the AC shares with one handset. A new A-key removes it.
type SharedSecret struct {
	SSD cave.SSD `json:"-"`
	// Count is the handset's COUNT, if CountKnown. With CountOrdered it was told
	// to add one, and has not been heard to.
	Count                    uint8
	CountKnown, CountOrdered bool
}

// SharedSecret reports false for a handset that has had no SSD update.
func (db *DB) SharedSecret(subscriberID int64, esn ident.ESN) (SharedSecret, bool, error) {
	found, err := collect(db.readers, func(s *SharedSecret) []any {
		ssd := scanner(func(value any) error {
			if octets, _ := value.([]byte); len(octets) == ssdOctets {
				s.SSD = cave.SSD{A: binary.BigEndian.Uint64(octets), B: binary.BigEndian.Uint64(octets[8:])}
			}
			return nil
		})
		return []any{ssd, &s.Count, &s.CountKnown, &s.CountOrdered}
	}, "SELECT ssd, coalesce(count, 0), count IS NOT NULL, count_ordered FROM shared_secret WHERE subscriber_id = ? AND esn = ?", subscriberID, text(esn))
	if len(found) == 0 {
		return SharedSecret{}, false, db.failed(err)
	}
	return found[0], true, nil
}

// SaveSharedSecret stores a handset's secret, unless the subscriber has since gone or been given another A-key.
func (db *DB) SaveSharedSecret(subscriber Subscriber, esn ident.ESN, s SharedSecret) error {
	var count any
	if s.CountKnown {
		count = s.Count
	}
	ssd := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, s.SSD.A), s.SSD.B)
	return db.exec(`REPLACE INTO shared_secret (subscriber_id, esn, ssd, count, count_ordered)
		SELECT id, ?, ?, ?, ? FROM subscriber WHERE id = ? AND a_key = ?`,
		text(esn), ssd, count, s.CountOrdered, subscriber.ID, subscriber.AKey.column())
}
