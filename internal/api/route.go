package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	prefix       = "/api/v1"
	maxJSONBytes = 64 << 10
	jsonMedia    = "application/json"
	binaryMedia  = "application/octet-stream"
	// A client that takes no data for this long, or no less to send its body, is cut off.
	writeLimit, readLimit = 10 * time.Second, time.Minute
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
	// A stream has a limit of its own, and is not counted among the requests in hand.
	isStream bool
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

func readBody(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	if r.ContentLength > limit {
		return nil, &http.MaxBytesError{Limit: limit}
	}
	control := http.NewResponseController(w)
	_ = control.SetReadDeadline(time.Now().Add(readLimit)) // every server of ours supports it
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, limit))
	if err == nil {
		_ = control.SetReadDeadline(time.Time{}) // or it would end a request that waits
	} else if _, tooLarge := errors.AsType[*http.MaxBytesError](err); !tooLarge {
		err = badRequest("the body did not arrive whole: %v", err)
	}
	return body, err
}

// readJSON takes an empty body as an empty object.
func readJSON(w http.ResponseWriter, r *http.Request, v any) error {
	body, err := readBody(w, r, maxJSONBytes)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(body, []byte("\ufeff"))))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(v); err == nil {
		if _, err = decoder.Token(); !errors.Is(err, io.EOF) {
			err = errors.New("there is more after the JSON value")
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return badRequest("%s cannot be this %.40s: see %s/openapi.json", wrong.Field, wrong.Value, prefix)
	}
	return badRequest("the body is not the JSON expected: %s", strings.TrimPrefix(err.Error(), "json: "))
}

// patient writes for as long as its client keeps reading.
type patient struct{ http.ResponseWriter }

func (p patient) Write(data []byte) (total int, err error) {
	for piece := range slices.Chunk(data, 64<<10) {
		_ = http.NewResponseController(p.ResponseWriter).SetWriteDeadline(time.Now().Add(writeLimit)) // every server of ours supports it
		n, err := p.ResponseWriter.Write(piece)
		if total += n; err != nil {
			return total, err
		}
	}
	return total, nil
}

func writeBody(w http.ResponseWriter, status int, media string, body []byte) {
	w.Header().Set("Content-Type", media)
	w.WriteHeader(status)
	_, _ = patient{w}.Write(body) // the client has gone, and cannot be told
}

func writeJSON(w http.ResponseWriter, status int, v any) {
	if body, err := encode(v, nil); err != nil {
		writeError(w, err)
	} else {
		writeBody(w, status, jsonMedia, body)
	}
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

// NotFound is an error for a thing that is not there.
func NotFound(format string, args ...any) error {
	return failure{http.StatusNotFound, fmt.Sprintf(format, args...)}
}

// Conflict is an error for a request that cannot be carried out as things stand.
func Conflict(format string, args ...any) error {
	return failure{http.StatusConflict, fmt.Sprintf(format, args...)}
}

var errStopped = failure{http.StatusServiceUnavailable, "the network has stopped"}

// Problem is the body of every answer that is not a success.
type Problem struct {
	Error string `json:"error" doc:"The cause, in plain words"`
}

func writeError(w http.ResponseWriter, err error) {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		limit := fmt.Sprint(tooLarge.Limit>>10, " KiB")
		if tooLarge.Limit == maxImportBytes {
			limit = fmt.Sprint(maxImportBytes>>20, " MiB: split the file, or use the import command")
		}
		err = failure{http.StatusRequestEntityTooLarge, "the body is over the limit of " + limit}
	}
	status := statusOf(err)
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	writeJSON(w, status, Problem{err.Error()})
}

// list makes nil an empty JSON array.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
