package kernel

import (
	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/workload"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/resample"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// length keeps every vector in the first-level cache.
const length = 1024

// vectors are the buffers that all entrants share, so that none is better aligned.
type vectors struct {
	x, y, out []complex64
	taps      []float32 // the standard's 48
}

func newVectors() vectors {
	v := vectors{make([]complex64, length), make([]complex64, length), make([]complex64, length), pulse.Taps()}
	channel.NewNoise(1).Add(v.x, 1)
	channel.NewNoise(2).Add(v.y, 1)
	return v
}

func vectorJobs() []job.Job[Result] {

	compared := func(name string, prepare func(v vectors) func(), rivals func(*peers, vectors) []entrant) job.Job[Result] {
		return newJob(name, func(p *peers, _ job.Effort) contest {
			v := newVectors()
			return contest{"sample", length, append(ours(prepare(v)), rivals(p, v)...), sameOutput(v.out)}
		})
	}
	alone := func(name, unit string, count int, prepare func(v vectors) func()) job.Job[Result] {
		return newJob(name, func(*peers, job.Effort) contest {
			return contest{unit: unit, count: count, entrants: ours(prepare(newVectors()))}
		})
	}
	return []job.Job[Result]{
		compared("fir", func(v vectors) func() {
			fir := vec.NewFIR(v.taps)
			return func() { fir.Filter(v.out, v.x) }
		}, (*peers).fir),
		compared("interpolate", func(v vectors) func() {
			interpolator := vec.NewInterpolator(v.taps)
			return func() { interpolator.Interpolate(v.out, v.x[:length/4]) }
		}, (*peers).interpolate),
		compared("multiply", func(v vectors) func() { return func() { vec.Mul(v.out, v.x, v.y) } }, (*peers).multiply),
		compared("dot", func(v vectors) func() { return func() { v.out[0] = vec.Dot(v.x, v.y) } }, (*peers).dot),
		alone("energy", "sample", length, func(v vectors) func() { return func() { vec.Energy(v.x) } }),
		alone("add-scaled", "sample", length, func(v vectors) func() { return func() { vec.AddScaled(v.out, v.x, 1i) } }),
		alone("rotate", "sample", length, func(v vectors) func() {
			rotator := vec.NewRotator(0.01)
			return func() { rotator.Rotate(v.out, v.x) }
		}),
		alone("rotate-add", "sample", length, func(v vectors) func() {
			rotator := vec.NewRotator(0.01)
			return func() { rotator.Add(v.out, v.x, 1, 1e-4) }
		}),
		alone("to-int16", "sample", length, func(v vectors) func() {
			words := make([]int16, 2*length)
			return func() { vec.ToInt16(words, v.x, 1000) }
		}),
		alone("from-int16", "sample", length, func(v vectors) func() {
			words := make([]int16, 2*length)
			return func() { vec.FromInt16(v.out, words, 0.001) }
		}),
		alone("hadamard", "transform", 2*length/64, func(v vectors) func() {
			return func() { vec.Hadamard64(vec.Floats(v.out), vec.Floats(v.x)) }
		}),
		alone("noise", "sample", length, func(v vectors) func() {
			noise := channel.NewNoise(1)
			return func() { noise.Add(v.out, 1) }
		}),
		newJob("resample", func(p *peers, _ job.Effort) contest {
			v := newVectors()
			resampler, err := resample.New(resample.Config{InputRate: 5e6, OutputRate: float64(systime.SampleRate), PassbandHz: 750e3})
			if p.err = err; err != nil {
				return contest{}
			}
			return contest{unit: "sample", count: length, entrants: ours(func() { v.out = resampler.Process(v.out[:0], v.x) })}
		}),
	}
}

func receiverJobs() (jobs []job.Job[Result]) {
	for _, k := range workload.Kernels() {
		jobs = append(jobs, newJob(k.Name, func(p *peers, _ job.Effort) contest {
			c := contest{unit: k.Unit, count: k.Count, entrants: ours(k.Run)}
			if k.Name == "fft" {
				c.entrants, c.check = append(c.entrants, p.fft(k.Out, k.In)...), sameOutput(k.Out)
			}
			return c
		}))
	}
	return jobs
}
