// Package trial reads scripted tests, runs them on the virtual air or against
// a running cell, and reports how they went. docs/trials.md describes the format.
package trial

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/textfile"
)

// Limits of a file.
const (
	maxFileBytes = 128 << 10
	maxHandsets  = 20
	maxSeconds   = 3600 // of any one period
	maxFaults    = 10   // that are told
)

// Trial is a file that has been checked. It may be run any number of times, and at once.
type Trial struct {
	Name, Title string
	File        string // as errors and reports name it

	lines  []string // with A-keys hidden
	config config.File
	needs  []string // what a running cell and its handsets must be, as "checks.authenticate = true"
	never  []*pattern
	steps  []*step
}

// document is a file as TOML has it.
type document struct {
	Title    string           `toml:"title"`
	Never    []any            `toml:"never"`
	Cell     config.Cell      `toml:"cell"`
	Access   config.Access    `toml:"access"`
	Checks   config.Checks    `toml:"checks"`
	Calls    config.Calls     `toml:"calls"`
	Handsets []config.Handset `toml:"handset"`
	Steps    []stepTable      `toml:"step"`
}

// Load reads and checks a file.
func Load(path string) (*Trial, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse checks the text of a file. The trial takes its name from the file's.
func Parse(file, text string) (*Trial, error) {
	t := &Trial{Name: strings.TrimSuffix(filepath.Base(file), ".toml"), File: file, config: config.Default()}
	if faults := t.read(config.PlainSpaces(text)); len(faults) > 0 {
		if more := len(faults) - maxFaults; more > 0 {
			faults = append(faults[:maxFaults], fmt.Errorf("and %d more", more))
		}
		for i, fault := range faults {
			faults[i] = fmt.Errorf("%s: %w", file, fault)
		}
		return nil, errors.Join(faults...)
	}
	return t, nil
}

func (t *Trial) read(text string) []error {
	file := &t.config
	doc := document{Cell: file.Cell, Access: file.Access, Checks: file.Checks, Calls: file.Calls}
	if err := config.Decode(text, &doc); err != nil {
		return split(err)
	}
	t.Title, file.Virtual.Handsets = doc.Title, doc.Handsets
	file.Cell, file.Access, file.Checks, file.Calls = doc.Cell, doc.Access, doc.Checks, doc.Calls
	r := &reader{trial: t, places: locate(text)}
	t.lines = strings.Split(strings.TrimRight(r.places.withoutSecrets, "\n"), "\n")

	if r.checkKeys(); len(r.faults) == 0 {
		r.readHandsets()
	}
	if len(r.faults) > 0 {
		return r.faults
	}
	t.needs = needsOf(text, file.Virtual.Handsets)
	t.never = r.readNever("never", doc.Never, "")
	r.readSteps(doc.Steps)
	if len(r.faults) == 0 && !slices.ContainsFunc(t.steps, func(s *step) bool { return len(s.ladders) > 0 }) {
		return []error{errors.New(`the trial expects nothing, so it would pass with a dead cell: give a step a list such as expect = [{ event = "registered" }]`)}
	}
	return r.faults
}

// split undoes errors.Join.
func split(err error) []error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return joined.Unwrap()
	}
	if err == nil {
		return nil
	}
	return []error{err}
}

func (t *Trial) handsets() []config.Handset { return t.config.Virtual.Handsets }

// indexOf returns a handset's place in the file, or -1.
func (t *Trial) indexOf(name string) int {
	return slices.IndexFunc(t.handsets(), func(h config.Handset) bool { return h.Name == name })
}

// HandsetNames returns the names that the file gives its handsets.
func (t *Trial) HandsetNames() (names []string) {
	for _, h := range t.handsets() {
		names = append(names, h.Name)
	}
	return names
}
