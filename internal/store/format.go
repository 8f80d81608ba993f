package store

import (
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	sqlite3 "modernc.org/sqlite/lib"
)

// applicationID marks the file as ours. It spells "CD1X".
const applicationID = 0x43443158

//go:embed migrations/*.sql
var migrationFiles embed.FS

// migrations take the format from each version to the next, so the version of a
// database, its user_version, is how many it has had.
var migrations, _ = fs.Glob(migrationFiles, "migrations/*.sql")

// Kinds of error, for errors.Is. The error itself names the cause and the cure.
var (
	// ErrUnusable is a file that is damaged, or is from a newer version or another program.
	ErrUnusable = errors.New("the database cannot be used")
	// ErrInvalid is a request that cannot be met as it stands: a bad value, one
	// that is taken, or a subscriber who is not there.
	ErrInvalid = errors.New("invalid request")
	// ErrAbsent is the ErrInvalid of a subscriber or an entry that is not there.
	ErrAbsent = fmt.Errorf("%w: not there", ErrInvalid)
)

type kindError struct{ cause, kind error }

func (e kindError) Error() string { return e.cause.Error() }

func (e kindError) Unwrap() []error { return []error{e.cause, e.kind} }

func invalid(format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), ErrInvalid}
}

func absent(format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), ErrAbsent}
}

func unusable(path, cause, cure string) error {
	return kindError{fmt.Errorf("%s %s. It has not been changed: %s", path, cause, cure), ErrUnusable}
}

type rowQuerier interface {
	QueryRow(query string, args ...any) *sql.Row
}

// formatVersion returns the version of a database that we can use: 0 if it is empty.
func formatVersion(from rowQuerier, path string) (int, error) {
	var application, version, objects int
	err := from.QueryRow(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &version, &objects)
	switch {
	case err != nil:
		return 0, err
	case application == 0 && version == 0 && objects == 0:
		return 0, nil
	case application != applicationID || version < 1:
		return 0, unusable(path, "is the database of another program", "name another state folder")
	case version > len(migrations):
		return 0, unusable(path, fmt.Sprintf("has format version %d, and this cdma1x knows only up to %d", version, len(migrations)),
			"use a newer cdma1x, or name another state folder")
	}
	return version, nil
}

// inspect decides, without writing, whether the file can be used.
func inspect(path string) error {
	// The last connection to close folds the log into the file, unless it is read-only.
	// A read-only one, though, would make a log where there is none, and leave it behind.
	options := "_pragma=query_only(1)"
	if _, err := os.Stat(path + "-wal"); err == nil {
		options = "mode=ro"
	}
	connection := newPool(path, 1, options)
	defer func() { _ = connection.Close() }()

	verdict := "ok"
	_, err := formatVersion(connection, path)
	if err == nil {
		err = connection.QueryRow("PRAGMA quick_check(1)").Scan(&verdict)
	}
	if verdict != "ok" || hasCode(err, sqlite3.SQLITE_CORRUPT) || hasCode(err, sqlite3.SQLITE_NOTADB) {
		return unusable(path, "is damaged, or is no database", "put a backup in its place, or move it away to start afresh")
	}
	return (&DB{path: path}).failed(err)
}

func (db *DB) migrate() error {
	if err := db.useWriteAheadLog(); err != nil {
		return err
	}
	if version, err := formatVersion(db.writers, db.path); err != nil || version == len(migrations) {
		return err
	}
	return db.transact(func(tx *sql.Tx) error {
		version, err := formatVersion(tx, db.path) // again: another process may have been quicker
		if err != nil {
			return err
		}
		for _, name := range migrations[version:] {
			script, err := migrationFiles.ReadFile(name)
			if err == nil {
				_, err = tx.Exec(string(script))
			}
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		_, err = tx.Exec(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, len(migrations)))
		return err
	})
}

// useWriteAheadLog waits by itself, because SQLite does not when two processes change the mode at once.
func (db *DB) useWriteAheadLog() error {
	deadline := time.Now().Add(busyTimeout)
	for {
		_, err := db.writers.Exec("PRAGMA journal_mode = WAL")
		if !hasCode(err, sqlite3.SQLITE_BUSY) || time.Now().After(deadline) {
			return err
		}
		time.Sleep(5 * time.Millisecond)
	}
}
