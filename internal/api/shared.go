package api

import (
	"context"
	"encoding/json"
	"net/http"
	"reflect"
	"time"
)

// costly is get for an answer that takes real work.
func costly[Out any](s *Server, pattern, summary string, handle func(*http.Request) (Out, error)) route {
	return route{pattern: pattern, summary: summary, response: reflect.TypeFor[Out](), serve: func(w http.ResponseWriter, r *http.Request) error {
		body, err := sparingly(r.Context(), s.working, func() ([]byte, error) { return encode(handle(r)) })
		if err == nil {
			writeBody(w, http.StatusOK, jsonMedia, body)
		}
		return err
	}}
}

// shared is costly for an answer that is the same for all. It is made, in the turn
// given, once for every request that is waiting, and then serves for maxAge more.
func shared[Out any](s *Server, t turn, pattern, summary string, maxAge time.Duration, build func(context.Context) (Out, error)) route {
	var latest []byte
	var goodUntil time.Time
	own, made := newTurn(), s.metrics.made.WithLabelValues(pattern)
	return route{pattern: pattern, summary: summary, response: reflect.TypeFor[Out](), serve: func(w http.ResponseWriter, r *http.Request) error {
		arrived := time.Now()
		body, err := inTurn(r.Context(), own, func() ([]byte, error) {
			if arrived.Before(goodUntil) {
				return latest, nil
			}
			return sparingly(r.Context(), t, func() ([]byte, error) {
				began := time.Now()
				made.Inc()
				body, err := encode(build(r.Context()))
				if err == nil {
					latest, goodUntil = body, began.Add(maxAge)
				}
				return body, err
			})
		})
		if err == nil {
			writeBody(w, http.StatusOK, jsonMedia, body)
		}
		return err
	}}
}

func encode(v any, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	body, err := json.Marshal(v)
	return append(body, '\n'), err
}
