// Package job names measurements, and runs them.
package job

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
)

// Effort is how long the measurements may take.
type Effort struct{ Thorough bool }

// Choose returns the count that suits the effort.
func (e Effort) Choose(quick, thorough int) int {
	if e.Thorough {
		return thorough
	}
	return quick
}

// Job is one measurement.
type Job[R any] struct {
	Name string // a path, such as capacity/decode
	// Extra jobs are left out of a quick run, unless they are named in full.
	Extra bool
	Run   func(context.Context, Effort) (R, error)
}

// Under reports whether a name is the path, or lies under it.
func Under(name, path string) bool {
	return strings.HasPrefix(name+"/", strings.TrimSuffix(path, "/")+"/")
}

// All runs the jobs on so many goroutines, and returns their results in order.
// It calls begin as each starts, never twice at once.
func All[R any](ctx context.Context, jobs []Job[R], effort Effort, workers int, begin func(name string)) ([]R, error) {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	results := make([]R, len(jobs))
	var taken atomic.Int32
	var telling sync.Mutex
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for n := int(taken.Add(1)) - 1; n < len(jobs) && ctx.Err() == nil; n = int(taken.Add(1)) - 1 {
				telling.Lock()
				begin(jobs[n].Name)
				telling.Unlock()
				var err error
				if results[n], err = jobs[n].Run(ctx, effort); err != nil {
					fail(fmt.Errorf("%s: %w", jobs[n].Name, err))
				}
			}
		})
	}
	group.Wait()
	return results, context.Cause(ctx)
}
