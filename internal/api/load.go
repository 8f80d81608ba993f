package api

import (
	"context"
	"fmt"
	"iter"
	"net/http"
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
)

const (
	// maxInHand is how many requests may be served at once, and how many may have work on the signalling loop.
	maxInHand = 256
	// After costly work its turn rests so many times as long, up to a limit.
	restFactor, maxRest = 3, time.Second / 2
)

func (s *Server) shed(limit int, what string) error {
	s.metrics.shed.Inc()
	return failure{http.StatusTooManyRequests, fmt.Sprintf("%d %s, which is the limit: try again", limit, what)}
}

// admit refuses at once a request that would only join a long queue.
func (s *Server) admit(r route) http.Handler {
	if r.isStream {
		return r
	}
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if s.requests.Add(1) > maxInHand {
			s.requests.Add(-1)
			writeError(w, s.shed(maxInHand, "requests are in hand"))
			return
		}
		defer s.requests.Add(-1)
		r.ServeHTTP(w, request)
	})
}

// turn is a lock that a request gives up waiting for when its client leaves.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(ctx context.Context) bool {
	select {
	case t <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (t turn) release() { <-t }

func inTurn[T any](ctx context.Context, t turn, work func() (T, error)) (nothing T, _ error) {
	if !t.take(ctx) {
		return nothing, errStopped
	}
	defer t.release()
	return work()
}

// sparingly is inTurn with a rest afterwards, so that clients, however many,
// take only a part of one core from the radio.
func sparingly[T any](ctx context.Context, t turn, work func() (T, error)) (nothing T, _ error) {
	if !t.take(ctx) {
		return nothing, errStopped
	}
	began := time.Now()
	defer func() { time.AfterFunc(min(restFactor*time.Since(began), maxRest), t.release) }()
	return work()
}

// onLoop runs work as a task of the signalling loop. Work that has begun goes on if its client leaves.
// One request enters at each turn of the loop, so that a crowd of them cannot hold up the next frame.
func onLoop[T any](ctx context.Context, s *Server, work func(*task.Task) (T, error)) (nothing T, _ error) {
	if !s.entering.take(ctx) {
		return nothing, errStopped
	}
	if s.tasks.Load() >= maxInHand {
		s.entering.release()
		return nothing, s.shed(maxInHand, "requests are in hand")
	}
	s.tasks.Add(1)
	type outcome struct {
		value T
		err   error
	}
	done, loop := make(chan outcome, 1), s.backend.Loop
	loop.Post(func() {
		s.entering.release()
		loop.Go(func(t *task.Task) {
			defer s.tasks.Add(-1)
			value, err := work(t)
			done <- outcome{value, err}
		})
	})
	select {
	case got := <-done:
		return got.value, got.err
	case <-ctx.Done():
		return nothing, errStopped
	}
}

// waitSteps cuts a wait into one step or more, so that it ends soon after its client has left.
func waitSteps(ctx context.Context, wait time.Duration) iter.Seq[time.Duration] {
	const step = 5 * time.Second
	return func(yield func(time.Duration) bool) {
		for left := wait; yield(min(left, step)) && left > step && ctx.Err() == nil; {
			left -= step
		}
	}
}
