package task

import (
	"fmt"
	"iter"
	"runtime/debug"
	"time"
)

// Task is one running procedure. Only that procedure may use it.
type Task struct {
	loop  *Loop
	next  func() (struct{}, bool)
	stop  func()
	yield func(struct{}) bool
}

// unwind is the panic that ends a task when its loop closes.
type unwind struct{}

// Go starts a procedure as soon as what is running now gives way.
func (l *Loop) Go(procedure func(*Task)) {
	l.After(0, func() {
		t := &Task{loop: l}
		t.next, t.stop = iter.Pull(func(yield func(struct{}) bool) {
			defer func() {
				// A panic is raised again on the loop's stack, which would hide where it began.
				if r := recover(); r != nil && r != (unwind{}) {
					panic(fmt.Sprintf("%v\n%s", r, debug.Stack()))
				}
			}()
			t.yield = yield
			procedure(t)
		})
		l.tasks[t] = struct{}{}
		t.resume()
	})
}

func (t *Task) resume() {
	if _, waiting := t.next(); !waiting {
		delete(t.loop.tasks, t)
	}
}

func (t *Task) suspend() {
	if !t.yield(struct{}{}) {
		panic(unwind{})
	}
}

// Sleep gives way for d.
func (t *Task) Sleep(d time.Duration) {
	t.loop.After(d, t.resume)
	t.suspend()
}

// Blocking runs work that may wait for a disk or a socket, and gives way until
// it is done. The work may run on another goroutine, beside other such work,
// so it must not touch the loop's state.
func (t *Task) Blocking(work func()) {
	l := t.loop
	if l.mode == Lockstep {
		work()
		t.Sleep(0) // give way in both modes, so that tests meet the same interleavings
		return
	}
	l.workers.Go(func() {
		work()
		l.Post(t.resume)
	})
	t.suspend()
}
