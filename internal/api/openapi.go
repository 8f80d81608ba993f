package api

import (
	"encoding"
	"reflect"
	"regexp"
	"strings"
	"time"
)

// object is a piece of the OpenAPI document.
type object = map[string]any

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

// describe returns the OpenAPI document of the routes, made from their own Go types.
func describe(routes []route) object {
	paths, types := map[string]object{}, schemas{}
	problem := object{"description": "A failure", "content": types.content(reflect.TypeFor[Problem](), "")}
	for _, r := range routes {
		method, path, _ := strings.Cut(r.pattern, " ")
		parameters := []object{}
		for _, match := range pathParameter.FindAllStringSubmatch(path, -1) {
			parameters = append(parameters, object{"name": match[1], "in": "path", "required": true, "schema": object{"type": "string"}})
		}
		for _, p := range r.query {
			parameters = append(parameters, object{"name": p.name, "in": "query", "description": p.description, "schema": object{"type": "string"}})
		}
		operation := object{"summary": r.summary, "parameters": parameters, "responses": object{
			"200":     object{"description": "Done", "content": types.content(r.response, r.responseMedia)},
			"default": problem,
		}}
		if r.request != nil || r.requestMedia != "" {
			operation["requestBody"] = object{"content": types.content(r.request, r.requestMedia)}
		}
		if paths[path] == nil {
			paths[path] = object{}
		}
		paths[path][strings.ToLower(method)] = operation
	}
	return object{
		"openapi":  "3.0.3",
		"info":     object{"title": "cdma1x", "version": "1", "description": "The running network of a cdma1x process."},
		"servers":  []object{{"url": prefix}},
		"security": []object{{}, {"token": []string{}}},
		"paths":    paths,
		"components": object{
			"schemas":         types,
			"securitySchemes": object{"token": object{"type": "http", "scheme": "bearer"}},
		},
	}
}

// schemas holds the schema of each named struct.
type schemas map[string]object

func (s schemas) content(t reflect.Type, media string) object {
	if media != "" {
		return object{media: object{"schema": object{"type": "string", "format": "binary"}}}
	}
	return object{"application/json": object{"schema": s.of(t)}}
}

func (s schemas) of(t reflect.Type) object {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch value := reflect.Zero(t); {
	case t == reflect.TypeFor[time.Time]():
		return object{"type": "string", "format": "date-time"}
	case t.Kind() == reflect.String || t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return object{"type": "string"}
	case t.Kind() == reflect.Bool:
		return object{"type": "boolean"}
	case value.CanInt() || value.CanUint():
		return object{"type": "integer"}
	case value.CanFloat():
		return object{"type": "number"}
	case t.Kind() == reflect.Slice || t.Kind() == reflect.Array:
		return object{"type": "array", "items": s.of(t.Elem())}
	case t.Kind() == reflect.Map:
		return object{"type": "object", "additionalProperties": s.of(t.Elem())}
	case t.Kind() != reflect.Struct:
		return object{}
	case t.Name() == "" || t == reflect.TypeFor[none]():
		return s.record(t)
	}
	name := schemaName(t)
	if s[name] == nil {
		s[name] = object{} // first, in case the type holds itself
		s[name] = s.record(t)
	}
	return object{"$ref": "#/components/schemas/" + name}
}

// schemaName keeps types of other packages apart from ours.
func schemaName(t reflect.Type) string {
	if t.PkgPath() == reflect.TypeFor[Problem]().PkgPath() {
		return t.Name()
	}
	return t.String()
}

func (s schemas) record(t reflect.Type) object {
	properties, required := object{}, []string{}
	for _, field := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !field.IsExported() || name == "-" || field.Anonymous && name == "" {
			continue
		}
		schema := s.of(field.Type)
		if description := field.Tag.Get("doc"); description != "" && schema["$ref"] == nil {
			schema["description"] = description
		}
		if properties[name] = schema; !strings.Contains(options, "omit") {
			required = append(required, name)
		}
	}
	if len(required) == 0 { // which OpenAPI 3.0 forbids as a list
		return object{"type": "object", "properties": properties}
	}
	return object{"type": "object", "properties": properties, "required": required}
}
