package bench

import (
	"testing"

	"github.com/cdma1x/cdma1x/bench/internal/curve"
	"github.com/cdma1x/cdma1x/bench/internal/kernel"
	"github.com/cdma1x/cdma1x/bench/internal/load"
)

func TestEachTargetCanBeMissed(t *testing.T) {
	race := func(name string, timings ...kernel.Timing) results {
		ours := kernel.Timing{Name: "avx2", Nanoseconds: 1, FrameErrors: 5}
		return results{Kernels: []kernel.Result{{Name: "kernels/" + name, Timings: append(timings, ours)}}}
	}
	peer := func(name string, ns float64, errors int) kernel.Timing {
		return kernel.Timing{Name: name, Nanoseconds: ns, FrameErrors: errors}
	}
	cell := func(share float64, decoded int, memory load.Memory) results {
		return results{Loads: []load.Result{{Name: "capacity/cell/rc1/speech", CoreShare: share, Sent: 100, Decoded: decoded, Memory: &memory}}}
	}
	noise := func(seconds float64, messages int) results {
		return results{Cases: []curve.Case{{Name: "sensitivity/access/noise", Seconds: seconds, False: messages}}}
	}
	for name, c := range map[string]struct {
		results
		want verdict
	}{
		"fast enough":       {race("viterbi-half", peer("libfec", 25, 5)), met},
		"too slow":          {race("viterbi-half", peer("libfec", 24.9, 5)), missed},
		"more errors":       {race("viterbi-half", peer("libfec", 30, 4)), missed},
		"no peer":           {race("fir"), needsPeers},
		"the best peer":     {race("fir", peer("volk", 9, 5), peer("liquid-dsp-fft", 1.9, 5)), missed},
		"a good cell":       {cell(0.5, 100, load.Memory{HeapMB: 149}), met},
		"a slow cell":       {cell(0.51, 100, load.Memory{}), missed},
		"a deaf cell":       {cell(0.1, 50, load.Memory{}), missed},
		"a large cell":      {cell(0.1, 100, load.Memory{HeapMB: 150}), missed},
		"an allocation":     {cell(0.1, 100, load.Memory{AllocationsPerFrame: 0.03}), missed},
		"slow decoding":     {results{Loads: []load.Result{{Name: "capacity/decode", CoreShare: 0.11}}}, missed},
		"calls not held":    {results{Held: []load.Held{{Name: "capacity/held/rc3/45", Frames: 100, ReverseErrors: 3}}}, missed},
		"frames lost":       {results{Curves: []curve.Curve{{Name: "sensitivity/rc3/white", Goal: 0.01, Receiver: curve.Points{{EbN0dB: 4.3, Sent: 100, Errors: 2}}}}}, missed},
		"a probe lost":      {results{Cases: []curve.Case{{Name: "sensitivity/access/four-probes", Sent: 1e4, Lost: 1}}}, missed},
		"ten quiet minutes": {noise(600, 0), met},
		"ten seconds":       {noise(10, 0), tooShort},
		"a false message":   {noise(10, 1), missed},
	} {
		c.Machine.ISA = "avx2"
		worst := notRun
		for _, o := range c.judge() {
			if o.Verdict != notRun && (worst == notRun || worst == met) {
				worst = o.Verdict
			}
		}
		if worst != c.want {
			t.Errorf("%s: %s, want %s", name, worst, c.want)
		}
	}
}
