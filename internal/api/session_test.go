package api_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/api/apitest"
)

type schema struct {
	Ref                         string `json:"$ref"`
	Type                        string
	Items, AdditionalProperties *schema
	Properties                  map[string]schema
	Required                    []string
}

type content struct {
	Content map[string]struct{ Schema schema }
}

type operation struct {
	Parameters  []struct{ Name string }
	RequestBody content
	Responses   map[string]content
}

type document struct {
	Paths      map[string]map[string]operation
	Components struct{ Schemas map[string]schema }
}

// check says how a JSON value breaks a schema, or holds more than that describes.
func (d document) check(s schema, value any) error {
	if s.Ref != "" {
		return d.check(d.Components.Schemas[strings.TrimPrefix(s.Ref, "#/components/schemas/")], value)
	}
	kind, parts := "null", map[string]any{}
	switch v := value.(type) {
	case string:
		kind = "string"
	case bool:
		kind = "boolean"
	case float64:
		if kind = "number"; v == math.Trunc(v) && s.Type == "integer" {
			kind = "integer"
		}
	case []any:
		kind = "array"
		for i, item := range v {
			parts[fmt.Sprint(i)] = item
		}
	case map[string]any:
		kind, parts = "object", v
	}
	if s.Type == "" {
		return nil
	} else if kind != s.Type {
		return fmt.Errorf("%v is not of type %s", value, s.Type)
	}
	for _, name := range s.Required {
		if _, present := parts[name]; !present {
			return fmt.Errorf("%s is missing", name)
		}
	}
	for name, part := range parts {
		own, described := s.Properties[name]
		for _, common := range []*schema{s.Items, s.AdditionalProperties} {
			if common != nil {
				own, described = *common, true
			}
		}
		if !described {
			return fmt.Errorf("%s is not described", name)
		} else if err := d.check(own, part); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

// session holds every answer of a network to its OpenAPI document, and looks in each for the A-key.
type session struct {
	*apitest.Network
	t          *testing.T
	document   document
	routes     *http.ServeMux
	operations map[string]operation
	answered   map[string]bool
}

func newSession(t *testing.T, toml string) *session {
	s := &session{Network: apitest.Start(t, toml), t: t, routes: http.NewServeMux(), operations: map[string]operation{}, answered: map[string]bool{}}
	s.document = apitest.Ask[document](s.Network, "GET /openapi.json", nil)
	for path, methods := range s.document.Paths {
		for method, o := range methods {
			pattern := strings.ToUpper(method) + " /api/v1" + path
			s.routes.Handle(pattern, http.NotFoundHandler())
			s.operations[pattern], s.answered[pattern] = o, false
		}
	}
	return s
}

func request(t *testing.T, method, url, body string) *http.Request {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

var direct = &http.Client{Transport: &http.Transport{DisableKeepAlives: true, ExpectContinueTimeout: apitest.Patience}, Timeout: apitest.Patience}

func exchange(t *testing.T, r *http.Request) (*http.Response, []byte) {
	t.Helper()
	answer, err := direct.Do(r)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = answer.Body.Close() }()
	body, err := io.ReadAll(answer.Body)
	if err != nil {
		t.Fatal(err)
	}
	return answer, body
}

func (s *session) send(line, body string) (int, []byte) {
	s.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	r := request(s.t, method, s.URL+"/api/v1"+path, body)
	answer, got := exchange(s.t, r)
	if bytes.Contains(bytes.ToUpper(got), []byte(apitest.AKey[:12])) {
		s.t.Errorf("%s shows the A-key: %s", line, got)
	}
	_, pattern := s.routes.Handler(r)
	o, outcome := s.operations[pattern], "default"
	if answer.StatusCode == http.StatusOK {
		outcome, s.answered[pattern] = "200", true
		s.conforms(line, o.RequestBody, []byte(strings.TrimPrefix(body, "\ufeff")))
		for name := range r.URL.Query() {
			s.expect(slices.Contains(o.Parameters, struct{ Name string }{name}), line, "has no parameter", name)
		}
	}
	media, _, _ := strings.Cut(answer.Header.Get("Content-Type"), ";")
	s.expect(slices.Contains(slices.Collect(maps.Keys(o.Responses[outcome].Content)), media), line, "is not described as giving", media)
	s.conforms(line, o.Responses[outcome], got)
	return answer.StatusCode, got
}

func (s *session) conforms(line string, c content, body []byte) {
	s.t.Helper()
	if described, isJSON := c.Content["application/json"]; isJSON && len(body) > 0 {
		if err := s.document.check(described.Schema, decode[any](s.t, body)); err != nil {
			s.t.Errorf("%s: %v, in %s", line, err, body)
		}
	}
}

func decode[T any](t *testing.T, body []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(body, &value); err != nil {
		t.Fatalf("%v in %s", err, body)
	}
	return value
}

func (s *session) succeeds(line, body string) []byte {
	s.t.Helper()
	status, got := s.send(line, body)
	if status != http.StatusOK {
		s.t.Fatalf("%s: %d %s", line, status, got)
	}
	return got
}

func ask[T any](s *session, line, body string) T {
	s.t.Helper()
	return decode[T](s.t, s.succeeds(line, body))
}

func (s *session) refuses(line, body string, status int, cause string) {
	s.t.Helper()
	got, text := s.send(line, body)
	if problem := decode[api.Problem](s.t, text); got != status || problem.Error == "" || !strings.Contains(problem.Error, cause) {
		s.t.Errorf("%s: got %d %s, want %d with %q", line, got, text, status, cause)
	}
}

func (s *session) expect(holds bool, shown ...any) {
	s.t.Helper()
	if !holds {
		s.t.Errorf("wrong: %+v", shown)
	}
}

func (s *session) firstStreamed(query, lastEventID string) api.Event {
	s.t.Helper()
	r := request(s.t, http.MethodGet, s.URL+"/api/v1/events/stream"+query, "")
	r.Header.Set("Last-Event-ID", lastEventID)
	answer, err := direct.Do(r)
	if err != nil {
		s.t.Fatal(err)
	}
	defer func() { _ = answer.Body.Close() }()
	s.answered["GET /api/v1/events/stream"] = answer.Header.Get("Content-Type") == "text/event-stream"
	for lines := bufio.NewScanner(answer.Body); lines.Scan(); {
		if data, found := bytes.CutPrefix(lines.Bytes(), []byte("data: ")); found {
			return decode[api.Event](s.t, data)
		}
	}
	s.t.Fatal("the stream ended")
	return api.Event{}
}
