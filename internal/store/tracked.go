package store

import (
	"database/sql"
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// MaxTrackedAccesses is how many tracked accesses are kept. The oldest give way.
const MaxTrackedAccesses = 100_000

// TrackedAccess is an access by a subscriber whose handset is on the track list.
type TrackedAccess struct {
	ident.Identity
	Time   time.Time
	Access ansi41.Access
}

// AddTrackedAccess records an access.
func (db *DB) AddTrackedAccess(a TrackedAccess) error {
	return db.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec("INSERT INTO tracked_access (time_ms, imsi, min, esn, meid, access) VALUES (?, ?, ?, ?, ?, ?)",
			a.Time.UnixMilli(), text(a.IMSI), text(a.MIN), text(a.ESN), text(a.MEID), uint8(a.Access))
		if err == nil {
			_, err = tx.Exec("DELETE FROM tracked_access WHERE id <= last_insert_rowid() - ?", MaxTrackedAccesses)
		}
		return err
	})
}

// TrackedAccesses returns up to limit of the accesses, the latest first.
func (db *DB) TrackedAccesses(limit int) ([]TrackedAccess, error) {
	found, err := collect(db.readers, func(a *TrackedAccess) []any {
		return []any{milliseconds(&a.Time), identity(&a.IMSI), identity(&a.MIN), identity(&a.ESN), identity(&a.MEID), &a.Access}
	}, "SELECT time_ms, imsi, min, esn, meid, access FROM tracked_access ORDER BY id DESC LIMIT ?", limit)
	return found, db.failed(err)
}
