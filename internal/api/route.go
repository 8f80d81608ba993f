package api

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"strconv"
	"strings"
)

const (
	prefix       = "/api/v1"
	maxJSONBytes = 64 << 10
)

// route is one operation. The same value serves it and describes it in OpenAPI.
type route struct {
	pattern string // as "POST /handsets/{id}/page", under the prefix
	summary string
	query   []parameter
	// A body is JSON of the Go type, or else of the media type, or else absent.
	request, response           reflect.Type
	requestMedia, responseMedia string
	serve                       func(http.ResponseWriter, *http.Request) error
}

type parameter struct{ name, description string }

// none is the type of a body that is absent.
type none struct{}

func (r route) with(query ...parameter) route {
	r.query = query
	return r
}

// get is a route that takes no body and answers in JSON.
func get[Out any](pattern, summary string, handle func(*http.Request) (Out, error)) route {
	return send(pattern, summary, func(r *http.Request, _ none) (Out, error) { return handle(r) })
}

// send is a route whose bodies are both JSON.
func send[In, Out any](pattern, summary string, handle func(*http.Request, In) (Out, error)) route {
	r := route{pattern: pattern, summary: summary, response: reflect.TypeFor[Out]()}
	if reflect.TypeFor[In]() != reflect.TypeFor[none]() {
		r.request = reflect.TypeFor[In]()
	}
	r.serve = func(w http.ResponseWriter, request *http.Request) error {
		var in In
		if r.request != nil {
			if err := readJSON(w, request, &in); err != nil {
				return err
			}
		}
		out, err := handle(request, in)
		if err == nil {
			writeJSON(w, http.StatusOK, out)
		}
		return err
	}
	return r
}

func (r route) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	if err := r.serve(w, request); err != nil {
		writeError(w, err)
	}
}

// readJSON takes an empty body as an empty object.
func readJSON(w http.ResponseWriter, r *http.Request, v any) error {
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxJSONBytes))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(v)
	if err == nil && decoder.More() {
		err = errors.New("there is more after the JSON value")
	}
	if err == nil || errors.Is(err, io.EOF) {
		return nil
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return err
	}
	return badRequest("%s", strings.TrimPrefix(err.Error(), "json: "))
}

func writeJSON(w http.ResponseWriter, status int, v any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(v) // the client has gone, and cannot be told
}

// integer returns a query parameter that must lie from 0 to most.
func integer(r *http.Request, name string, fallback, most int64) (int64, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return fallback, nil
	}
	value, err := strconv.ParseInt(text, 10, 64)
	if err != nil || value < 0 || value > most {
		return 0, badRequest("%s must be a whole number from 0 to %d", name, most)
	}
	return value, nil
}

// failure is an error with its HTTP status.
type failure struct {
	status int
	text   string
}

func (f failure) Error() string { return f.text }

func badRequest(format string, args ...any) error {
	return failure{http.StatusBadRequest, fmt.Sprintf(format, args...)}
}

func notFound(format string, args ...any) error {
	return failure{http.StatusNotFound, fmt.Sprintf(format, args...)}
}

// Problem is the body of every answer that is not a success.
type Problem struct {
	Error string `json:"error" doc:"The cause, in plain words"`
}

func writeError(w http.ResponseWriter, err error) {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		err = failure{http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is over the limit of %d KiB", tooLarge.Limit>>10)}
	}
	writeJSON(w, statusOf(err), Problem{err.Error()})
}

// list makes nil an empty JSON array.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
