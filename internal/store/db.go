// Package store keeps subscribers and registrations in one SQLite file, which
// the command line can use while the network runs.
//
// Every call may wait for the disk, so a procedure makes it through Task.Blocking.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"sync"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// FileName is the name of the database in its folder.
const FileName = "cdma1x.db"

const (
	// busyTimeout is how long we wait for another writer. It is shorter than any
	// timer of an operation that writes, so the invoker hears the cause.
	busyTimeout = 5 * time.Second
	maxReaders  = 4

	privateFolder = 0o700
	privateFile   = 0o600
)

// DB is an open database. It is safe for concurrent use.
type DB struct {
	path             string
	readers, writers *pool
}

// Open opens the database in dir, and makes both if need be. A file that is
// damaged, or is from a newer version or another program, is refused with
// ErrUnusable and left as it is.
func Open(dir string) (*DB, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, fmt.Errorf("finding the state folder: %w", err)
	}
	path := filepath.Join(dir, FileName)
	if err := create(dir, path); err != nil {
		return nil, fmt.Errorf("the state folder cannot be used: %w", err)
	}
	if err := inspect(path); err != nil {
		return nil, err
	}
	if err := os.Chmod(path, privateFile); err != nil {
		return nil, fmt.Errorf("the database holds keys, and cannot be made private: %w", err)
	}
	db := &DB{
		path:    path,
		readers: newPool(path, maxReaders, "_pragma=query_only(1)"),
		// secure_delete wipes the key of a subscriber who is removed.
		writers: newPool(path, 1, "_txlock=immediate&_pragma=foreign_keys(1)&_pragma=synchronous(NORMAL)&_pragma=secure_delete(1)"),
	}
	if err := db.migrate(); err != nil {
		return nil, errors.Join(db.failed(err), db.Close())
	}
	return db, nil
}

// create makes the file before SQLite can, so that it and its log are private
// from the start. A folder that holds other things keeps its permissions.
func create(dir, path string) error {
	if err := os.MkdirAll(dir, privateFolder); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, privateFile)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if entries, err := os.ReadDir(dir); err == nil && len(entries) == 1 {
		_ = os.Chmod(dir, privateFolder) // it may be someone else's; the file is private even so
	}
	return file.Close()
}

// Close closes the database. Calls in hand must have returned.
func (db *DB) Close() error { return errors.Join(db.readers.Close(), db.writers.Close()) }

// failed names the file in an error of the database. It passes nil through.
func (db *DB) failed(err error) error {
	switch {
	case err == nil || errors.Is(err, ErrInvalid) || errors.Is(err, ErrUnusable):
		return err
	case hasCode(err, sqlite3.SQLITE_BUSY):
		return fmt.Errorf("another program has kept %s locked for %v: try again when it has finished", db.path, busyTimeout)
	}
	return fmt.Errorf("%s: %w", db.path, err)
}

func hasCode(err error, primary int) bool {
	failure, ok := errors.AsType[*sqlite.Error](err)
	return ok && failure.Code()&0xFF == primary
}

// transact does all of work or none of it.
func (db *DB) transact(work func(*sql.Tx) error) error {
	tx, err := db.writers.Begin()
	if err != nil {
		return db.failed(err)
	}
	if err := work(tx); err != nil {
		_ = tx.Rollback() // the first error is the cause
		return db.failed(err)
	}
	return db.failed(tx.Commit())
}

// exec runs one statement as a transaction of its own.
func (db *DB) exec(query string, args ...any) error {
	statement, err := db.writers.prepared(query)
	if err == nil {
		_, err = statement.Exec(args...)
	}
	return db.failed(err)
}

// querier is a pool or a transaction.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

// collect reads each row of a query into the destinations that fields gives for a new T.
func collect[T any](from querier, fields func(*T) []any, query string, args ...any) ([]T, error) {
	rows, err := from.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	var values []T
	for rows.Next() {
		var value T
		if err := rows.Scan(fields(&value)...); err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, rows.Err()
}

// pool is a set of connections that compiles each statement once.
type pool struct {
	*sql.DB
	statements sync.Map
}

func newPool(path string, connections int, options string) *pool {
	name := url.URL{Scheme: "file", Path: path, RawQuery: fmt.Sprintf("_pragma=busy_timeout(%d)&%s", busyTimeout.Milliseconds(), options)}
	db, err := sql.Open("sqlite", name.String())
	if err != nil {
		panic(err) // nothing is opened yet: only a driver that is not linked in fails here
	}
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return &pool{DB: db}
}

func (p *pool) prepared(query string) (*sql.Stmt, error) {
	if statement, ok := p.statements.Load(query); ok {
		return statement.(*sql.Stmt), nil
	}
	statement, err := p.Prepare(query)
	if err == nil {
		p.statements.Store(query, statement)
	}
	return statement, err
}

func (p *pool) Query(query string, args ...any) (*sql.Rows, error) {
	statement, err := p.prepared(query)
	if err != nil {
		return nil, err
	}
	return statement.Query(args...)
}
