// Package bench measures this machine: the kernels on each instruction set, the
// cell's capacity, and the receivers' sensitivity. Every signal is simulated.
//
// With the build tag "peers", which needs cgo and their libraries, the kernels
// run beside libfec, libosmocore, VOLK, liquid-dsp, FFTW, gonum and go-dsp.
package bench

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"

	"github.com/cdma1x/cdma1x/bench/internal/curve"
	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/bench/internal/kernel"
	"github.com/cdma1x/cdma1x/bench/internal/load"
)

// Options say what to measure.
type Options struct {
	// Names are measurements, or the starts of their paths, such as "kernels" or
	// "sensitivity/rc1". None means all.
	Names []string
	// Thorough takes more samples, and adds the measurements that a quick run leaves out.
	Thorough bool
	// Progress, if set, is called as each measurement starts, never twice at once.
	Progress func(name string, started, total int)
}

// Report is what a run measured.
type Report struct{ results results }

type results struct {
	Machine  machine         `json:"machine"`
	Thorough bool            `json:"thorough"`
	Kernels  []kernel.Result `json:"kernels"`
	Loads    []load.Result   `json:"loads"`
	Held     []load.Held     `json:"held"`
	Curves   []curve.Curve   `json:"curves"`
	Cases    []curve.Case    `json:"cases"`
	Targets  []outcome       `json:"targets"`
}

// MarshalJSON implements json.Marshaler.
func (r *Report) MarshalJSON() ([]byte, error) { return json.Marshal(r.results) }

// stage is the chosen jobs of one kind.
type stage struct {
	names []string
	run   func(ctx context.Context, begin func(name string)) error
}

func newStage[R any](o Options, jobs []job.Job[R], workers int, results *[]R) stage {
	var s stage
	jobs = slices.DeleteFunc(jobs, func(j job.Job[R]) bool {
		under := len(o.Names) == 0 || slices.ContainsFunc(o.Names, func(path string) bool { return job.Under(j.Name, path) })
		return !under || j.Extra && !o.Thorough && !slices.Contains(o.Names, j.Name)
	})
	for _, j := range jobs {
		s.names = append(s.names, j.Name)
	}
	s.run = func(ctx context.Context, begin func(string)) (err error) {
		*results, err = job.All(ctx, jobs, job.Effort{Thorough: o.Thorough}, workers, begin)
		return err
	}
	return s
}

// stages runs what is timed on one core, and the rest on all.
func (o Options) stages(r *results) []stage {
	cores := runtime.GOMAXPROCS(0)
	return []stage{
		newStage(o, kernel.Jobs(), 1, &r.Kernels),
		newStage(o, load.Jobs(), 1, &r.Loads),
		newStage(o, load.HeldJobs(), cores, &r.Held),
		newStage(o, curve.Jobs(), cores, &r.Curves),
		newStage(o, curve.CaseJobs(), cores, &r.Cases),
	}
}

func (o Options) chosen() (names []string) {
	for _, s := range o.stages(new(results)) {
		names = append(names, s.names...)
	}
	return names
}

// List returns the measurements that Run would make, or an error for a name that chooses none.
func (o Options) List() ([]string, error) {
	chosen := o.chosen()
	for _, path := range o.Names {
		under := func(name string) bool { return job.Under(name, path) }
		switch {
		case slices.ContainsFunc(chosen, under):
		case slices.ContainsFunc(Options{Thorough: true}.chosen(), under):
			return nil, fmt.Errorf("only a thorough run measures %q", path)
		default:
			return nil, fmt.Errorf("nothing is named %q (valid: kernels, capacity, sensitivity, or a path under one)", path)
		}
	}
	return chosen, nil
}

// Run makes the measurements. It switches the instruction set of the whole process
// as it goes. It fails if a peer's output differs from ours, but not for a missed target.
func Run(ctx context.Context, o Options) (*Report, error) {
	names, err := o.List()
	if err != nil {
		return nil, err
	}
	r, started := results{Machine: thisMachine(), Thorough: o.Thorough}, 0
	for _, s := range o.stages(&r) {
		if err := s.run(ctx, func(name string) {
			if started++; o.Progress != nil {
				o.Progress(name, started, len(names))
			}
		}); err != nil {
			return nil, err
		}
	}
	r.Targets = r.judge()
	return &Report{r}, nil
}
