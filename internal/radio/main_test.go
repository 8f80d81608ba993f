package radio_test

import (
	"context"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/internal/radio/fake"
	"github.com/cdma1x/cdma1x/internal/radio/isolate"
)

func TestMain(m *testing.M) { os.Exit(isolate.Main(m)) }

// patience only ends a test that has hung.
const patience = 4 * time.Minute

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var presetOf = map[fake.Route]string{fake.UHD: "b210", fake.Soapy: "limesdr", fake.BladeRF24: "bladerf", fake.BladeRF26: "bladerf"}

// preset returns the file that init writes, with the transmitter allowed.
func preset(name string) config.File {
	return must(config.Parse(strings.Replace(must(config.TemplateFor(name)), "transmit = false", "transmit = true", 1)))
}

// attach points a file at a new board, which has the delay that the file expects unless it is given another.
func attach(t *testing.T, route fake.Route, file *config.File, board fake.Config) *fake.Board {
	t.Helper()
	board.Carrier = radio.FromFile(*file).Carrier
	if board.Delay == 0 {
		board.Delay = file.Radio.DelaySamples * int(file.Radio.SampleRateHz) / 4915200
	}
	b := fake.New(t, board)
	b.Attach(t, route, &file.Radio)
	return b
}

func eachRoute(t *testing.T, test func(*testing.T, fake.Route)) {
	for _, route := range fake.Routes {
		t.Run(string(route), func(t *testing.T) { test(t, route) })
	}
}

// run is a cell on its own goroutine.
type run struct {
	t     *testing.T
	ctx   context.Context // done when the cell has stopped
	stop  context.CancelFunc
	ended chan error

	mu     sync.Mutex
	events []event.Event
}

// start runs the two loops in turns, so that a busy host loses no frames.
func start(t *testing.T, options cell.Options) *run {
	r := &run{t: t, ended: make(chan error, 1)}
	r.ctx, r.stop = context.WithTimeout(t.Context(), patience)
	if options.Radio == nil {
		options.Radio = new(radio.FromFile(options.Config))
	}
	options.Fast, options.Events = true, func(e event.Event) error {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.events = append(r.events, e)
		return nil
	}
	go func() {
		r.ended <- cell.Run(r.ctx, options)
		r.stop()
		close(r.ended)
	}()
	t.Cleanup(func() { r.stop(); <-r.ended }) //nolint:errcheck // a test that cares has read it
	return r
}

func (r *run) find(match func(event.Event) bool) (event.Event, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.IndexFunc(r.events, match); i >= 0 {
		return r.events[i], true
	}
	return event.Event{}, false
}

func (r *run) await(what string, match func(event.Event) bool) event.Event {
	r.t.Helper()
	for {
		stopped := r.ctx.Err() != nil
		if e, ok := r.find(match); ok {
			return e
		}
		if stopped {
			err := <-r.ended
			for _, e := range r.events[max(len(r.events)-20, 0):] {
				r.t.Log(e.Kind, e.Text, e.Reason)
			}
			r.t.Fatalf("no %s; the run ended with %v", what, err)
		}
		time.Sleep(2 * time.Millisecond)
	}
}

func (r *run) awaitKind(kind event.Kind) event.Event {
	r.t.Helper()
	return r.await(string(kind), func(e event.Event) bool { return e.Kind == kind })
}

// finish stops the cell, and returns its totals.
func (r *run) finish() map[string]float64 {
	r.t.Helper()
	r.stop()
	if err := <-r.ended; err != nil {
		r.t.Fatal(err)
	}
	return r.awaitKind("stopped").Values
}

func checkOff(t *testing.T, board *fake.Board) {
	t.Helper()
	if keyed, transmitting, open := board.State(); !keyed || transmitting || open {
		t.Errorf("transmitted %v; still transmitting %v, still open %v", keyed, transmitting, open)
	}
}
