package kernel

import (
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
	"github.com/cdma1x/cdma1x/sdr/isa"
)

// With the build tag "peers", this holds every peer's output to ours.
func TestEveryKernelRunsOnEverySet(t *testing.T) {
	peers := map[string]bool{}
	for _, j := range Jobs() {
		result, err := j.Run(t.Context(), job.Effort{})
		if err != nil {
			t.Errorf("%s: %v", j.Name, err)
		}
		for _, set := range isa.Available() {
			if timing, found := result.Find(set.String()); !found || !(timing.Nanoseconds > 0) {
				t.Errorf("%s on %v: %+v", j.Name, set, timing)
			}
		}
		for _, timing := range result.Timings {
			if timing.Peer {
				peers[timing.Name] = true
			}
			// A K=9 code loses a few frames in a hundred at 2 dB.
			if timing.Frames > 0 && (timing.FrameErrors == 0 || timing.FrameErrors > timing.Frames/10) {
				t.Errorf("%s: %+v", j.Name, timing)
			}
		}
	}
	for _, name := range []string{"libfec", "libosmocore", "volk", "liquid-dsp", "fftw", "gonum", "go-dsp"} {
		if peers[name] != HasPeers {
			t.Errorf("%s ran: %v", name, peers[name])
		}
	}
}

func TestAnEntrantThatDisagreesOrDoesNothingIsRefused(t *testing.T) {
	out := make([]complex64, 1)
	right := entrant{name: "right", run: stopwatch.Loop(func() { out[0] = 1 })}
	for name, f := range map[string]func(){"wrong": func() { out[0] = 1.001 }, "idle": func() {}} {
		err := sameOutput(out)([]entrant{right, right, {name: name, run: stopwatch.Loop(f)}}, nil)
		if err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
