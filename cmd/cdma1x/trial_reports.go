package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/cdma1x/cdma1x/internal/trial"
)

// trialReports holds the paths of the reports that were asked for.
type trialReports struct{ html, junit string }

// check empties the files before the trials begin. So a bad path costs no run, and an old report cannot pass for a new one.
func (r trialReports) check(inputs []string) error {
	for _, path := range []string{r.html, r.junit} {
		if path == "" {
			continue
		}
		for _, input := range inputs {
			if isSameFile(path, input) {
				return fmt.Errorf("a report would overwrite %s: name another file", input)
			}
		}
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			return fmt.Errorf("cannot write the report: %w", err)
		}
		inputs = append(inputs, path)
	}
	return nil
}

func isSameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

func (r trialReports) write(results []*trial.Result) error {
	return errors.Join(
		writeReport(r.html, func(w io.Writer) error { return trial.WriteHTML(w, results, version(), time.Now()) }),
		writeReport(r.junit, func(w io.Writer) error { return trial.WriteJUnit(w, results) }),
	)
}

func writeReport(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	var report bytes.Buffer
	if err := write(&report); err != nil {
		return err
	}
	return os.WriteFile(path, report.Bytes(), 0o600)
}
