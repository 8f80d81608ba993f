package store

import (
	"fmt"

	"github.com/cdma1x/cdma1x/l3/ident"
)

// EquipmentStatus is what the lists say of a handset. Its values are those of MEIDStatus in X.S0008.
type EquipmentStatus uint8

// The statuses.
const (
	EquipmentNormal EquipmentStatus = iota
	EquipmentBlock
	EquipmentTrack
	EquipmentNoEntry
)

// String returns normal, block, track or no-entry.
func (s EquipmentStatus) String() string {
	return [...]string{"normal", "block", "track", "no-entry"}[min(s, EquipmentNoEntry)]
}

// listed is true if a list holds identity ?1 for a version. It takes two seeks.
func listed(list EquipmentList, version string) string {
	return fmt.Sprintf(`(EXISTS (SELECT 1 FROM equipment WHERE list = '%[1]s' AND version = %[2]s AND first = ?1)
		OR coalesce((SELECT last >= ?1 FROM equipment_span WHERE list = '%[1]s' AND version = %[2]s AND first <= ?1 ORDER BY first DESC LIMIT 1), 0))`,
		list, version)
}

// checkEquipment is one statement, so that it sees one state of the lists.
var checkEquipment = fmt.Sprintf(`SELECT CASE
	WHEN %s OR (?2 >= 0 AND %s) THEN %d
	WHEN EXISTS (SELECT 1 FROM equipment WHERE list = 'allow') AND NOT %s THEN %d
	WHEN %s OR (?2 >= 0 AND %s) THEN %d
	ELSE %d END`,
	listed(BlockList, "-1"), listed(BlockList, "?2"), EquipmentBlock,
	listed(AllowList, "-1"), EquipmentNoEntry,
	listed(TrackList, "-1"), listed(TrackList, "?2"), EquipmentTrack,
	EquipmentNormal)

// CheckEquipment looks a handset up. Block outranks all. Once the allow list has
// an entry, whatever is outside it is No Entry, even if tracked. Entries that
// name a software version do not count.
func (db *DB) CheckEquipment(meid ident.MEID) (EquipmentStatus, error) {
	return db.CheckEquipmentVersion(meid, SoftwareVersion{})
}

// CheckEquipmentVersion is CheckEquipment, and also counts the entries that name this version.
func (db *DB) CheckEquipmentVersion(meid ident.MEID, version SoftwareVersion) (EquipmentStatus, error) {
	if meid.IsZero() {
		return EquipmentNoEntry, invalid("there is no MEID to check")
	}
	status, err := db.equipmentNumber(checkEquipment, meid.String(), version.column())
	if err != nil {
		return EquipmentNoEntry, err
	}
	return EquipmentStatus(status), nil
}

// HasEquipment reports whether any list has an entry.
func (db *DB) HasEquipment() (bool, error) {
	found, err := db.equipmentNumber("SELECT EXISTS (SELECT 1 FROM equipment)")
	return found != 0, err
}

// HasAllowList reports whether the allow list has an entry, and so is in use.
func (db *DB) HasAllowList() (bool, error) {
	found, err := db.equipmentNumber("SELECT EXISTS (SELECT 1 FROM equipment WHERE list = 'allow')")
	return found != 0, err
}

// EquipmentRevision returns a number that grows whenever the lists change,
// whichever process changes them. It is cheap enough to poll.
func (db *DB) EquipmentRevision() (int64, error) {
	return db.equipmentNumber("SELECT revision FROM equipment_revision")
}

func (db *DB) equipmentNumber(query string, args ...any) (number int64, err error) {
	statement, err := db.readers.prepared(query)
	if err == nil {
		err = statement.QueryRow(args...).Scan(&number)
	}
	return number, db.failed(err)
}
