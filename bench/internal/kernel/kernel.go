// Package kernel times the inner loops on each instruction set, and with the
// build tag "peers" other libraries that do the same work.
package kernel

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
	"github.com/cdma1x/cdma1x/sdr/isa"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Result is one kernel.
type Result struct {
	Name    string   `json:"name"`
	Unit    string   `json:"unit"`
	Timings []Timing `json:"timings"`
}

// Timing is one instruction set of ours, or one peer.
type Timing struct {
	Name string `json:"name"`
	Peer bool   `json:"peer"`
	Note string `json:"note,omitempty"`
	// Nanoseconds is for one unit, and the best of Samples.
	Nanoseconds float64   `json:"ns"`
	Samples     []float64 `json:"samples_ns"`
	// A decoder loses FrameErrors of the same noisy Frames.
	Frames      int `json:"frames,omitempty"`
	FrameErrors int `json:"frame_errors,omitempty"`
}

// Find returns the fastest timing with one of the names.
func (r Result) Find(names ...string) (best Timing, found bool) {
	for _, t := range r.Timings {
		if slices.Contains(names, t.Name) && (!found || t.Nanoseconds < best.Nanoseconds) {
			best, found = t, true
		}
	}
	return best, found
}

// entrant is one way to do a kernel's work.
type entrant struct {
	name, note string
	peer       bool
	run        stopwatch.Repeater
	// finish, if set, moves the output to where the kernel's own goes.
	finish func()
	// decode is set for a Viterbi decoder.
	decode decoder
}

// contest is one kernel, and all that can do its work.
type contest struct {
	unit     string
	count    int // units in one run
	entrants []entrant
	// check holds the entrants to the first, and may add to their timings.
	check func([]entrant, []Timing) error
}

// ours enters one function on every instruction set.
func ours(f func()) (entrants []entrant) {
	for _, set := range isa.Available() {
		entrants = append(entrants, entrant{name: set.String(), run: func(times int) {
			defer isa.Use(set)()
			stopwatch.Loop(f)(times)
		}})
	}
	return entrants
}

// Jobs lists the kernels. They change the instruction set of the whole process, so run them alone.
func Jobs() []job.Job[Result] {
	return slices.Concat(viterbiJobs(), vectorJobs(), receiverJobs())
}

func newJob(name string, prepare func(*peers, job.Effort) contest) job.Job[Result] {
	name = "kernels/" + name
	return job.Job[Result]{Name: name, Run: func(ctx context.Context, effort job.Effort) (Result, error) {
		var p peers
		defer p.close()
		c := prepare(&p, effort)
		timings, err := c.hold(ctx, effort)
		return Result{Name: name, Unit: c.unit, Timings: timings}, errors.Join(p.err, err)
	}}
}

func (c contest) hold(ctx context.Context, effort job.Effort) ([]Timing, error) {
	const samples = 10
	timings, runners := make([]Timing, len(c.entrants)), make([]stopwatch.Repeater, len(c.entrants))
	for n, e := range c.entrants {
		timings[n], runners[n] = Timing{Name: e.name, Peer: e.peer, Note: e.note}, e.run
	}
	if c.check != nil {
		if err := c.check(c.entrants, timings); err != nil {
			return nil, err
		}
	}
	for n := 0; n < samples && ctx.Err() == nil; n++ {
		for i, best := range stopwatch.Race(effort.Choose(10, 100), runners...) {
			t := &timings[i]
			t.Samples = append(t.Samples, best/float64(c.count))
			t.Nanoseconds = slices.Min(t.Samples)
		}
	}
	return timings, ctx.Err()
}

// sameOutput checks that all leave the same in out. Each runs twice, so that a filter's past is the same too.
func sameOutput(out []complex64) func([]entrant, []Timing) error {
	const tolerance = 1e-9 // of the power
	return func(entrants []entrant, _ []Timing) error {
		var want []complex64
		for _, e := range entrants {
			clear(out)
			if e.run(2); e.finish != nil {
				e.finish()
			}
			if want == nil {
				want = slices.Clone(out)
			}
			vec.AddScaled(out, want, -1)
			if miss := vec.Energy(out) / vec.Energy(want); !(miss < tolerance) {
				return fmt.Errorf("the output of %s differs from that of %s by %.2g of its power", e.name, entrants[0].name, miss)
			}
		}
		return nil
	}
}
