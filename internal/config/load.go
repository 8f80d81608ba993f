package config

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/cdma1x/cdma1x/internal/textfile"
)

const maxFileBytes = 1 << 20

// Load reads and checks a file.
func Load(path string) (File, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return File{}, err
	}
	file, err := Parse(text)
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", path, err)
	}
	file.findSoundsFrom(filepath.Dir(path))
	return file, nil
}

// Parse lays the keys of text over the defaults, and checks the result.
func Parse(text string) (File, error) {
	file := Default()
	usual := file.Virtual.Handsets
	file.Virtual.Handsets = nil
	text = PlainSpaces(text)
	if err := Decode(text, &file); err != nil {
		return File{}, err
	}
	if file.Virtual.Handsets == nil {
		file.Virtual.Handsets = usual
	}
	file.FillHandsets()
	return file, errors.Join(file.Validate(), file.Radio.checkCarrierNamed(text))
}

// PlainSpaces replaces the no-break spaces that text pasted from a page often has, and that TOML does not allow.
func PlainSpaces(text string) string { return strings.ReplaceAll(text, "\u00a0", " ") }

// Decode lays the keys of text over file, which has no place for any other. Its errors name the line.
func Decode[T any](text string, file *T) error {
	err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(file)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		var faults []error
		for _, fault := range unknown.Errors[:min(len(unknown.Errors), 10)] {
			line, _ := fault.Position()
			key := strings.Join(fault.Key(), ".")
			faults = append(faults, fmt.Errorf("line %d: unknown key %q; the nearest is %q", line, key, nearestKey(reflect.TypeFor[T](), key)))
		}
		return errors.Join(faults...)
	}
	if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := fault.Position()
		source := strings.TrimSpace(strings.Split(text+strings.Repeat("\n", line), "\n")[max(line-1, 0)])
		for key, secret := range map[string]string{"password": "a password", "token": "a token", "a_key": "an A-key"} {
			if strings.Contains(source, key) { // neither the line nor the parser's words may show it
				return fmt.Errorf("line %d, which has %s, cannot be read: put that in straight single quotes, and set it once", line, secret)
			}
		}
		return fmt.Errorf("line %d: %.80q: %s%s", line, source, inPlainWords(strings.TrimPrefix(fault.Error(), "toml: ")), hintFor(source))
	}
	return err
}

var wrongType = regexp.MustCompile(`^cannot decode TOML .* of type \*?(\[\]|u?int|float|bool|string)`)

// inPlainWords says what a key takes, where the parser would name a Go type.
func inPlainWords(fault string) string {
	match := wrongType.FindStringSubmatch(fault)
	if match == nil {
		return fault
	}
	return "this key takes " + map[string]string{
		"[]": "a list in square brackets", "int": "a whole number, without quotes", "float": "a number, without quotes",
		"bool": "true or false, without quotes", "string": "text in quotes",
	}[strings.TrimPrefix(match[1], "u")]
}

// hintFor names the cure for the slips that people make most.
func hintFor(line string) string {
	key, value, _ := strings.Cut(line, "=")
	switch strings.TrimSpace(key) {
	case "imsi", "meid", "esn", "mcc", "imsi_11_12":
		if !strings.ContainsAny(value, `"'“”‘’`) {
			return " (put identities in quotes)"
		}
	}
	if strings.ContainsAny(value, "“”‘’") {
		return ` (use straight quotes: ")`
	}
	return ""
}

// nearestKey finds a key that is misspelt, or right but in the wrong table.
func nearestKey(file reflect.Type, unknown string) string {
	unknown = strings.ToLower(unknown[:min(len(unknown), 100)])
	last := func(key string) string { return key[strings.LastIndex(key, ".")+1:] }
	nearest, least := "", -1
	for _, key := range keysOf(file, "") {
		distance := 4*editDistance(last(unknown), last(key)) + min(editDistance(unknown, key), 3)
		if strings.HasPrefix(last(key), last(unknown)+"_") { // only the unit is missing
			distance = min(distance, 5)
		}
		if least < 0 || distance < least {
			nearest, least = key, distance
		}
	}
	return nearest
}

func keysOf(table reflect.Type, prefix string) []string {
	for table.Kind() == reflect.Slice || table.Kind() == reflect.Pointer {
		table = table.Elem()
	}
	if table.Kind() != reflect.Struct {
		return nil
	}
	var keys []string
	for field := range table.Fields() {
		if name := field.Tag.Get("toml"); name != "" {
			keys = append(append(keys, prefix+name), keysOf(field.Type, prefix+name+".")...)
		}
	}
	return keys
}

// Nearest returns the known name that is spelt most like unknown. There must be one.
func Nearest(unknown string, known []string) string {
	unknown = unknown[:min(len(unknown), 100)]
	distance := func(name string) int {
		return 4*editDistance(strings.ToLower(unknown), strings.ToLower(name)) + min(editDistance(unknown, name), 3)
	}
	return slices.MinFunc(known, func(a, b string) int { return cmp.Or(distance(a)-distance(b), strings.Compare(a, b)) })
}

// editDistance counts two swapped letters as one slip.
func editDistance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			changed := old[j]
			if a[i] != b[j] {
				changed++
			}
			row[j+1] = min(changed, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
