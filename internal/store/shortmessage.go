package store

import (
	"database/sql"
	"time"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// MaxEndedMessages is how many short messages are kept after they have ended. The oldest give way.
const MaxEndedMessages = 1000

// MessageState says how far a short message has got.
type MessageState string

// The states. Every one but MessageWaiting is an end.
const (
	MessageWaiting   MessageState = "waiting"
	MessageDelivered MessageState = "delivered"
	MessageFailed    MessageState = "failed"
	MessageExpired   MessageState = "expired"
)

// Recipient is where a short message goes: a telephone number, or if Node is
// set, a node that sent a message from that number and wants to hear of its end.
type Recipient struct {
	Number string
	Node   ansi41.Address
}

// ShortMessage is one message of the message centre, or one part of a long one.
type ShortMessage struct {
	ID          int64
	From, To    Recipient
	Teleservice uint16
	Bearer      []byte // as it was submitted
	State       MessageState
	Reason      string // why it failed or expired

	Accepted, Expires, Ended time.Time
}

// AddShortMessages stores all of them as waiting, or none, and gives each its ID.
func (db *DB) AddShortMessages(messages []ShortMessage) error {
	return db.transact(func(tx *sql.Tx) error { return addShortMessages(tx, messages) })
}

func addShortMessages(tx *sql.Tx, messages []ShortMessage) error {
	for i := range messages {
		m := &messages[i]
		m.State = MessageWaiting
		err := tx.QueryRow(`INSERT INTO short_message (origin, from_node, destination, to_node, teleservice, bearer, state, reason, accepted_ms, expires_ms)
			VALUES (?, ?, ?, ?, ?, ?, 'waiting', '', ?, ?) RETURNING id`,
			m.From.Number, addressColumn(m.From.Node), m.To.Number, addressColumn(m.To.Node), m.Teleservice, m.Bearer,
			m.Accepted.UnixMilli(), m.Expires.UnixMilli()).Scan(&m.ID)
		if err != nil {
			return err
		}
	}
	return nil
}

// EndShortMessage stores the State, Reason and Ended of m, and in the same
// transaction adds the acknowledgements that tell of it.
func (db *DB) EndShortMessage(m ShortMessage, acknowledgements []ShortMessage) error {
	return db.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec("UPDATE short_message SET (state, reason, ended_ms) = (?, ?, ?) WHERE id = ?", string(m.State), m.Reason, m.Ended.UnixMilli(), m.ID)
		if err != nil {
			return err
		}
		_, err = tx.Exec(`DELETE FROM short_message WHERE id IN
			(SELECT id FROM short_message WHERE state <> 'waiting' ORDER BY ended_ms DESC, id DESC LIMIT -1 OFFSET ?)`, MaxEndedMessages)
		if err != nil {
			return err
		}
		return addShortMessages(tx, acknowledgements)
	})
}

// ShortMessages returns up to limit of the messages, the latest first.
func (db *DB) ShortMessages(limit int) ([]ShortMessage, error) {
	return db.shortMessages("ORDER BY id DESC LIMIT ?", limit)
}

// WaitingFor returns the messages that wait for one recipient, the oldest first.
func (db *DB) WaitingFor(to Recipient) ([]ShortMessage, error) {
	return db.shortMessages("WHERE state = 'waiting' AND destination = ? AND to_node = ? ORDER BY id", to.Number, addressColumn(to.Node))
}

func (db *DB) shortMessages(where string, args ...any) ([]ShortMessage, error) {
	found, err := collect(db.readers, func(m *ShortMessage) []any {
		return []any{
			&m.ID, &m.From.Number, address(&m.From.Node), &m.To.Number, address(&m.To.Node), &m.Teleservice, &m.Bearer, &m.State, &m.Reason,
			milliseconds(&m.Accepted), milliseconds(&m.Expires), milliseconds(&m.Ended),
		}
	}, `SELECT id, origin, from_node, destination, to_node, teleservice, bearer, state, reason, accepted_ms, expires_ms, ended_ms
		FROM short_message `+where, args...)
	return found, db.failed(err)
}

// Backlog is how many messages wait for one recipient.
type Backlog struct {
	To       Recipient
	Messages int
}

// Backlogs returns every recipient that has messages waiting, the one who has waited longest first.
func (db *DB) Backlogs() ([]Backlog, error) {
	found, err := collect(db.readers, func(b *Backlog) []any { return []any{&b.To.Number, address(&b.To.Node), &b.Messages} },
		"SELECT destination, to_node, count(*) FROM short_message WHERE state = 'waiting' GROUP BY destination, to_node ORDER BY min(id)")
	return found, db.failed(err)
}
