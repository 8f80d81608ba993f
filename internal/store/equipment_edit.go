package store

import (
	"cmp"
	"database/sql"
	"errors"
	"iter"
	"slices"
	"strings"
)

const selectEquipment = "SELECT list, version, first, last, note FROM equipment "

func (e *EquipmentEntry) fields() []any {
	version := scanner(func(value any) error {
		number, _ := value.(int64)
		e.Version = SoftwareVersion{uint8(number + 1)}
		return nil
	})
	return []any{&e.List, version, identity(&e.First), identity(&e.Last), &e.Note}
}

// Equipment yields the entries of the given lists, or of all, in order. An error is the last thing yielded.
func (db *DB) Equipment(lists ...EquipmentList) iter.Seq2[EquipmentEntry, error] {
	return func(yield func(EquipmentEntry, error) bool) {
		rows, err := db.readers.Query(selectEquipment + "ORDER BY list, version, first, last")
		if err != nil {
			yield(EquipmentEntry{}, db.failed(err))
			return
		}
		defer func() { _ = rows.Close() }()
		var entry EquipmentEntry
		fields := entry.fields()
		for err == nil && rows.Next() {
			if err = rows.Scan(fields...); err == nil && (len(lists) == 0 || slices.Contains(lists, entry.List)) && !yield(entry, nil) {
				return
			}
		}
		if err = cmp.Or(err, rows.Err()); err != nil {
			yield(EquipmentEntry{}, db.failed(err))
		}
	}
}

// AddEquipment adds all of the entries or none, and returns how many changed
// the lists. One that is there already only takes the new note, if there is one.
func (db *DB) AddEquipment(entries ...EquipmentEntry) (changed int, err error) {
	return db.addEquipment(entries, false)
}

// TryEquipment returns what AddEquipment would, and changes nothing.
func (db *DB) TryEquipment(entries ...EquipmentEntry) (changed int, err error) {
	return db.addEquipment(entries, true)
}

func (db *DB) addEquipment(entries []EquipmentEntry, dryRun bool) (changed int, err error) {
	for _, entry := range entries {
		if err := entry.Validate(); err != nil {
			return 0, err
		}
	}
	// All that can be done before the lock is taken is, since a running network waits for it.
	groups := groupEquipment(entries)
	err = db.transactUnless(dryRun, func(tx *sql.Tx) error {
		for _, group := range groups {
			count, err := insertRows(tx, "equipment", 5, len(group.rows), func(args []any, i int) []any {
				row := group.rows[i]
				return append(args, string(group.list), group.version, row.first, row.last, row.note)
			}, "ON CONFLICT DO UPDATE SET note = excluded.note WHERE excluded.note <> '' AND excluded.note <> note")
			if err == nil {
				err = group.addSpans(tx, group.ranges)
			}
			if err != nil {
				return err
			}
			changed += count
		}
		if changed == 0 {
			return nil
		}
		return reviseEquipment(tx)
	})
	return changed, err
}

// RemoveEquipment takes an entry off its list, and returns what it took. With no
// List it looks on all three. The identity or range, and the version, must be
// those of the entry: part of a range cannot be removed.
func (db *DB) RemoveEquipment(entry EquipmentEntry) (removed []EquipmentEntry, err error) {
	err = db.transact(func(tx *sql.Tx) error {
		removed, err = collect(tx, (*EquipmentEntry).fields, `DELETE FROM equipment WHERE list IN ('allow', 'block', 'track') AND ? IN ('', list)
			AND version = ? AND first = ? AND last = ? RETURNING list, version, first, last, note`,
			string(entry.List), entry.Version.column(), entry.First.String(), entry.Last.String())
		if err != nil {
			return err
		}
		if len(removed) == 0 {
			return absent("there is no such entry for %s: give its list, range and software version just as `cdma1x equipment list` shows them", entry.ID())
		}
		for _, gone := range removed {
			if gone.First != gone.Last {
				if err := (spanSet{gone.List, gone.Version.column()}).rebuildAround(tx, gone.First.String()); err != nil {
					return err
				}
			}
		}
		return reviseEquipment(tx)
	})
	return removed, err
}

func reviseEquipment(tx *sql.Tx) error {
	_, err := tx.Exec("UPDATE equipment_revision SET revision = revision + 1")
	return err
}

var errDryRun = errors.New("dry run")

// transactUnless is transact, but undoes the work of a dry run.
func (db *DB) transactUnless(dryRun bool, work func(*sql.Tx) error) error {
	err := db.transact(func(tx *sql.Tx) error {
		if err := work(tx); err != nil || !dryRun {
			return err
		}
		return errDryRun
	})
	if errors.Is(err, errDryRun) {
		return nil
	}
	return err
}

// insertRows inserts many rows to a statement, which is several times quicker than one. It returns how many it changed.
func insertRows(tx *sql.Tx, table string, columns, rows int, appendRow func(args []any, i int) []any, onConflict string) (changed int, err error) {
	const batch = 24
	var statement *sql.Stmt
	var args []any
	for start := 0; start < rows; start += batch {
		count := min(batch, rows-start)
		if statement == nil || count < batch {
			values := strings.Repeat(",(?"+strings.Repeat(",?", columns-1)+")", count)[1:]
			// OR FAIL spares SQLite a journal for each statement. The transaction undoes a failure.
			if statement, err = tx.Prepare("INSERT OR FAIL INTO " + table + " VALUES " + values + " " + onConflict); err != nil {
				return 0, err
			}
		}
		args = args[:0]
		for i := range count {
			args = appendRow(args, start+i)
		}
		result, err := statement.Exec(args...)
		if err != nil {
			return 0, err
		}
		affected, _ := result.RowsAffected() // SQLite always knows
		changed += int(affected)
	}
	return changed, nil
}
