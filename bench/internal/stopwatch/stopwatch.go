// Package stopwatch times work in pieces so short that some run of each escapes
// whatever else the machine is doing, and keeps the best time of each piece.
package stopwatch

import (
	"math"
	"slices"
	"time"
)

// Laps times a piece of work that is done again and again, with the same laps each time.
type Laps struct {
	best  []time.Duration
	next  int
	since time.Time
}

// Rewind returns to the first lap.
func (l *Laps) Rewind() { l.next = 0 }

// Start begins a lap.
func (l *Laps) Start() { l.since = time.Now() }

// Stop ends a lap. It allocates only in the first run.
func (l *Laps) Stop() { l.note(time.Since(l.since)) }

func (l *Laps) note(lap time.Duration) {
	if l.next == len(l.best) {
		l.best = append(l.best, lap)
	}
	l.best[l.next] = min(l.best[l.next], lap)
	l.next++
}

// Total returns the sum of the best times.
func (l *Laps) Total() (total time.Duration) {
	for _, lap := range l.best {
		total += lap
	}
	return total
}

// Longest returns the greatest of the best times.
func (l *Laps) Longest() time.Duration { return slices.Max(l.best) }

// Repeater does its work so many times. A peer in C loops there, so that the call into C costs it nothing.
type Repeater func(times int)

// Loop makes a Repeater of f.
func Loop(f func()) Repeater {
	return func(times int) {
		for range times {
			f()
		}
	}
}

// batch is long against the clock's step, and short against the scheduler's.
const batch = 100 * time.Microsecond

// Race lets the runners take turns for so many rounds, and returns each one's
// best time in nanoseconds for doing its work once.
func Race(rounds int, runners ...Repeater) []float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, len(runners))
	for range rounds + 1 {
		for n, run := range runners {
			times := int(float64(batch)/max(best[n], 1)) + 1
			run(1) // to take the caches back from the runner before
			start := time.Now()
			run(times)
			best[n] = min(best[n], float64(max(time.Since(start), time.Microsecond))/float64(times))
		}
	}
	return best
}
