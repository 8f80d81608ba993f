// Package spool moves slow work, such as writing a file, out of a loop that must not wait.
package spool

import "sync/atomic"

// Overflow says what Put does when the queue is full.
type Overflow int

const (
	// Drop counts the value and goes on. It suits a run in real time.
	Drop Overflow = iota
	// Wait loses nothing. It suits a run whose clock can stop.
	Wait
)

// Queue is a bounded queue with a goroutine that empties it.
type Queue[T any] struct {
	values   chan T
	overflow Overflow
	dropped  atomic.Int64
	failed   chan struct{}
	done     chan struct{}
	err      error
}

// New starts a queue that gives each value to handle, until handle first fails.
func New[T any](size int, overflow Overflow, handle func(T) error) *Queue[T] {
	q := &Queue[T]{values: make(chan T, size), overflow: overflow, failed: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer close(q.done)
		for value := range q.values {
			if q.err != nil {
				continue
			}
			if q.err = handle(value); q.err != nil {
				close(q.failed)
			}
		}
	}()
	return q
}

// Put queues a value, and reports whether there was room.
func (q *Queue[T]) Put(value T) bool {
	if q.overflow == Wait {
		q.values <- value
		return true
	}
	select {
	case q.values <- value:
		return true
	default:
		q.dropped.Add(1)
		return false
	}
}

// Dropped returns the number of values that found the queue full.
func (q *Queue[T]) Dropped() int64 { return q.dropped.Load() }

// Err returns the handler's failure, if it has failed yet.
func (q *Queue[T]) Err() error {
	select {
	case <-q.failed:
		return q.err
	default:
		return nil
	}
}

// Close waits until every queued value is handled. No Put may follow.
func (q *Queue[T]) Close() error {
	close(q.values)
	<-q.done
	return q.err
}
