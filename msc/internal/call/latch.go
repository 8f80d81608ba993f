package call

import (
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
)

// Latch is something that happens once, and that any number of tasks can wait
// for. The zero value has not happened yet.
type Latch struct {
	open    bool
	waiting []*task.Mailbox[struct{}]
}

// Open lets every task that waits, or will, go on.
func (l *Latch) Open() {
	l.open = true
	for _, m := range l.waiting {
		m.Put(struct{}{})
	}
	l.waiting = nil
}

// Wait gives way until the latch is open, or reports false after timeout.
func (l *Latch) Wait(t *task.Task, timeout time.Duration) bool {
	if !l.open {
		m := new(task.Mailbox[struct{}])
		l.waiting = append(l.waiting, m)
		m.Wait(t, timeout)
		l.waiting = slices.DeleteFunc(l.waiting, func(other *task.Mailbox[struct{}]) bool { return other == m })
	}
	return l.open
}
