package exchange

import (
	"errors"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/internal/call"
)

// batch is changes to the store. One batch is written at a time, so they reach
// the disk in the order in which they were made in memory.
type batch struct {
	changes []change
	written call.Latch
}

type change struct {
	who   ident.Identity
	loss  string // what it means if this fails
	apply func() error
	err   error
}

func (b *batch) write() {
	for i := range b.changes {
		b.changes[i].err = b.changes[i].apply()
	}
}

// save queues a change. If it fails, service goes on from memory.
func (x *Exchange) save(c change) *call.Latch {
	if x.unsaved == nil {
		x.unsaved = &batch{}
	}
	x.unsaved.changes = append(x.unsaved.changes, c)
	if !x.saving {
		x.saving = true
		x.node.Loop.Go(x.writeBatches)
	}
	return &x.unsaved.written
}

func (x *Exchange) writeBatches(t *task.Task) {
	for x.unsaved != nil {
		b := x.unsaved
		x.unsaved = nil
		t.Blocking(b.write)
		for _, c := range b.changes {
			if c.err != nil {
				x.node.Warn(c.who, c.loss, c.err)
			}
		}
		b.written.Open()
	}
	x.saving = false
}

func (x *Exchange) flush() (err error) {
	if b := x.unsaved; b != nil {
		x.unsaved = nil
		b.write()
		for _, c := range b.changes {
			err = errors.Join(err, c.err)
		}
		b.written.Open()
	}
	return err
}

func (x *Exchange) saveRegistration(who ident.Identity, apply func() error) *call.Latch {
	return x.save(change{who: who, loss: "a change of registration will not survive a restart", apply: apply})
}

func (x *Exchange) saveCall(r store.CallRecord) {
	x.save(change{who: r.Caller.Identity, loss: "a call record was lost", apply: func() error { return x.db.AddCallRecord(r) }})
}

// CallRecords reads the store, once the calls that have ended are in it.
func (x *Exchange) CallRecords(t *task.Task, limit int) (records []store.CallRecord, err error) {
	if x.saving {
		x.save(change{apply: func() error { return nil }}).Wait(t, task.Forever)
	}
	t.Blocking(func() { records, err = x.db.CallRecords(limit) })
	return records, err
}
