package channel

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

const (
	rays = 32

	// The gain is computed at knots and joined by straight lines, which at this
	// many to a cycle of the greatest Doppler shift errs by less than -60 dB.
	knotsPerCycle  = 64
	maxKnotSpacing = 1 << 16
)

// fading is Clarke's model: rays of equal strength and random phase from all
// around. Each comes from a random angle within a sector of its own, so that
// their Doppler shifts differ, within a path and between paths. The power then
// averages 1 over time in every run, and paths are uncorrelated.
type fading struct {
	spacing     int64 // samples between knots
	phase, step [rays]float64
	turn        [rays]complex128 // the rotation by step, which is radians a knot

	knot     int64            // the segment in hand starts here
	from, to complex128       // the gain at its ends
	ray      [rays]complex128 // the parts of to
}

func newFading(dopplerCyclesPerSample float64, random *rand.Rand) *fading {
	f := &fading{spacing: int64(max(1, min(1/(knotsPerCycle*dopplerCyclesPerSample), maxKnotSpacing)))}
	for i := range rays {
		angle := math.Pi * (float64(i) + 0.25 + random.Float64()/2) / rays
		f.step[i] = 2 * math.Pi * dopplerCyclesPerSample * float64(f.spacing) * math.Cos(angle)
		f.turn[i] = cmplx.Rect(1, f.step[i])
		f.phase[i] = 2 * math.Pi * random.Float64()
	}
	f.jump(0)
	return f
}

// segment returns the gain at a sample, and its slope over the next n samples.
func (f *fading) segment(sample int64) (gain, slope complex64, n int) {
	switch knot := sample / f.spacing; knot {
	case f.knot:
	case f.knot + 1:
		f.advance()
	default:
		f.jump(knot)
	}
	offset := sample - f.knot*f.spacing
	perSample := (f.to - f.from) * complex(1/float64(f.spacing), 0)
	return complex64(f.from + perSample*complex(float64(offset), 0)), complex64(perSample), int(f.spacing - offset)
}

func (f *fading) advance() {
	var sum complex128
	for i := range f.ray {
		f.ray[i] *= f.turn[i]
		sum += f.ray[i]
	}
	f.knot, f.from, f.to = f.knot+1, f.to, sum
}

func (f *fading) jump(knot int64) {
	f.knot, f.to = knot-1, 0
	for i := range f.ray {
		f.ray[i] = cmplx.Rect(1/math.Sqrt(rays), f.phase[i]+f.step[i]*float64(knot))
		f.to += f.ray[i]
	}
	f.advance()
}
