package bench

import (
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/bench/internal/curve"
	"github.com/cdma1x/cdma1x/bench/internal/kernel"
	"github.com/cdma1x/cdma1x/bench/internal/load"
)

type verdict string

const (
	met        verdict = "met"
	missed     verdict = "missed"
	notRun     verdict = "not run"
	needsPeers verdict = "needs peers"
	tooShort   verdict = "too short"
)

func metIf(good bool) verdict {
	if good {
		return met
	}
	return missed
}

// outcome is one of the project's targets, beside what was measured.
type outcome struct {
	Name     string  `json:"name"`
	Target   string  `json:"target"`
	Measured string  `json:"measured"`
	Verdict  verdict `json:"verdict"`
}

// judgeOf judges the results of one kind by their names.
func judgeOf[R any](results []R, nameOf func(R) string) func(name, target string, judge func(R) (string, verdict)) outcome {
	return func(name, target string, judge func(R) (string, verdict)) outcome {
		o := outcome{Name: name, Target: target, Verdict: notRun}
		if n := slices.IndexFunc(results, func(r R) bool { return nameOf(r) == name }); n >= 0 {
			o.Measured, o.Verdict = judge(results[n])
		}
		return o
	}
}

func (r *results) judge() []outcome {
	kernels := judgeOf(r.Kernels, func(k kernel.Result) string { return k.Name })
	loads := judgeOf(r.Loads, func(l load.Result) string { return l.Name })
	held := judgeOf(r.Held, func(h load.Held) string { return h.Name })
	curves := judgeOf(r.Curves, func(c curve.Curve) string { return c.Name })
	cases := judgeOf(r.Cases, func(c curve.Case) string { return c.Name })
	const (
		viterbi = "25 times libfec, with no more frame errors"
		memory  = "under 150 MB; no allocation"
	)
	filters := []string{"volk", "liquid-dsp", "liquid-dsp-fft"}
	return []outcome{
		kernels("kernels/viterbi-half", viterbi, r.beats(25, "libfec")),
		kernels("kernels/viterbi-third", viterbi, r.beats(25, "libfec")),
		kernels("kernels/fir", "2 times the best of liquid-dsp and VOLK", r.beats(2, filters...)),
		kernels("kernels/interpolate", "8 times the best of liquid-dsp and VOLK", r.beats(8, filters...)),
		kernels("kernels/multiply", "level with VOLK", r.beats(1, "volk")),
		kernels("kernels/dot", "level with VOLK", r.beats(1, "volk")),
		loads("capacity/decode", "10 times real time", func(l load.Result) (string, verdict) {
			return fmt.Sprintf("%.1f times", 1/l.CoreShare), metIf(l.CoreShare <= 0.1 && l.Decoded == l.Sent)
		}),
		loads("capacity/cell/rc1/speech", "61 calls in half a core", inHalfACore),
		loads("capacity/cell/rc3/speech", "61 calls in half a core", inHalfACore),
		loads("capacity/cell/rc1/speech", memory, smallAndSteady),
		loads("capacity/cell/rc3/speech", memory, smallAndSteady),
		held("capacity/held/rc1/50", "50 calls with 2% frame errors", holds),
		held("capacity/held/rc3/45", "45 calls with 2% frame errors", holds),
		curves("sensitivity/access/white", "10% of probes lost at 4.0 dB", reachesGoalAt(4)),
		curves("sensitivity/rc1/white", "1% frame errors at 4.0 dB", reachesGoalAt(4)),
		curves("sensitivity/rc3/white", "1% frame errors at 4.3 dB", reachesGoalAt(4.3)),
		cases("sensitivity/access/four-probes", "all decoded", func(c curve.Case) (string, verdict) {
			return fmt.Sprintf("%d of %d", c.Sent-c.Lost, c.Sent), metIf(c.Lost+c.False == 0)
		}),
		cases("sensitivity/access/noise", "no false message in 600 s", func(c curve.Case) (string, verdict) {
			measured := fmt.Sprintf("%d in %.0f s", c.False, c.Seconds)
			if c.False == 0 && c.Seconds < 600 {
				return measured, tooShort
			}
			return measured, metIf(c.False == 0)
		}),
	}
}

// beats compares the instruction set in use with the fastest of some peers.
func (r *results) beats(times float64, peers ...string) func(kernel.Result) (string, verdict) {
	return func(k kernel.Result) (string, verdict) {
		ours, _ := k.Find(r.Machine.ISA)
		peer, found := k.Find(peers...)
		if !found {
			return "", needsPeers
		}
		ratio := peer.Nanoseconds / ours.Nanoseconds
		measured := fmt.Sprintf("%.2f times %s", ratio, peer.Name)
		if ours.Frames > 0 {
			measured += fmt.Sprintf("; %d errors against %d", ours.FrameErrors, peer.FrameErrors)
		}
		return measured, metIf(ratio >= times && ours.FrameErrors <= peer.FrameErrors)
	}
}

// A receiver that lost its calls would be cheap.
func inHalfACore(l load.Result) (string, verdict) {
	return percent(l.CoreShare), metIf(l.CoreShare <= 0.5 && float64(l.Decoded) >= 0.98*float64(l.Sent))
}

func smallAndSteady(l load.Result) (string, verdict) {
	m := l.Memory
	return fmt.Sprintf("%.0f MB; %.3g a frame", m.HeapMB, m.AllocationsPerFrame), metIf(m.HeapMB < 150 && m.AllocationsPerFrame == 0)
}

func holds(h load.Held) (string, verdict) {
	rate := float64(max(h.ReverseErrors, h.ForwardErrors)) / float64(h.Frames)
	return percent(rate), metIf(rate <= 0.02)
}

func reachesGoalAt(ebN0dB float64) func(curve.Curve) (string, verdict) {
	return func(c curve.Curve) (string, verdict) {
		for _, p := range c.Receiver {
			if p.EbN0dB == ebN0dB {
				return fmt.Sprintf("%s of %d", percent(p.ErrorRate()), p.Sent), metIf(p.ErrorRate() <= c.Goal)
			}
		}
		return "", notRun
	}
}
