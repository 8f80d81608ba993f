package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Backup makes dir a state folder that holds the database as it stands at one
// instant. Others may be writing meanwhile. A database in dir is never replaced.
func (db *DB) Backup(dir string) (err error) {
	target := filepath.Join(dir, FileName)
	for _, name := range []string{target, target + "-wal"} {
		if _, err := os.Lstat(name); !errors.Is(err, fs.ErrNotExist) {
			return invalid("%s holds a database already, or is no folder: name a new one", dir)
		}
	}
	if err := os.MkdirAll(dir, privateFolder); err != nil {
		return err
	}
	// It gets its name only when it is whole, so a backup that fails leaves none.
	partial, err := os.CreateTemp(dir, "partial-*.db")
	if err != nil {
		return err
	}
	defer func() {
		if err = errors.Join(err, partial.Close()); err != nil {
			_ = os.Remove(partial.Name()) // the first error is the cause
		}
	}()
	absolute, err := filepath.Abs(partial.Name())
	if err != nil {
		return err
	}
	reader := newPool(db.path, 1, "mode=ro")
	_, err = reader.Exec("VACUUM INTO ?", absolute)
	if err = errors.Join(err, reader.Close(), partial.Sync()); err != nil {
		return fmt.Errorf("backing up to %s: %w", dir, err)
	}
	return os.Rename(partial.Name(), target)
}
