package cell

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"github.com/cdma1x/cdma1x/internal/store"
)

// lockFile is held by the run that uses a state folder. The lock goes with its process, however that ends.
const lockFile = "run.lock"

func (c *cell) openStore() (db *store.DB, err error) {
	dir := c.options.StateDir
	if dir == "" {
		if dir, err = os.MkdirTemp("", "cdma1x-"); err != nil {
			return nil, err
		}
		c.onClose(func() error { return os.RemoveAll(dir) })
	}
	if db, err = store.Open(dir); err != nil {
		return nil, err
	}
	c.onClose(db.Close)
	lock, err := os.OpenFile(filepath.Join(dir, lockFile), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, fmt.Errorf("the state folder cannot be used: %w", err)
	}
	c.onClose(lock.Close)
	// A file system that has no locks gives another error, and is used without.
	if errors.Is(syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		return nil, fmt.Errorf("another network is running on the state in %s: stop it, or name another folder", dir)
	}
	return db, nil
}
