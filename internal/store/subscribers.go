package store

import (
	"database/sql"
	"fmt"
	"strings"

	sqlite3 "modernc.org/sqlite/lib"

	"github.com/cdma1x/cdma1x/l3/ident"
)

const (
	subscriberColumns = "imsi, min, mdn, meid, esn, pseudo_esn, name, a_key"
	subscriberValues  = "(?, ?, ?, ?, ?, ?, ?, ?)"
	selectSubscribers = "SELECT id, imsi, min, mdn, meid, esn, name, a_key FROM subscriber "
)

func (s *Subscriber) values() []any {
	return []any{text(s.IMSI), text(s.MIN), s.MDN, text(s.MEID), text(s.ESN), text(s.pseudoESN()), s.Name, s.AKey.column()}
}

func (s *Subscriber) fields() []any {
	return []any{&s.ID, identity(&s.IMSI), identity(&s.MIN), &s.MDN, identity(&s.MEID), identity(&s.ESN), &s.Name, s.AKey.scanner()}
}

func subscribers(from querier, where string, args ...any) ([]Subscriber, error) {
	return collect(from, (*Subscriber).fields, selectSubscribers+where, args...)
}

func (db *DB) subscribers(where string, args ...any) ([]Subscriber, error) {
	found, err := subscribers(db.readers, where, args...)
	return found, db.failed(err)
}

// Subscribers returns every subscriber, in the order in which they were added.
func (db *DB) Subscribers() ([]Subscriber, error) { return db.subscribers("ORDER BY id") }

// SubscribersWithMIN returns those who have that MIN, alone or as the end of an IMSI.
func (db *DB) SubscribersWithMIN(number ident.MIN) ([]Subscriber, error) {
	return db.subscribers("WHERE min = ? ORDER BY id", text(number))
}

// SubscriberWithMDN reports false if nobody has that number.
func (db *DB) SubscriberWithMDN(mdn string) (Subscriber, bool, error) {
	found, err := db.subscribers("WHERE mdn = ?", mdn)
	if len(found) == 0 {
		return Subscriber{}, false, err
	}
	return found[0], true, nil
}

// AddSubscribers adds all of them or none. Their IDs are ignored.
func (db *DB) AddSubscribers(added ...Subscriber) error {
	return db.transact(func(tx *sql.Tx) error {
		insert, err := tx.Prepare("INSERT INTO subscriber (" + subscriberColumns + ") VALUES " + subscriberValues)
		if err != nil {
			return err
		}
		for _, s := range added {
			if err := s.Validate(); err != nil {
				return err
			}
			if _, err := insert.Exec(s.values()...); err != nil {
				s.ID = 0
				return explainClash(tx, s, err)
			}
		}
		return nil
	})
}

// explainClash says whom s clashed with, if that is why it could not be written.
func explainClash(tx *sql.Tx, s Subscriber, cause error) error {
	if !hasCode(cause, sqlite3.SQLITE_CONSTRAINT) {
		return cause
	}
	others, err := subscribers(tx, "WHERE id <> ? AND (min = ? OR mdn = ?) ORDER BY id", s.ID, text(s.MIN), s.MDN)
	if err != nil {
		return err
	}
	for _, other := range others {
		switch {
		case !s.IMSI.IsZero() && other.IMSI == s.IMSI:
			return invalid("IMSI %v is already a subscriber, with MDN %s: change or remove that one", s.IMSI, other.MDN)
		case other.MDN == s.MDN:
			return invalid("MDN %s already belongs to subscriber %s: choose another number", s.MDN, other.MSID())
		case other.IMSI == s.IMSI && other.MEID == s.MEID && other.ESN == s.ESN:
			return invalid("MIN %v is already a subscriber, with MDN %s: another with that MIN needs an MEID or ESN of its own", s.MIN, other.MDN)
		}
	}
	return cause
}

// Selector names one subscriber, by typed text.
type Selector struct {
	// MSID is an IMSI or a MIN, and MDN a telephone number. If both are given, either may match.
	MSID, MDN string
}

func (sel Selector) find(tx *sql.Tx) (Subscriber, error) {
	var wanted Subscriber
	msidErr := wanted.SetMSID(sel.MSID)
	mdn, mdnErr := ParseMDN(sel.MDN)
	switch {
	case msidErr != nil && sel.MDN == "":
		return Subscriber{}, msidErr
	case msidErr != nil && mdnErr != nil && sel.MSID == "":
		return Subscriber{}, mdnErr
	case !wanted.IMSI.IsZero():
		wanted.MIN = ident.MIN{}
	}
	found, err := subscribers(tx, "WHERE imsi = ? OR min = ? OR mdn = ? ORDER BY id", text(wanted.IMSI), text(wanted.MIN), mdn)
	typed := sel.MSID
	if typed == "" {
		typed = sel.MDN
	}
	switch {
	case err != nil:
		return Subscriber{}, err
	case len(found) == 0:
		return Subscriber{}, absent("there is no subscriber %.40q: `cdma1x subscriber list` shows who there is", typed)
	case len(found) > 1:
		var choices []string
		for _, s := range found[:min(len(found), 5)] {
			choices = append(choices, fmt.Sprintf("mdn:%s (%s)", s.MDN, s.MSID()))
		}
		return Subscriber{}, invalid("%.40q fits %d subscribers: name one by its MDN, as in %s", typed, len(found), strings.Join(choices, " or "))
	}
	return found[0], nil
}

// ChangeSubscriber lets change edit one subscriber, and returns the outcome. No
// other writer comes in between. A running HLR checks a registered handset
// against the new record within a second or two.
func (db *DB) ChangeSubscriber(sel Selector, change func(*Subscriber)) (Subscriber, error) {
	return db.EditSubscriber(sel, func(s *Subscriber) error {
		change(s)
		return nil
	})
}

// EditSubscriber is ChangeSubscriber for a change that may fail, and then changes nothing.
func (db *DB) EditSubscriber(sel Selector, change func(*Subscriber) error) (Subscriber, error) {
	var s Subscriber
	err := db.transact(func(tx *sql.Tx) (err error) {
		if s, err = sel.find(tx); err != nil {
			return err
		}
		id := s.ID
		if err := change(&s); err != nil {
			return err
		}
		s.ID = id
		if err := s.Validate(); err != nil {
			return err
		}
		_, err = tx.Exec("UPDATE subscriber SET ("+subscriberColumns+") = "+subscriberValues+" WHERE id = ?", append(s.values(), id)...)
		return explainClash(tx, s, err)
	})
	return s, err
}

// RemoveSubscriber removes one subscriber, with all that is stored of its handsets, and returns it.
func (db *DB) RemoveSubscriber(sel Selector) (Subscriber, error) {
	var s Subscriber
	err := db.transact(func(tx *sql.Tx) (err error) {
		if s, err = sel.find(tx); err != nil {
			return err
		}
		_, err = tx.Exec("DELETE FROM registration WHERE (min, esn) IN (SELECT min, esn FROM location WHERE subscriber_id = ?)", s.ID)
		if err == nil {
			_, err = tx.Exec("DELETE FROM subscriber WHERE id = ?", s.ID)
		}
		return err
	})
	return s, err
}
