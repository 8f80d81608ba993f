package api

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// rig is a server on a network with no cell, whose loop turns only when the test turns it.
type rig struct {
	*Server
	t       testing.TB
	clients sync.WaitGroup
}

func newRig(t testing.TB, registered int) *rig {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	db, err := store.Open(t.TempDir())
	must(err)
	loop := task.NewLoop(time.Now(), task.Lockstep)
	for i := range registered {
		var s store.Subscriber
		must(SubscriberChange{IMSI: new(fmt.Sprintf("00101202555%04d", i)), MDN: new(fmt.Sprintf("202555%04d", i)), MEID: new(fmt.Sprintf("A100000000%04d", i))}.apply(&s))
		who := ident.Identity{IMSI: s.IMSI, MIN: s.MIN, MEID: s.MEID, ESN: s.MEID.PseudoESN()}
		must(db.AddSubscribers(s))
		must(db.SaveRegistration(store.Registration{Handset: a1.Handset{Identity: who, Slotted: true}, MDN: s.MDN, Registered: loop.Now(), LastSeen: loop.Now()}))
	}
	events := event.NewStream(func() int64 { return chips(loop.Now()) })
	network, err := msc.New(loop, events, db, msc.Config{SID: 1})
	must(err)
	t.Cleanup(func() {
		err := network.Close()
		loop.Close()
		must(errors.Join(err, db.Close()))
	})
	return &rig{t: t, Server: NewServer(Backend{Loop: loop, Events: events, Network: network, DB: db, Cell: lac.DefaultCell(), HasHome: true, Captures: noCaptures{}})}
}

type noCaptures struct{ Captures }

func (noCaptures) Start(string, time.Duration) (Capture, error) {
	return Capture{}, Conflict("no captures here")
}

func (r *rig) turn() { r.backend.Loop.Advance(r.backend.Loop.Now()) }

// await waits for a condition, with the loop turning or still.
func (r *rig) await(what string, turning bool, holds func() bool) {
	r.t.Helper()
	for began := time.Now(); !holds(); {
		if time.Since(began) > 2*time.Minute {
			r.t.Fatal("waited in vain for", what)
		}
		var wake <-chan struct{}
		if turning {
			r.turn()
			wake = r.backend.Loop.Wake()
		}
		select {
		case <-wake:
		case <-time.After(time.Millisecond):
		}
	}
}

// serve answers a request while the loop turns.
func (r *rig) serve(method, path string, body []byte) *httptest.ResponseRecorder {
	var done atomic.Bool
	answer := httptest.NewRecorder()
	go func() {
		r.ServeHTTP(answer, httptest.NewRequest(method, path, bytes.NewReader(body)))
		done.Store(true)
		r.backend.Loop.Post(func() {})
	}()
	r.await(path, true, done.Load)
	return answer
}

func (r *rig) expectMetric(line string) {
	r.t.Helper()
	if text := r.serve(http.MethodGet, "/metrics", nil).Body.String(); !strings.Contains(text, "\n"+line+"\n") {
		r.t.Errorf("no %q in\n%s", line, text)
	}
}

// crowd sends requests all at once, and counts those that are served and shed.
func (r *rig) crowd(size int, path string) (served, shed *atomic.Int32) {
	served, shed = new(atomic.Int32), new(atomic.Int32)
	for range size {
		r.clients.Go(func() {
			answer := httptest.NewRecorder()
			r.ServeHTTP(answer, httptest.NewRequestWithContext(r.t.Context(), http.MethodGet, prefix+path, nil))
			if answer.Code == http.StatusOK {
				served.Add(1)
			} else if answer.Code == http.StatusTooManyRequests && answer.Header().Get("Retry-After") != "" {
				shed.Add(1)
			}
		})
	}
	return served, shed
}

// Fifty dashboards have up to five requests in hand each. This is ten times as many.
func TestOverloadOfRequestsIsShedCountedAndBounded(t *testing.T) {
	const load = 10 * 50 * 5
	r := newRig(t, 0)
	served, shed := r.crowd(load, "/health")
	r.await("the excess to be refused with no help from the loop", false, func() bool { return shed.Load() == load-maxInHand })
	r.await("a request to reach the loop", false, func() bool { return r.tasks.Load() > 0 })
	if queued := r.tasks.Load(); queued != 1 {
		t.Errorf("%d requests stand before the loop's next frame", queued)
	}
	for turns := int32(1); turns <= 20; turns++ {
		r.turn()
		if time.Sleep(time.Millisecond); served.Load() > turns {
			t.Fatalf("%d turns of the loop served %d requests", turns, served.Load())
		}
	}
	r.await("the rest to be served", true, func() bool { return served.Load() == maxInHand })
	r.clients.Wait()
	r.expectMetric(fmt.Sprint("cdma1x_api_shed_total ", load-maxInHand))
	if answer := r.serve(http.MethodGet, prefix+"/health", nil); answer.Code != http.StatusOK {
		t.Error("after the overload:", answer.Body)
	}
}

func TestFiftyClientsShareOneCostlyAnswer(t *testing.T) {
	r := newRig(t, 3)
	served, _ := r.crowd(50, "/handsets")
	r.await("all to be in hand", false, func() bool { return r.requests.Load() == 50 })
	r.await("all to be served", true, func() bool { return served.Load() == 50 })
	// One for the first to come, one for those who came while that was made, and one for any who were slow to join them.
	text := r.serve(http.MethodGet, "/metrics", nil).Body.String()
	_, rest, _ := strings.Cut(text, `cdma1x_api_shared_answers_total{route="GET /handsets"}`)
	var made int
	if _, err := fmt.Sscan(rest, &made); err != nil || made > 5 {
		t.Errorf("the list was made %d times (%v)", made, err)
	}
}

// stalled is a client that takes nothing until it is let go.
type stalled struct {
	*httptest.ResponseRecorder
	stuck *atomic.Int32
	goOn  <-chan struct{}
	took  func([]byte)
}

func (s stalled) Write(data []byte) (int, error) {
	s.stuck.Add(1)
	<-s.goOn
	s.took(data)
	return len(data), nil
}

// These clients never time out, so if the loop or another client waited for one, the test would never end.
func TestStalledClientsHoldUpNothing(t *testing.T) {
	r := newRig(t, 3)
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	goOn := make(chan struct{})
	var stuck, caughtUp, told atomic.Int32
	const flood = 3 * historySize
	stall := func(times int, path string, took func([]byte)) {
		for range times {
			r.clients.Go(func() {
				r.ServeHTTP(stalled{httptest.NewRecorder(), &stuck, goOn, took}, httptest.NewRequestWithContext(ctx, http.MethodGet, prefix+path, nil))
			})
		}
	}
	stall(1, "/events/stream?after=0", func(data []byte) {
		told.Add(int32(bytes.Count(data, []byte("\ndata: "))))
		caughtUp.Add(int32(bytes.Count(data, fmt.Appendf(nil, "id: %d\n", flood))))
	})
	stall(maxStreams-1, "/events/stream?after=0", func([]byte) { <-ctx.Done() })
	paths := []string{"/health", "/cell", "/handsets", "/events", "/calls", "/call-records", "/sms", "/subscribers", "/subscribers/export", "/equipment"}
	for _, path := range paths {
		stall(5, path, func([]byte) {})
	}
	r.await("all to stall", true, func() bool { return int(stuck.Load()) == maxStreams+5*len(paths) })

	for r.history.latest() < flood {
		r.backend.Events.Emit(event.Event{Kind: event.Registered})
	}
	for _, path := range paths {
		if answer := r.serve(http.MethodGet, prefix+path, nil); answer.Code != http.StatusOK {
			t.Errorf("%s: %s", path, answer.Body)
		}
	}
	if answer := r.serve(http.MethodGet, prefix+"/events/stream", nil); answer.Code != http.StatusTooManyRequests {
		t.Errorf("one stream too many: %d", answer.Code)
	}
	r.expectMetric(fmt.Sprint("cdma1x_api_streams ", maxStreams))

	close(goOn)
	r.await("a stream to catch up", false, func() bool { return caughtUp.Load() == 1 })
	if told.Load() != historySize {
		t.Errorf("it was told %d events, when %d are held", told.Load(), historySize)
	}
	leave()
	r.clients.Wait()
}

func TestConnectionsBeyondTheLimitAreClosed(t *testing.T) {
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.Config.ConnState = limitConnections(2)
	server.Start()
	defer server.Close()
	connect := func() (conn net.Conn, served bool) {
		conn, err := net.Dial("tcp", server.Listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = conn.Close() })
		fmt.Fprint(conn, "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
		_, err = io.ReadFull(conn, make([]byte, 1))
		return conn, err == nil
	}
	first, _ := connect()
	_, second := connect()
	if _, third := connect(); !second || third {
		t.Errorf("the second was served: %v; the third: %v", second, third)
	}
	_ = first.Close()
	(&rig{t: t}).await("room for another", false, func() bool { _, served := connect(); return served })
}

func BenchmarkListAThousandHandsets(b *testing.B) {
	r := newRig(b, 1000)
	ctx, stop := context.WithCancel(b.Context())
	r.clients.Go(func() {
		r.await("the end", true, func() bool { return ctx.Err() != nil })
	})
	for b.Loop() {
		if handsets, err := r.listHandsets(ctx); err != nil || len(handsets) != 1000 || handsets[999].Subscriber == nil {
			b.Fatal(len(handsets), err)
		}
	}
	stop()
	r.clients.Wait()
}
