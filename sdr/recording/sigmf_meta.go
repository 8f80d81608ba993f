package recording

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	maxMetaBytes = 32 << 20
	maxSkipBytes = 1 << 40
)

// sigmf is the content of a .sigmf-meta file.
type sigmf struct {
	meta                       Meta
	dataset                    string // the data file, if not the usual one
	headerBytes, trailingBytes int64
}

func readSigMF(r io.Reader) (sigmf, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxMetaBytes+1))
	if err != nil {
		return sigmf{}, err
	}
	if len(text) > maxMetaBytes {
		return sigmf{}, fmt.Errorf("the SigMF metadata is larger than %d MiB: remove its annotations", maxMetaBytes>>20)
	}
	if text, err = toUTF8(text); err != nil {
		return sigmf{}, err
	}
	var document struct {
		Global   map[string]json.RawMessage
		Captures []map[string]json.RawMessage
	}
	err = json.Unmarshal(text, &document)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n"))
		if bytes.ContainsRune(text, utf8.RuneError) {
			return sigmf{}, fmt.Errorf("the SigMF metadata is not UTF-8, and cannot be read at line %d: save it as UTF-8", line)
		}
		return sigmf{}, fmt.Errorf("the SigMF metadata is not valid JSON at line %d: %w", line, err)
	}
	if err != nil || document.Global == nil {
		return sigmf{}, errors.New(`the metadata is not SigMF: it must be an object with a "global" object and a "captures" list`)
	}
	var s sigmf
	if err := s.readGlobal(&object{values: document.Global}); err != nil {
		return sigmf{}, err
	}
	for i, values := range document.Captures {
		capture := object{values: values}
		header, _ := capture.integer("core:header_bytes", 0, maxSkipBytes)
		if i == 0 {
			s.meta.CenterHz, s.headerBytes = capture.number("core:frequency"), header
		} else if header != 0 {
			return sigmf{}, errors.New("core:header_bytes is supported only in the first capture: cut the headers out of the data")
		}
		if capture.err != nil {
			return sigmf{}, capture.err
		}
	}
	return s, nil
}

func (s *sigmf) readGlobal(global *object) error {
	s.meta.Format = global.text("core:datatype")
	s.meta.SampleRate = global.number("core:sample_rate")
	s.meta.Description = global.text("core:description")
	s.trailingBytes, _ = global.integer("core:trailing_bytes", 0, maxSkipBytes)
	if chips, ok := global.integer(systemTimeKey, 0, maxSystemTimeChips); ok {
		s.meta.SystemTimeChips = &chips
	}
	for _, key := range s.meta.cellKeys() {
		if value, ok := global.integer(key.name, key.min, key.max); ok {
			*key.value = new(int(value))
		}
	}
	if channels, _ := global.integer("core:num_channels", 1, math.MaxInt32); channels > 1 {
		return fmt.Errorf("the recording interleaves %d channels: save one of them on its own", channels)
	}
	s.dataset = global.text("core:dataset")
	if s.dataset != "" && (filepath.Base(s.dataset) != s.dataset || !filepath.IsLocal(s.dataset)) {
		return fmt.Errorf("core:dataset is %.80q: it must name a file beside the metadata, with no folder", s.dataset)
	}
	return global.err
}

// toUTF8 follows a byte-order mark. Without one, JSON starts with an ASCII
// character, whose zero byte gives UTF-16 away.
func toUTF8(text []byte) ([]byte, error) {
	unmarked := unicode.UTF8
	switch {
	case len(text) < 2:
	case text[0] == 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case text[1] == 0:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(unmarked.NewDecoder()), text)
	return text, err
}

// object reads the keys of a JSON object, and keeps the first fault.
type object struct {
	values map[string]json.RawMessage
	err    error
}

func (o *object) fail(key, want string) {
	if o.err == nil {
		o.err = fmt.Errorf("%s is %.40q: it must be %s", key, o.text(key), want)
	}
}

// text returns a string's content or another value's JSON, and "" if absent or null.
func (o *object) text(key string) string {
	var s string
	if json.Unmarshal(o.values[key], &s) != nil {
		return string(o.values[key])
	}
	return s
}

// number returns 0 if the key is absent. It may be in quotes.
func (o *object) number(key string) float64 {
	text := strings.TrimSpace(o.text(key))
	if text == "" {
		return 0
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		o.fail(key, "a number")
		return 0
	}
	return value
}

// integer is exact to 64 bits, also when the number has a point or an exponent.
func (o *object) integer(key string, low, high int64) (int64, bool) {
	const maxDigits = 64
	text := strings.TrimSpace(o.text(key))
	if text == "" {
		return 0, false
	}
	// The rough value comes first because a wild exponent is slow to expand.
	rough, err := strconv.ParseFloat(text, 64)
	if err == nil && len(text) <= maxDigits {
		if rough == 0 {
			text = "0"
		}
		exact, ok := new(big.Rat).SetString(text)
		if ok && exact.IsInt() && exact.Num().IsInt64() {
			if value := exact.Num().Int64(); value >= low && value <= high {
				return value, true
			}
		}
	}
	o.fail(key, fmt.Sprintf("a whole number from %d to %d", low, high))
	return 0, false
}

func (m *Meta) marshalSigMF() ([]byte, error) {
	global := map[string]any{
		"core:datatype":    m.Format,
		"core:sample_rate": m.SampleRate,
		"core:version":     "1.0.0",
		"core:recorder":    "cdma1x",
		"core:extensions":  []any{map[string]any{"name": "cdma", "version": "1.0.0", "optional": true}},
	}
	if m.Description != "" {
		global["core:description"] = m.Description
	}
	if m.SystemTimeChips != nil {
		global[systemTimeKey] = *m.SystemTimeChips
	}
	for _, key := range m.cellKeys() {
		if *key.value != nil {
			global[key.name] = **key.value
		}
	}
	capture := map[string]any{"core:sample_start": 0}
	if m.CenterHz != 0 {
		capture["core:frequency"] = m.CenterHz
	}
	text, err := json.MarshalIndent(struct {
		Global      any   `json:"global"`
		Captures    []any `json:"captures"`
		Annotations []any `json:"annotations"`
	}{global, []any{capture}, []any{}}, "", "  ")
	return append(text, '\n'), err
}
