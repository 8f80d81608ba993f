package store

import (
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// Registration is the serving system's record of a handset that is here.
type Registration struct {
	// Handset is as it was heard, with the MEID that it gave when asked. A TMSI is not stored.
	a1.Handset
	// HomeIMSI is the subscriber's IMSI, if the handset sent only its MIN and the HLR knew more.
	HomeIMSI      ident.IMSI
	MDN           string
	MEIDValidated bool
	Registered    time.Time // when it attached
	LastSeen      time.Time
}

// FullIdentity returns the handset's identity, with HomeIMSI if it sent no IMSI.
func (r Registration) FullIdentity() ident.Identity {
	who := r.Identity
	if who.IMSI.IsZero() {
		who.IMSI = r.HomeIMSI
	}
	return who
}

const registrationColumns = "min, esn, imsi, home_imsi, meid, meid_validated, mdn, mob_p_rev, has_meid, slotted, slot_cycle_index, registered_ms, last_seen_ms"

// SaveRegistration adds the registration of a handset, or replaces it.
func (db *DB) SaveRegistration(r Registration) error {
	return db.exec("REPLACE INTO registration ("+registrationColumns+", pgslot) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
		text(r.MIN), text(r.ESN), text(r.IMSI), text(r.HomeIMSI), text(r.MEID), r.MEIDValidated, r.MDN,
		r.MobPRev, r.HasMEID, r.Slotted, r.SlotCycleIndex, r.Registered.UnixMilli(), r.LastSeen.UnixMilli(), r.MIN.PGSLOT())
}

// TouchRegistration notes that a handset was heard, if it is registered.
func (db *DB) TouchRegistration(key a1.Key, seen time.Time) error {
	return db.exec("UPDATE registration SET last_seen_ms = ? WHERE min = ? AND esn = ?", seen.UnixMilli(), text(key.MIN), text(key.ESN))
}

// DeleteRegistration forgets a handset, if it is registered.
func (db *DB) DeleteRegistration(key a1.Key) error {
	return db.exec("DELETE FROM registration WHERE min = ? AND esn = ?", text(key.MIN), text(key.ESN))
}

// Registrations returns every registration, by MIN and then ESN.
func (db *DB) Registrations() ([]Registration, error) {
	registrations, err := collect(db.readers, func(r *Registration) []any {
		return []any{
			identity(&r.MIN), identity(&r.ESN), identity(&r.IMSI), identity(&r.HomeIMSI), identity(&r.MEID), &r.MEIDValidated, &r.MDN,
			&r.MobPRev, &r.HasMEID, &r.Slotted, &r.SlotCycleIndex, milliseconds(&r.Registered), milliseconds(&r.LastSeen),
		}
	}, "SELECT "+registrationColumns+" FROM registration ORDER BY min, esn")
	return registrations, db.failed(err)
}
