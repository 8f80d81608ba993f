package store

import (
	"database/sql"
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// Location is the HLR's note of where it has authorized one of a subscriber's handsets.
type Location struct {
	a1.Key
	// IMSI and MEID are as the handset gave them.
	IMSI          ident.IMSI
	MEID          ident.MEID
	SubscriberID  int64
	Serving       ansi41.Switch
	VLR           ansi41.Address
	SMSAddress    ansi41.Number // zero if the switch takes no short messages
	Inactive      bool          // registered, but not to be paged
	MEIDValidated bool
	Registered    time.Time // at the latest RegistrationNotification
}

// Identity returns the handset's identity.
func (l Location) Identity() ident.Identity {
	return ident.Identity{IMSI: l.IMSI, MIN: l.MIN, ESN: l.ESN, MEID: l.MEID}
}

const locationColumns = "min, esn, imsi, meid, subscriber_id, market_id, switch_number, vlr, sms_address, inactive, meid_validated, registered_ms"

// SaveLocation adds the location of a handset, or replaces it. It fails if the subscriber is gone.
func (db *DB) SaveLocation(l Location) error {
	var smsAddress any
	if l.SMSAddress != (ansi41.Number{}) {
		parameter, err := ansi41.SMSAddress.Encode(l.SMSAddress)
		if err != nil {
			return invalid("%w", err)
		}
		smsAddress = parameter.Contents
	}
	return db.exec(`INSERT INTO location (`+locationColumns+`) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)
		ON CONFLICT DO UPDATE SET (imsi, meid, subscriber_id, market_id, switch_number, vlr, sms_address, inactive, meid_validated, registered_ms)
			= (?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)`,
		text(l.MIN), text(l.ESN), text(l.IMSI), text(l.MEID), l.SubscriberID, l.Serving.MarketID, l.Serving.Number,
		addressColumn(l.VLR), smsAddress, l.Inactive, l.MEIDValidated, l.Registered.UnixMilli())
}

// DeleteLocation forgets where a handset is, unless it has moved on from that VLR.
func (db *DB) DeleteLocation(key a1.Key, vlr ansi41.Address) error {
	return db.exec("DELETE FROM location WHERE min = ? AND esn = ? AND vlr = ?", text(key.MIN), text(key.ESN), addressColumn(vlr))
}

// DeactivateLocation marks a handset inactive, unless it has moved on from that VLR.
func (db *DB) DeactivateLocation(key a1.Key, vlr ansi41.Address) error {
	return db.exec("UPDATE location SET inactive = 1 WHERE min = ? AND esn = ? AND vlr = ?", text(key.MIN), text(key.ESN), addressColumn(vlr))
}

// Locations returns every location, the oldest first.
func (db *DB) Locations() ([]Location, error) { return db.locations("") }

// LocationsOf returns the locations of one subscriber's handsets, the oldest first.
func (db *DB) LocationsOf(subscriberID int64) ([]Location, error) {
	return db.locations("WHERE subscriber_id = ?", subscriberID)
}

// LocationsWithMIN returns the locations of the handsets that have that MIN, the oldest first.
func (db *DB) LocationsWithMIN(number ident.MIN) ([]Location, error) {
	return db.locations("WHERE min = ?", text(number))
}

func (db *DB) locations(where string, args ...any) ([]Location, error) {
	locations, err := collect(db.readers, func(l *Location) []any {
		smsAddress := scanner(func(value any) error {
			contents, _ := value.([]byte)
			l.SMSAddress, _ = ansi41.SMSAddress.Get(ansi41.Set{{Tag: ansi41.SMSAddress.Tag(), Contents: contents}})
			return nil
		})
		return []any{
			identity(&l.MIN), identity(&l.ESN), identity(&l.IMSI), identity(&l.MEID), &l.SubscriberID, &l.Serving.MarketID, &l.Serving.Number,
			address(&l.VLR), smsAddress, &l.Inactive, &l.MEIDValidated, milliseconds(&l.Registered),
		}
	}, "SELECT "+locationColumns+" FROM location "+where+" ORDER BY registered_ms, min, esn", args...)
	return locations, db.failed(err)
}

// Requalification is a handset that was registered when its subscriber was changed or removed.
type Requalification struct {
	ID           int64
	SubscriberID int64
	ident.Identity
	VLR ansi41.Address
}

// Requalifications returns up to limit of those that have not been finished and
// whose ID is above after, the oldest first. It is cheap enough to poll.
func (db *DB) Requalifications(after int64, limit int) ([]Requalification, error) {
	found, err := collect(db.readers, func(r *Requalification) []any {
		return []any{&r.ID, &r.SubscriberID, identity(&r.MIN), identity(&r.ESN), identity(&r.IMSI), identity(&r.MEID), address(&r.VLR)}
	}, "SELECT id, subscriber_id, min, esn, imsi, meid, vlr FROM requalification WHERE id > ? ORDER BY id LIMIT ?", after, limit)
	return found, db.failed(err)
}

// FinishRequalification notes that the VLR has been told.
func (db *DB) FinishRequalification(id int64) error {
	return db.exec("DELETE FROM requalification WHERE id = ?", id)
}

// SetSMSPending notes that a message centre waits to hear of the subscriber.
func (db *DB) SetSMSPending(subscriberID int64, centre ansi41.Address) error {
	return db.exec("REPLACE INTO sms_pending (subscriber_id, centre) VALUES (?, ?)", subscriberID, addressColumn(centre))
}

// TakeSMSPending clears what SetSMSPending noted, and reports whether there was any.
func (db *DB) TakeSMSPending(subscriberID int64) (centre ansi41.Address, pending bool, err error) {
	found, err := collect(db.readers, func(a *ansi41.Address) []any { return []any{address(a)} },
		"SELECT centre FROM sms_pending WHERE subscriber_id = ?", subscriberID)
	if len(found) == 0 {
		return centre, false, db.failed(err)
	}
	return found[0], true, db.exec("DELETE FROM sms_pending WHERE subscriber_id = ?", subscriberID)
}

func addressColumn(a ansi41.Address) int64 {
	return int64(a.PointCode.Network)<<24 | int64(a.PointCode.Cluster)<<16 | int64(a.PointCode.Member)<<8 | int64(a.Subsystem)
}

// address reads a column that addressColumn wrote.
func address(dst *ansi41.Address) sql.Scanner {
	return scanner(func(value any) error {
		n, _ := value.(int64)
		dst.PointCode = ansi41.PointCode{Network: uint8(n >> 24), Cluster: uint8(n >> 16), Member: uint8(n >> 8)}
		dst.Subsystem = ansi41.Subsystem(n)
		return nil
	})
}
