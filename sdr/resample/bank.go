package resample

import (
	"math"
	"math/big"
	"math/bits"
)

const (
	attenuationDB = 72 // what the Kaiser window is designed for
	tapsMultiple  = 8  // what the vector kernel takes at a time

	// phasesPerSample, for each sample at the lower rate, keeps the error of
	// taking the nearest phase below -64 dB at the edge of the widest passband.
	phasesPerSample = 1536
)

// bank holds a low-pass filter sampled at evenly spaced fractions of an input sample.
type bank struct {
	taps, phases int
	// weights has a row for each phase, with each tap twice: for the real and
	// for the imaginary part.
	weights []float32
}

// newBank takes the lower rate over the input rate, the passband over the lower
// rate, and the number of different phases that outputs fall on.
func newBank(bandwidth, passband float64, exactPhases *big.Int) bank {
	// Only what would fold into the passband must be stopped, so the transition
	// lies evenly about half the lower rate. The length and shape are Kaiser's.
	transition := 2 * math.Pi * bandwidth * (1 - 2*passband)
	length := (attenuationDB-7.95)/(2.285*transition) + 1/bandwidth
	const beta = 0.1102 * (attenuationDB - 8.7)

	b := bank{
		taps:   int(math.Ceil(length/tapsMultiple)) * tapsMultiple,
		phases: max(2, int(math.Ceil(phasesPerSample*bandwidth))),
	}
	if exactPhases.Cmp(big.NewInt(int64(b.phases))) <= 0 {
		b.phases = int(exactPhases.Int64())
	}
	b.weights = make([]float32, 0, 2*b.taps*b.phases)
	row, half := make([]float64, b.taps), float64(b.taps/2)
	for phase := range b.phases {
		var sum float64
		for k := range row {
			t := float64(k) - (half - 1) - float64(phase)/float64(b.phases)
			row[k] = sinc(bandwidth*t) * besselI0(beta*math.Sqrt(1-t*t/(half*half)))
			sum += row[k]
		}
		for _, tap := range row {
			b.weights = append(b.weights, float32(tap/sum), float32(tap/sum))
		}
	}
	return b
}

// halfPhase is half the spacing of the phases, as the fraction of a position.
func (b *bank) halfPhase() uint64 { return 1 << 63 / uint64(b.phases) }

// filter stores outputs whose first taps lie at from, from+step and so on in src.
func (b *bank) filter(dst, src []complex64, from, step position) {
	if len(dst) == 0 {
		return
	}
	_ = src[int(from.plus(step, len(dst)-1).whole)+b.taps-1] // the assembly checks no bounds
	for i := filterFast(dst, src, b, from, step); i < len(dst); i++ {
		at := from.plus(step, i)
		phase, _ := bits.Mul64(at.fraction, uint64(b.phases))
		row := b.weights[int(phase)*2*b.taps:][:2*b.taps]
		in := src[at.whole:][:b.taps]
		var re0, im0, re1, im1 float32
		for k := 0; k+1 < len(in); k += 2 {
			h := (*[4]float32)(row[2*k:])
			re0, im0 = re0+real(in[k])*h[0], im0+imag(in[k])*h[0]
			re1, im1 = re1+real(in[k+1])*h[2], im1+imag(in[k+1])*h[2]
		}
		dst[i] = complex(re0+re1, im0+im1)
	}
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-12*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}
