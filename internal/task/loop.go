// Package task runs signalling procedures as coroutines on one clock.
//
// A procedure is written top to bottom, and gives way only where it waits. One
// procedure runs at a time, so state that belongs to a Loop needs no lock, and
// the same inputs give the same order of events.
package task

import (
	"container/heap"
	"sync"
	"time"
)

// Mode says what a Loop does with work that waits for a disk or a socket.
type Mode int

const (
	// RealTime hands such work to other goroutines, so that the loop never waits.
	RealTime Mode = iota
	// Lockstep does it in place, with the clock stopped, so that runs repeat exactly.
	Lockstep
)

// Loop owns a clock, timers and tasks. Its owner moves the clock with Advance.
// Only Post and Wake are safe from other goroutines.
type Loop struct {
	mode    Mode
	now     time.Time
	timers  timerHeap
	started uint64 // orders timers that fall due together
	tasks   map[*Task]struct{}
	closed  bool
	workers sync.WaitGroup

	mu     sync.Mutex
	posted []func()
	wake   chan struct{}
}

// NewLoop returns a loop whose clock stands at start.
func NewLoop(start time.Time, mode Mode) *Loop {
	return &Loop{mode: mode, now: start, tasks: map[*Task]struct{}{}, wake: make(chan struct{}, 1)}
}

// Now returns the loop's time, which in a cell is air time and not the host's.
func (l *Loop) Now() time.Time { return l.now }

// After runs f on the loop once d has passed. With d zero, f runs as soon as
// what is running now gives way.
func (l *Loop) After(d time.Duration, f func()) *Timer {
	l.started++
	t := &Timer{loop: l, due: l.now.Add(max(d, 0)), order: l.started, run: f}
	heap.Push(&l.timers, t)
	return t
}

// Post has f run on the loop during its next Advance. It never waits.
func (l *Loop) Post(f func()) {
	l.mu.Lock()
	l.posted = append(l.posted, f)
	l.mu.Unlock()
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

// Wake yields a value after a Post, for an owner that wants to Advance at once.
func (l *Loop) Wake() <-chan struct{} { return l.wake }

// Advance runs what was posted and everything due up to now, each timer at its
// own time. The clock never goes back.
func (l *Loop) Advance(now time.Time) {
	if now.Before(l.now) {
		now = l.now
	}
	l.mu.Lock()
	posted := l.posted
	l.posted = nil
	l.mu.Unlock()
	for _, f := range posted {
		l.After(0, f)
	}
	for !l.closed && len(l.timers) > 0 && !l.timers[0].due.After(now) {
		t := l.timers[0]
		t.Stop()
		l.now = t.due
		t.run()
	}
	l.now = now
}

// Close waits for blocking work in hand, then unwinds every task, running its
// deferred calls. Those must not wait.
func (l *Loop) Close() {
	l.closed = true
	l.workers.Wait()
	for t := range l.tasks {
		t.stop()
	}
	clear(l.tasks)
}

// Timer is a call that After has put off.
type Timer struct {
	loop  *Loop
	due   time.Time
	order uint64
	run   func()
	place int // in the heap; negative once run or stopped
}

// Stop cancels the call. It is harmless on a nil, stopped or expired timer.
func (t *Timer) Stop() {
	if t != nil && t.place >= 0 {
		heap.Remove(&t.loop.timers, t.place)
	}
}

type timerHeap []*Timer

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	if order := h[i].due.Compare(h[j].due); order != 0 {
		return order < 0
	}
	return h[i].order < h[j].order
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].place, h[j].place = i, j
}

func (h *timerHeap) Push(x any) {
	t := x.(*Timer)
	t.place = len(*h)
	*h = append(*h, t)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last], t.place = nil, -1
	*h = (*h)[:last]
	return t
}
