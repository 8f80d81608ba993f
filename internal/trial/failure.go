package trial

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
)

// Failure says where a trial did not go as it expects, and how.
type Failure struct {
	File     string   `json:"file"`
	Line     int      `json:"line"`
	Step     int      `json:"step"`
	Expected string   `json:"expected"`
	Seen     []string `json:"seen"`

	pattern  *pattern           // nil if an action failed
	suspects map[int]*happening // what each line of Seen tells of
}

func (f *Failure) Error() string {
	return fmt.Sprintf("%s:%d: expected %s", f.File, f.Line, f.Expected)
}

func (r *run) failure(s *step, p *pattern, expected string, seen ...string) *Failure {
	f := &Failure{File: r.trial.File, Line: s.line, Step: s.number, Expected: expected, Seen: seen, pattern: p, suspects: map[int]*happening{}}
	if p != nil {
		f.Line = p.line
	}
	return f
}

func (r *run) blame(f *Failure, h *happening, remark string) {
	who := ""
	if len(r.cast) > 1 && h.handset != "" {
		who = " (" + h.handset + ")"
	}
	f.Seen = append(f.Seen, fmt.Sprintf("at %.2f s%s, %s%s", r.seconds(h.TimeChips), who, h.summary(), remark))
	f.suspects[len(f.Seen)-1] = h
}

// summary is one line, such as "MS > BSC Registration (power-up)".
func (h *happening) summary() string {
	if h.Message != nil {
		return fmt.Sprintf("%s > %s %s", h.Node, h.Message.To, h.Text)
	}
	if kind := h.names[anEvent]; kind != "" && h.Kind != handset.Observed && !strings.HasPrefix(h.Text, kind) {
		return kind + ": " + h.words()
	}
	return h.words()
}

func (h *happening) words() string {
	if strings.Contains(h.Text, h.Reason) {
		return h.Text
	}
	return h.Text + ": " + h.Reason
}

func (r *run) refused(s *step, err error) error {
	if _, ok := errors.AsType[refusal](err); !ok {
		return err
	}
	return r.failure(s, nil, "to carry out the step: "+s.describe(r.cast), err.Error())
}

func (r *run) forbid(s *step, never []*pattern, h *happening) error {
	for _, p := range never {
		if p.matches(h, r.cast) {
			f := r.failure(s, p, "no "+p.describe(r.cast))
			r.blame(f, h, "")
			return f
		}
	}
	return nil
}

func (r *run) contradicted(s *step, p *pattern, question string, yes bool) error {
	if yes {
		return r.failure(s, p, "no "+p.describe(r.cast), fmt.Sprintf("the operator answered yes to: %s", question))
	}
	return r.failure(s, p, p.describe(r.cast), fmt.Sprintf("the operator answered no to: %s", question))
}

// How many happenings a failure tells of.
const maxSuspects = 3

// missed tells of the nearest things to a rung that did not come, or else of what came in its place.
func (w *watch) missed(c *climb, limit string) error {
	p := c.rungs[0]
	f := w.failure(w.step, p, p.describe(w.cast)+", "+limit)
	type miss struct {
		*happening
		faults []string
	}
	var misses []miss
	for i, h := range w.happenings {
		if p.isAbout(h) && (i >= w.from || p.matches(h, w.cast)) {
			misses = append(misses, miss{h, append(p.differences(h, w.cast), w.untimely(c, i)...)})
		}
	}
	slices.SortStableFunc(misses, func(a, b miss) int { return len(a.faults) - len(b.faults) })
	for _, m := range misses[:min(len(misses), maxSuspects)] {
		if len(m.faults) == len(misses[0].faults) {
			w.blame(f, m.happening, " — but "+strings.Join(m.faults, "; "))
		}
	}
	if slices.ContainsFunc(misses, func(m miss) bool { return slices.Index(w.happenings, m.happening) >= w.from }) {
		return f
	}
	f.Seen = append(f.Seen, "no "+p.noun()+" came in this step")
	for _, h := range w.instead(p, c.first) {
		w.blame(f, h, "")
	}
	return f
}

func (w *watch) untimely(c *climb, index int) []string {
	switch {
	case index < w.from:
		return []string{"that was before this step"}
	case index == c.first-1:
		return []string{fmt.Sprintf("that one met line %d", c.last.line)}
	case index < c.first:
		return []string{fmt.Sprintf("that was before line %d was met", c.last.line)}
	case index >= w.next:
		return []string{"that was too late"}
	}
	return nil
}

// instead returns the first warnings and denials from a place in the record on or, with none, the first of what else came.
func (w *watch) instead(p *pattern, first int) []*happening {
	var warnings, others []*happening
	for _, h := range w.happenings[first:] {
		switch {
		case h.Kind == stepBegan || h.Level == event.Detail || !p.concerns(h):
		case h.Level == event.Warning || h.Kind == event.Denied:
			warnings = append(warnings, h)
		default:
			others = append(others, h)
		}
	}
	if len(warnings) > 0 {
		others = warnings
	}
	return others[:min(len(others), maxSuspects)]
}

// differences says how a happening that the pattern is about fails to match it.
func (p *pattern) differences(h *happening, c cast) (faults []string) {
	if !p.concerns(h) {
		faults = append(faults, "it was for "+h.handset)
	}
	if !p.routes(h) && p.on != "" {
		faults = append(faults, "it went on the "+h.Message.Protocol+" channel")
	} else if !p.routes(h) {
		faults = append(faults, fmt.Sprintf("it went from %s to %s", h.Node, h.Message.To))
	}
	for _, k := range p.conditions {
		var values []string
		for _, f := range h.fields {
			if f.name == k.field {
				values = append(values, f.String())
			}
		}
		if !k.holds(h, c) {
			faults = append(faults, k.field+" was "+cmp.Or(strings.Join(values, " and "), "absent"))
		}
	}
	return faults
}
