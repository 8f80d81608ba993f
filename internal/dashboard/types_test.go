package dashboard_test

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/api/apitest"
)

var update = flag.Bool("update", false, "rewrite api.d.ts")

type schema struct {
	Ref                         string `json:"$ref"`
	Type, Format                string
	Items, AdditionalProperties *schema
	Properties                  map[string]schema
	Required                    []string
}

type body struct {
	Content map[string]struct{ Schema schema }
}

type document struct {
	Paths map[string]map[string]struct {
		RequestBody body
		Responses   map[string]body
	}
	Components struct{ Schemas map[string]schema }
}

func typeName(name string) string { return name[strings.LastIndexAny(name, "/.")+1:] }

func (s schema) typeScript() string {
	switch {
	case s.Ref != "":
		return typeName(s.Ref)
	case s.Format == "binary":
		return "Blob"
	case s.Type == "integer":
		return "number"
	case s.Items != nil:
		return s.Items.typeScript() + "[]"
	case s.AdditionalProperties != nil:
		return "Record<string, " + s.AdditionalProperties.typeScript() + ">"
	case s.Type != "object":
		return cmp.Or(s.Type, "unknown")
	}
	text := "{"
	for _, name := range slices.Sorted(maps.Keys(s.Properties)) {
		optional := map[bool]string{false: "?"}[slices.Contains(s.Required, name)]
		text += fmt.Sprintf(" %s%s: %s;", name, optional, s.Properties[name].typeScript())
	}
	return text + " }"
}

func (b body) typeScript() string {
	for _, only := range b.Content {
		return only.Schema.typeScript()
	}
	return "never"
}

func (d document) typeScript() string {
	var types, routes []string
	for name, s := range d.Components.Schemas {
		types = append(types, fmt.Sprintf("  interface %s %s\n", typeName(name), s.typeScript()))
	}
	for path, methods := range d.Paths {
		for method, o := range methods {
			routes = append(routes, fmt.Sprintf("    \"%s %s\": { body: %s; answer: %s };\n", strings.ToUpper(method), path, o.RequestBody.typeScript(), o.Responses["200"].typeScript()))
		}
	}
	slices.Sort(types)
	slices.Sort(routes)
	return "// Code generated from the OpenAPI document by `go test -run Types -update`. DO NOT EDIT.\ndeclare namespace API {\n" +
		strings.Join(types, "") + "  interface Routes {\n" + strings.Join(routes, "") + "  }\n}\n"
}

// With this, `npm run check` finds a page that uses a route or a key that the server lacks.
func TestTypesFollowTheAPI(t *testing.T) {
	want := apitest.Ask[document](apitest.Start(t, apitest.OneHandset), "GET /openapi.json", nil).typeScript()
	if *update {
		if err := os.WriteFile("api.d.ts", []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile("api.d.ts"); string(got) != want {
		t.Errorf("api.d.ts is out of date (%v): run `go test ./internal/dashboard -run Types -update`", err)
	}
}
