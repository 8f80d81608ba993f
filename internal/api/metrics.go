package api

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/cdma1x/cdma1x/internal/event"
)

// metrics holds no identity: every label comes from a short, fixed list.
type metrics struct {
	handler          http.Handler
	events, messages *prometheus.CounterVec
	losses, made     *prometheus.CounterVec
	probeEbN0        prometheus.Histogram
	shed             prometheus.Counter
}

func newMetrics(s *Server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(gauges{s}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	factory := promauto.With(registry)
	counters := func(name, help string, labels ...string) *prometheus.CounterVec {
		return factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	return &metrics{
		handler:  promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}),
		events:   counters("cdma1x_events_total", "Events, by kind.", "event"),
		messages: counters("cdma1x_messages_total", "Signalling messages.", "protocol", "name"),
		losses:   counters("cdma1x_overload_total", "What was late, shed or dropped.", "what"),
		made:     counters("cdma1x_api_shared_answers_total", "Costly answers made, each for any number of clients.", "route"),
		probeEbN0: factory.NewHistogram(prometheus.HistogramOpts{
			Name: "cdma1x_probe_ebn0_db", Help: "Eb/N0 of the access probes decoded.", Buckets: prometheus.LinearBuckets(3, 3, 10)}),
		shed: factory.NewCounter(prometheus.CounterOpts{Name: "cdma1x_api_shed_total", Help: "Requests refused because too many were in hand."}),
	}
}

func (m *metrics) count(e event.Event) {
	m.events.WithLabelValues(string(e.Kind)).Inc()
	if e.Message != nil {
		m.messages.WithLabelValues(e.Message.Protocol, e.Message.Name).Inc()
	}
	if isProbe(e) {
		m.probeEbN0.Observe(e.Values["ebn0_db"])
	}
	if e.Kind == "overload" {
		for what, count := range e.Values {
			m.losses.WithLabelValues(what).Add(max(count, 0))
		}
	}
}
