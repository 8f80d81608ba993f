package task

import "time"

// Forever is the timeout of a wait that has none.
const Forever time.Duration = -1

// Mailbox queues values for one task. The zero value is empty and ready.
type Mailbox[T any] struct {
	values []T
	waiter *Task
	timer  *Timer
}

// Put adds a value. The waiting task, if any, goes on once the caller gives way.
func (m *Mailbox[T]) Put(value T) {
	m.values = append(m.values, value)
	if t := m.waiter; t != nil {
		m.timer.Stop()
		m.waiter = nil
		t.loop.After(0, t.resume)
	}
}

// Len returns the number of values waiting.
func (m *Mailbox[T]) Len() int { return len(m.values) }

// Wait takes the oldest value, or reports false if none comes within timeout.
func (m *Mailbox[T]) Wait(t *Task, timeout time.Duration) (value T, ok bool) {
	if len(m.values) == 0 {
		if m.waiter != nil {
			panic("task: two tasks wait on one mailbox")
		}
		m.waiter, m.timer = t, nil
		if timeout != Forever {
			m.timer = t.loop.After(timeout, func() {
				m.waiter = nil
				t.resume()
			})
		}
		t.suspend()
	}
	if len(m.values) == 0 {
		return value, false
	}
	value, m.values[0] = m.values[0], value
	m.values = m.values[1:]
	return value, true
}

// Until is Wait with a deadline on the loop's clock in place of a timeout. The
// zero time is no deadline.
func (m *Mailbox[T]) Until(t *Task, deadline time.Time) (value T, ok bool) {
	if deadline.IsZero() {
		return m.Wait(t, Forever)
	}
	return m.Wait(t, max(deadline.Sub(t.loop.now), 0))
}
