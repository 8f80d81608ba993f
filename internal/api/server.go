// Package api is the HTTP face of a running network: /api/v1, its event stream
// and its metrics, and the client that the commands use.
package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/store"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// maxInHand is how many requests may be on the signalling loop at once.
const maxInHand = 256

// Backend is the running network. Its functions are called on the signalling loop.
type Backend struct {
	Loop    *task.Loop
	Events  *event.Stream
	Network *msc.Network
	DB      *store.DB
	Cell    lac.Cell // by which air messages are explained
	// Page pages a handset, and tells of it in events.
	Page func(*task.Task, ident.Identity) error
	// HasHome says that the HLR is in this process.
	HasHome  bool
	Captures Captures
	// Dashboard serves every path that is not the API's.
	Dashboard http.Handler

	// These are nil on a home network.
	Radio               func() Radio
	RequestRegistration func(a1.Handset)
	Scope               Scope
}

// Server answers requests. They reach the network only as tasks on its loop,
// and nothing there waits for a client.
type Server struct {
	backend Backend
	mux     *http.ServeMux
	history history
	metrics *metrics
	signals signals // the loop's
	inHand  atomic.Int32
	streams atomic.Int32
	started int64

	qualities          qualities // the loop's
	working, importing turn
}

// Health says that the signalling loop is turning.
type Health struct {
	Status    string `json:"status" doc:"Always ok"`
	TimeChips int64  `json:"time_chips"`
}

// NewServer starts following the network's events. Call it before the loop runs.
func NewServer(backend Backend) *Server {
	s := &Server{
		backend: backend, mux: http.NewServeMux(), signals: signals{}, started: chips(backend.Loop.Now()),
		qualities: qualities{byCall: map[int64]*Quality{}}, working: newTurn(), importing: newTurn(),
	}
	backend.Loop.After(qualityPeriod, s.readChannels)
	s.metrics = newMetrics(s)
	backend.Events.Listen(func(e event.Event) {
		s.history.add(e)
		s.metrics.count(e)
		s.signals.note(e)
	})

	routes := slices.Concat(
		[]route{get("GET /health", "Whether the network is running", s.health)},
		s.eventRoutes(), s.handsetRoutes(), s.callRoutes(), s.smsRoutes(), s.subscriberRoutes(), s.equipmentRoutes(), s.explainRoutes(),
		s.cellRoutes(), s.captureRoutes(), s.transferRoutes(),
	)
	document := describe(routes)
	for _, r := range append(routes, get("GET /openapi.json", "", func(*http.Request) (object, error) { return document, nil })) {
		s.mux.Handle(strings.Replace(r.pattern, " ", " "+prefix, 1), r)
	}
	s.mux.Handle("GET /metrics", s.metrics.handler)
	s.mux.HandleFunc("/", s.serveOther)
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

func (s *Server) serveOther(w http.ResponseWriter, r *http.Request) {
	if strings.HasPrefix(r.URL.Path, "/api/") || r.Method != http.MethodGet && r.Method != http.MethodHead {
		writeError(w, NotFound("there is no %.10s %.100s: see %s/openapi.json", r.Method, r.URL.Path, prefix))
		return
	}
	s.backend.Dashboard.ServeHTTP(w, r)
}

func (s *Server) health(r *http.Request) (Health, error) {
	return onLoop(r.Context(), s, func(*task.Task) (Health, error) { return Health{"ok", chips(s.backend.Loop.Now())}, nil })
}

// onLoop runs work as a task of the signalling loop. Work that has begun goes on if its client leaves.
func onLoop[T any](ctx context.Context, s *Server, work func(*task.Task) (T, error)) (T, error) {
	var nothing T
	if s.inHand.Add(1) > maxInHand {
		s.inHand.Add(-1)
		s.metrics.shed.Inc()
		return nothing, failure{http.StatusTooManyRequests, fmt.Sprintf("%d requests are in hand, which is the limit: try again", maxInHand)}
	}
	type outcome struct {
		value T
		err   error
	}
	done, loop := make(chan outcome, 1), s.backend.Loop
	loop.Post(func() {
		loop.Go(func(t *task.Task) {
			defer s.inHand.Add(-1)
			value, err := work(t)
			done <- outcome{value, err}
		})
	})
	select {
	case got := <-done:
		return got.value, got.err
	case <-ctx.Done():
		return nothing, errStopped
	}
}

// statusOf gives the errors of the layers below their HTTP status.
func statusOf(err error) int {
	if f, ok := errors.AsType[failure](err); ok {
		return f.status
	}
	isAny := func(targets ...error) bool {
		return slices.ContainsFunc(targets, func(target error) bool { return errors.Is(err, target) })
	}
	switch {
	case isAny(store.ErrInvalid, msc.ErrBadCall, msc.ErrBadSMS, msc.ErrAmbiguous):
		return http.StatusBadRequest
	case isAny(msc.ErrNotRegistered, msc.ErrNoSuchCall, msc.ErrUnknownNumber):
		return http.StatusNotFound
	case isAny(msc.ErrNoCell, msc.ErrHomeElsewhere, msc.ErrNotConnected, a1.ErrRefused):
		return http.StatusConflict
	case isAny(a1.ErrNoAnswer):
		return http.StatusGatewayTimeout
	case isAny(a1.ErrBusy, msc.ErrClosed):
		return http.StatusServiceUnavailable
	default:
		return http.StatusInternalServerError
	}
}

// chips returns System Time, or 0 for the zero time.
func chips(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return int64(systime.FromTime(t))
}

// period checks a number of seconds from a request.
func period(name string, seconds, most float64) (time.Duration, error) {
	if !(seconds >= 0 && seconds <= most) {
		return 0, badRequest("%s must be from 0 to %g", name, most)
	}
	return time.Duration(seconds * float64(time.Second)), nil
}
