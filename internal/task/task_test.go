package task_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/cdma1x/cdma1x/internal/task"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var start = time.Date(2026, 12, 1, 0, 0, 0, 0, time.UTC)

type diary struct {
	loop  *task.Loop
	lines []string
}

func newDiary(t *testing.T, mode task.Mode) *diary {
	d := &diary{loop: task.NewLoop(start, mode)}
	t.Cleanup(d.loop.Close)
	return d
}

func (d *diary) note(what ...any) {
	d.lines = append(d.lines, strings.TrimSpace(fmt.Sprintln(append([]any{d.loop.Now().Sub(start)}, what...)...)))
}

func (d *diary) want(t *testing.T, lines ...string) {
	t.Helper()
	if !slices.Equal(d.lines, lines) {
		t.Errorf("got %q, want %q", d.lines, lines)
	}
}

func TestTimersRunAtTheirOwnTimeInOrder(t *testing.T) {
	d := newDiary(t, task.Lockstep)
	d.loop.After(2*time.Second, func() { d.note("b") })
	d.loop.After(2*time.Second, func() { d.note("c") })
	d.loop.After(time.Second, func() { d.note("a") })
	d.loop.After(time.Second, func() { d.note("stopped") }).Stop()
	d.loop.After(time.Minute, func() { d.note("later") })
	d.loop.Advance(start.Add(10 * time.Second))
	d.loop.Advance(start)
	d.note("end")
	d.want(t, "1s a", "2s b", "2s c", "10s end")
}

func TestMailboxDeliversInOrderThenTimesOut(t *testing.T) {
	d := newDiary(t, task.Lockstep)
	var box task.Mailbox[string]
	box.Put("early")
	d.loop.Go(func(k *task.Task) {
		for range 4 {
			d.note(box.Wait(k, 5*time.Second))
		}
		d.note(box.Until(k, start.Add(9*time.Second)))
	})
	d.loop.After(time.Second, func() { box.Put("x"); box.Put("y") })
	d.loop.Advance(start.Add(time.Minute))
	d.want(t, "0s early true", "1s x true", "1s y true", "6s  false", "9s  false")
}

func TestBlockingWorkDoesNotStopTheClock(t *testing.T) {
	d := newDiary(t, task.RealTime)
	disk := make(chan struct{})
	d.loop.Go(func(k *task.Task) {
		k.Blocking(func() { <-disk })
		d.note("written")
	})
	d.loop.After(time.Second, func() { d.note("tick") })
	d.loop.Advance(start.Add(2 * time.Second))
	close(disk)
	<-d.loop.Wake()
	d.loop.Advance(start.Add(2 * time.Second))
	d.want(t, "1s tick", "2s written")
}

func TestCloseUnwindsWaitingTasks(t *testing.T) {
	d := newDiary(t, task.Lockstep)
	d.loop.Go(func(k *task.Task) {
		defer d.note("cleaned up")
		new(task.Mailbox[int]).Wait(k, task.Forever)
		d.note("went on")
	})
	d.loop.Advance(start.Add(time.Hour))
	d.loop.Close()
	d.want(t, "1h0m0s cleaned up")
}
