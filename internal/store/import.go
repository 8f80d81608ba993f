package store

import (
	"database/sql"
	"slices"
	"strings"
)

// ImportSubscribers shows plan every subscriber, then makes all of the changes
// that it returns or none. Those to be changed are known by their IDs. No other
// writer comes in between. A dry run meets the same errors, and changes nothing.
func (db *DB) ImportSubscribers(dryRun bool, plan func(present []Subscriber) (added, changed []Subscriber, err error)) error {
	return db.transactUnless(dryRun, func(tx *sql.Tx) error {
		present, err := subscribers(tx, "ORDER BY id")
		if err != nil {
			return err
		}
		added, changed, err := plan(present)
		if err != nil {
			return kindError{err, ErrInvalid}
		}
		for _, s := range slices.Concat(added, changed) {
			if err := s.Validate(); err != nil {
				return err
			}
		}
		update, err := tx.Prepare("UPDATE subscriber SET (" + subscriberColumns + ") = " + subscriberValues + " WHERE id = ?")
		if err != nil {
			return err
		}
		for _, s := range changed {
			if _, err := update.Exec(append(s.values(), s.ID)...); err != nil {
				return explainClash(tx, s, err)
			}
		}
		_, err = insertRows(tx, "subscriber ("+subscriberColumns+")", strings.Count(subscriberValues, "?"), len(added), func(args []any, i int) []any {
			return append(args, added[i].values()...)
		}, "")
		return err
	})
}
