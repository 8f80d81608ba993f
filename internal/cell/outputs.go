package cell

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/cdma1x/cdma1x/internal/bts"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/spool"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// How many events, or trace records, may wait for a slow terminal or disk.
const outputQueue = 8192

// output is anything written off the loops.
type output interface {
	Err() error
	Dropped() int64
	Close() error
}

// outputs holds the queues out of both loops. A hook is nil if nothing was asked for.
type outputs struct {
	events         *spool.Queue[event.Event]
	traced         func(trace.Record)
	sent, received bts.Tap
	all            []output
	failed         bool
}

// err returns the failure of any output, which ends the run. Closing then says no more of it.
func (o *outputs) err() error {
	for _, out := range o.all {
		if err := out.Err(); err != nil {
			o.failed = true
			return err
		}
	}
	return nil
}

func (o *outputs) dropped() (total int64) {
	for _, out := range o.all {
		total += out.Dropped()
	}
	return total
}

func (c *cell) addOutput(out output) {
	c.outputs.all = append(c.outputs.all, out)
	c.onClose(func() error {
		if err := out.Close(); !c.outputs.failed {
			return err
		}
		return nil
	})
}

func (c *cell) openOutputs() error {
	overflow := spool.Drop
	if c.options.Fast {
		overflow = spool.Wait
	}
	c.outputs.events = spool.New(outputQueue, overflow, func(e event.Event) (err error) {
		defer failOnPanic("the event output", &err)
		return c.options.Events(e)
	})
	c.addOutput(c.outputs.events)
	c.outputs.received = c.options.Received
	if path := c.options.PcapPath; path != "" {
		if err := c.openTrace(path, overflow); err != nil {
			return fmt.Errorf("cannot write the trace: %w", err)
		}
	}
	if dir := c.options.RecordDir; dir != "" {
		if err := c.openRecorders(dir, overflow); err != nil {
			return fmt.Errorf("cannot record: %w", err)
		}
	}
	return nil
}

func (c *cell) openTrace(path string, overflow spool.Overflow) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	c.onClose(file.Close)
	writer, err := trace.NewWriter(file)
	if err != nil {
		return err
	}
	queue := spool.New(outputQueue, overflow, writer.Write)
	c.addOutput(queue)
	c.outputs.traced = func(record trace.Record) { queue.Put(record) }
	return nil
}

func (c *cell) openRecorders(dir string, overflow spool.Overflow) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	if isReplayedFrom(c.options.Replay, dir) {
		return InputError{fmt.Errorf("that would overwrite %s, which is being replayed: name another folder", c.options.Replay)}
	}
	carrier := c.settings.carrier()
	for _, link := range []struct {
		name     string
		centerHz int64
		tap      *bts.Tap
	}{{"forward", carrier.ForwardHz, &c.outputs.sent}, {"reverse", carrier.ReverseHz, &c.outputs.received}} {
		r, err := newRecorder(filepath.Join(dir, link.name), c.settings.recordingMeta("cdma2000 1x "+link.name+" link", link.centerHz), overflow)
		if err != nil {
			return err
		}
		c.addOutput(r)
		*link.tap = r.tap
	}
	return nil
}

// isReplayedFrom reports whether a recording, however it is named, is one of the pair in dir.
func isReplayedFrom(replayed, dir string) bool {
	stem := replayed
	if extension := filepath.Ext(stem); extension == ".sigmf-meta" || extension == ".sigmf-data" {
		stem = stem[:len(stem)-len(extension)]
	}
	source, err := os.Stat(stem + ".sigmf-data")
	if replayed == "" || err != nil {
		return false
	}
	for _, name := range []string{"forward.sigmf-data", "reverse.sigmf-data"} {
		if target, err := os.Stat(filepath.Join(dir, name)); err == nil && os.SameFile(source, target) {
			return true
		}
	}
	return false
}
