package trial

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/story"
)

// Result is how a trial went. Its JSON is a line of `cdma1x trial --json`.
// One that did not pass has a Failure, or Skipped, or Error.
type Result struct {
	Name       string   `json:"name"`
	Passed     bool     `json:"passed"`
	Title      string   `json:"title,omitempty"`
	Seed       *uint64  `json:"seed,omitempty"` // nil on a running cell
	AirSeconds float64  `json:"air_time_s"`
	Failure    *Failure `json:"failure,omitempty"`
	Skipped    string   `json:"skipped,omitempty"` // why the cell or the handset does not suit it
	Error      string   `json:"error,omitempty"`   // why it could not be run to its end

	trial   *Trial
	record  *record // nil if it never began
	elapsed time.Duration
}

// unsuited is why a trial is skipped.
type unsuited struct{ error }

// measure gives perform a result to fill in, and completes it.
func (t *Trial) measure(ctx context.Context, perform func(*Result) error) *Result {
	result, began := &Result{Name: t.Name, Title: t.Title, trial: t}, time.Now()
	err := perform(result)
	if _, skipped := err.(unsuited); skipped { //nolint:errorlint // joined with any other error, it is that
		result.Skipped = err.Error()
	} else if err != nil && ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		result.Error = strings.ReplaceAll(err.Error(), ctx.Err().Error(), "interrupted")
	} else if err != nil {
		result.Error = err.Error()
	}
	result.Passed, result.elapsed = err == nil && result.Failure == nil, time.Since(began)
	return result
}

// Verdict is "passed", "failed", "skipped" or "error".
func (r *Result) Verdict() string {
	switch {
	case r.Passed:
		return "passed"
	case r.Failure != nil:
		return "failed"
	case r.Skipped != "":
		return "skipped"
	default:
		return "error"
	}
}

// Explanation says why the trial did not pass, in lines that are safe for a terminal.
func (r *Result) Explanation() (lines []string) {
	if f := r.Failure; f != nil {
		lines = append(lines,
			fmt.Sprintf("%s:%d, in step %d: %s", f.File, f.Line, f.Step, strings.TrimSpace(r.trial.lines[f.Line-1])), "expected: "+f.Expected)
		for _, seen := range f.Seen {
			lines = append(lines, "seen:     "+seen)
		}
	}
	for line := range strings.Lines(r.Skipped + r.Error) {
		lines = append(lines, strings.TrimSuffix(line, "\n"))
	}
	for i, line := range lines {
		lines[i] = story.Printable(line)
	}
	return lines
}

// Events returns what happened during the trial, with the start of each step.
func (r *Result) Events() (events []event.Event) {
	if r.record != nil {
		for _, h := range r.record.happenings {
			events = append(events, h.Event)
		}
	}
	return events
}

// Tally counts the verdicts, as in "30 passed, 1 failed".
func Tally(results []*Result) string {
	counts := tally(results)
	parts := []string{fmt.Sprint(counts["passed"], " passed")}
	for _, verdict := range [][2]string{{"failed", "failed"}, {"skipped", "skipped"}, {"error", "not completed"}} {
		if count := counts[verdict[0]]; count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", verdict[1]))
		}
	}
	return strings.Join(parts, ", ")
}

func tally(results []*Result) map[string]int {
	counts := map[string]int{}
	for _, r := range results {
		counts[r.Verdict()]++
	}
	return counts
}
