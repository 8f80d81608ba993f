package trial

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// usualLimit is how long an expectation waits after the one before it, if the file does not say.
const usualLimit config.Seconds = 15

// stage is where a trial runs. It adds to the run's record only within its methods.
type stage interface {
	now() systime.Chips
	// advance lets a little time pass.
	advance(context.Context) error
	// act starts a step's action, and returns how much longer than the file says its effects may take.
	act(context.Context, *step) (time.Duration, error)
	// witness returns who to ask what a handset showed, or nil if the record has that.
	witness() *Operator
}

// refusal is an action that could not be started, which fails the trial.
type refusal struct{ error }

// run is one trial on one stage.
type run struct {
	*record
	trial *Trial
	stage stage
	next  int // the first happening that no step has looked at
}

// climb is how far one ladder of a step has come.
type climb struct {
	rungs []*pattern // those still to come
	since systime.Chips
	first int // the first happening that can meet the next rung
	last  *pattern
}

// play returns a *Failure if the trial did not go as it expects.
func (r *run) play(ctx context.Context) error {
	for _, s := range r.trial.steps {
		if err := r.playStep(ctx, s); err != nil {
			return err
		}
	}
	last := r.trial.steps[len(r.trial.steps)-1]
	for _, h := range r.happenings[r.next:] {
		if err := r.forbid(last, r.trial.never, h); err != nil {
			return err
		}
	}
	return r.interview(ctx, last, nil, r.trial.never)
}

func (r *run) playStep(ctx context.Context, s *step) error {
	from := r.next
	if s.Do != "" {
		from = len(r.happenings) // what came before an action is not its effect
	}
	r.note(r.stage.now(), stepBegan, event.Info, "", fmt.Sprintf("Step %d: %s", s.number, s.describe(r.cast)))
	var grace time.Duration
	if s.Do != "" {
		var err error
		if grace, err = r.stage.act(ctx, s); err != nil {
			return r.refused(s, err)
		}
	}
	w := watch{run: r, step: s, from: from, began: r.stage.now() + systime.FromDuration(grace), settled: r.stage.now()}
	for _, rungs := range s.ladders {
		if r.stage.witness() != nil {
			rungs = slices.DeleteFunc(slices.Clone(rungs), func(p *pattern) bool { return p.subject == anObservation })
		}
		w.climbs = append(w.climbs, &climb{rungs: rungs, since: w.began, first: from})
	}
	if err := w.follow(ctx); err != nil {
		return err
	}
	return r.interview(ctx, s, slices.Concat(s.ladders...), s.never)
}

// watch is a step that is waiting for its expectations.
type watch struct {
	*run
	step    *step
	from    int
	began   systime.Chips
	settled systime.Chips // when the latest expectation was met
	climbs  []*climb
}

func (w *watch) follow(ctx context.Context) error {
	for {
		for ; w.next < len(w.happenings); w.next++ {
			if over, err := w.isOver(systime.Chips(w.happenings[w.next].TimeChips)); over {
				return err
			}
			if err := w.take(w.happenings[w.next]); err != nil {
				return err
			}
		}
		if over, err := w.isOver(w.stage.now()); over {
			return err
		}
		if len(w.happenings) > maxHappenings {
			return fmt.Errorf("the trial has seen more than its limit of %d events", maxHappenings)
		}
		if err := errors.Join(ctx.Err(), w.stage.advance(ctx)); err != nil {
			return err
		}
	}
}

func (w *watch) isOver(at systime.Chips) (bool, error) {
	waiting := false
	for _, c := range w.climbs {
		if len(c.rungs) == 0 {
			continue
		}
		if deadline, limit := w.deadline(c); at > deadline {
			return true, w.missed(c, limit)
		}
		waiting = true
	}
	return !waiting && (w.step.Wait == 0 || at > w.settled+chipsOf(w.step.Wait)), nil
}

func chipsOf(s config.Seconds) systime.Chips { return systime.FromDuration(s.Duration()) }

// deadline returns when a ladder's next rung is too late, and that limit in words.
func (w *watch) deadline(c *climb) (systime.Chips, string) {
	own, whole := c.rungs[0].within, w.step.Within
	if own == 0 && whole == 0 {
		own = usualLimit + w.step.Duration
	}
	if own == 0 || whole != 0 && w.began+chipsOf(whole) < c.since+chipsOf(own) {
		return w.began + chipsOf(whole), fmt.Sprintf("within %g s of the step's start", whole)
	}
	if c.last == nil {
		return c.since + chipsOf(own), fmt.Sprintf("within %g s of the step's start", own)
	}
	return c.since + chipsOf(own), fmt.Sprintf("within %g s of line %d", own, c.last.line)
}

func (w *watch) take(h *happening) error {
	for _, never := range [][]*pattern{w.trial.never, w.step.never} {
		if err := w.forbid(w.step, never, h); err != nil {
			return err
		}
	}
	for _, c := range w.climbs {
		if len(c.rungs) > 0 && w.next >= c.first && c.rungs[0].matches(h, w.cast) {
			w.met[c.rungs[0]], w.settled = h, systime.Chips(h.TimeChips)
			*c = climb{rungs: c.rungs[1:], since: w.settled, first: w.next + 1, last: c.rungs[0]}
		}
	}
	return nil
}

// interview asks the operator, if there is one, what only the handset's user can know.
func (r *run) interview(ctx context.Context, s *step, expected, forbidden []*pattern) error {
	operator := r.stage.witness()
	for i, p := range slices.Concat(expected, forbidden) {
		if operator == nil || p.subject != anObservation {
			continue
		}
		question, wanted := p.question(r.cast), i < len(expected)
		yes, err := operator.ask(ctx, question)
		switch {
		case err != nil:
			return err
		case yes != wanted:
			return r.contradicted(s, p, question, yes)
		case wanted:
			r.met[p] = nil
		}
	}
	return nil
}

// conclude plays a trial, and fills in its result.
func (r *run) conclude(ctx context.Context, result *Result) error {
	r.start, r.met, result.record = r.stage.now(), map[*pattern]*happening{}, r.record
	err := r.play(ctx)
	result.AirSeconds = math.Round(100*r.seconds(int64(r.stage.now()))) / 100
	if failure, ok := errors.AsType[*Failure](err); ok {
		result.Failure, err = failure, nil
	}
	return err
}
