// Package api is the HTTP face of a running network: /api/v1, its event stream
// and its metrics, and the client that the commands use.
package api

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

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
	started int64

	requests, tasks, streams              atomic.Int32 // in hand
	qualities                             qualities    // the loop's
	entering, working, importing, telling turn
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
		qualities: qualities{byCall: map[int64]*Quality{}}, entering: newTurn(), working: newTurn(), importing: newTurn(), telling: newTurn(),
	}
	backend.Loop.After(qualityPeriod, s.readChannels)
	s.metrics = newMetrics(s)
	backend.Events.Listen(func(e event.Event) {
		s.history.add(e)
		s.metrics.count(e)
		s.signals.note(e)
	})

	routes := slices.Concat(
		[]route{get("GET /health", "Whether the network is running", s.health), sessionRoute},
		s.eventRoutes(), s.handsetRoutes(), s.callRoutes(), s.smsRoutes(), s.subscriberRoutes(), s.equipmentRoutes(), s.explainRoutes(),
		s.cellRoutes(), s.captureRoutes(), s.transferRoutes(),
	)
	document := describe(routes)
	for _, r := range append(routes, get("GET /openapi.json", "", func(*http.Request) (object, error) { return document, nil })) {
		s.mux.Handle(strings.Replace(r.pattern, " ", " "+prefix, 1), s.admit(r))
	}
	s.mux.Handle("GET /metrics", s.metrics.handler)
	s.mux.HandleFunc("/", s.serveOther)
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

func (s *Server) serveOther(w http.ResponseWriter, r *http.Request) {
	if !isPage(r) {
		writeError(w, NotFound("there is no %.10s %.100s: see %s/openapi.json", r.Method, r.URL.Path, prefix))
		return
	}
	s.backend.Dashboard.ServeHTTP(patient{w}, r)
}

func (s *Server) health(r *http.Request) (Health, error) {
	return onLoop(r.Context(), s, func(*task.Task) (Health, error) { return Health{"ok", chips(s.backend.Loop.Now())}, nil })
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
	case isAny(store.ErrAbsent, msc.ErrNotRegistered, msc.ErrNoSuchCall, msc.ErrUnknownNumber):
		return http.StatusNotFound
	case isAny(store.ErrInvalid, msc.ErrBadCall, msc.ErrBadSMS, msc.ErrAmbiguous):
		return http.StatusBadRequest
	case isAny(msc.ErrNoCell, msc.ErrHomeElsewhere, msc.ErrNotConnected, a1.ErrRefused, a1.ErrMaskInUse):
		return http.StatusConflict
	case isAny(a1.ErrNoAnswer):
		return http.StatusGatewayTimeout
	case isAny(a1.ErrBusy, a1.ErrNoChannel, msc.ErrClosed):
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
