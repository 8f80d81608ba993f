package cell

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/internal/spool"
	"github.com/cdma1x/cdma1x/msc/trace"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	traceFile     = "trace.pcap"
	maxTraceBytes = 64 << 20
)

// socket holds what a loop writes to, if anything. The loop only tries the lock,
// which others take just to plug and unplug, so it never waits and loses nothing between.
type socket[T any] struct {
	sync.Mutex
	plugged *T
}

func (s *socket[T]) plug(to *T) {
	s.Lock()
	defer s.Unlock()
	s.plugged = to
}

type traceTap struct {
	socket[spool.Queue[trace.Record]]
}

// after returns a hook that calls first, unless that is nil, and then feeds any capture.
func (t *traceTap) after(first func(trace.Record)) func(trace.Record) {
	return func(record trace.Record) {
		if first != nil {
			first(record)
		}
		if t.TryLock() {
			defer t.Unlock()
			if t.plugged != nil {
				t.plugged.Put(record)
			}
		}
	}
}

type boundedRecorder struct {
	*recorder
	left *atomic.Int64 // samples
}

type linkTap struct{ socket[boundedRecorder] }

func (l *linkTap) tap(samples []complex64, at int64) {
	if l.TryLock() {
		defer l.Unlock()
		if r := l.plugged; r != nil {
			n := min(int64(len(samples)), r.left.Load())
			r.tap(samples[:n], at)
			r.left.Add(-n)
		}
	}
}

type traceOutput struct {
	*spool.Queue[trace.Record]
	file *os.File
}

func (t traceOutput) Close() error { return errors.Join(t.Queue.Close(), t.file.Close()) }

func (cs *captures) startTrace(c *capture, length time.Duration) (isOver func() bool, err error) {
	file, err := os.OpenFile(filepath.Join(c.dir, traceFile), os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	writer, err := trace.NewWriter(file)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	written, began := 0, time.Now()
	queue := spool.New(outputQueue, spool.Drop, func(record trace.Record) error {
		if written += len(record.Package); written > maxTraceBytes {
			return fmt.Errorf("it reached the limit of %d MiB of messages", maxTraceBytes>>20)
		}
		return writer.Write(record)
	})
	c.outputs, c.detach = []output{traceOutput{queue, file}}, func() { cs.traces.plug(nil) }
	cs.traces.plug(queue)
	return func() bool { return time.Since(began) >= length }, nil
}

func (cs *captures) startRecording(c *capture, length time.Duration) (isOver func() bool, err error) {
	carrier := cs.settings.carrier()
	var recorders [2]*recorder
	var left [2]atomic.Int64
	for i, name := range []string{"forward", "reverse"} {
		meta := cs.settings.recordingMeta("cdma2000 1x "+name+" link", []int64{carrier.ForwardHz, carrier.ReverseHz}[i])
		if recorders[i], err = newRecorder(filepath.Join(c.dir, name), meta, spool.Drop); err != nil {
			return nil, err
		}
		c.outputs = append(c.outputs, recorders[i])
	}
	for i, r := range recorders {
		left[i].Store(systime.FromDuration(length).Samples())
		cs.links[i].plug(&boundedRecorder{r, &left[i]})
	}
	c.detach = func() { cs.links[0].plug(nil); cs.links[1].plug(nil) }
	return func() bool { return left[0].Load()+left[1].Load() == 0 }, nil
}
