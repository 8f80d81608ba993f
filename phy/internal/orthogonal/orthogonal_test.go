package orthogonal

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func fill(random *rand.Rand, deviation float64, parts ...[]float32) {
	for _, values := range parts {
		for n := range values {
			values[n] = float32(deviation * random.NormFloat64())
		}
	}
}

func agree(t *testing.T, name string, got, want []float32, floor float64) {
	t.Helper()
	for n := range got {
		if !(math.Abs(float64(got[n]-want[n])) <= floor+2e-4*math.Abs(float64(want[n]))) {
			t.Fatalf("%s, element %d: got %g, want %g", name, n, got[n], want[n])
		}
	}
}

func TestKernelsMatchTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 100 {
		var z Spectrum
		var k [3]float32
		var prior, gotSums, wantSums square
		var metric, got, want perCode
		fill(random, 1+float64(round%10), z.Re[:], z.Im[:], prior.low[:], prior.high[:], metric[:])
		fill(random, 0.3, k[:])

		got = metric
		addMetric(&got, &z, &k)
		addMetricGo(&metric, &z, &k)
		agree(t, "addMetric", got[:], metric[:], 1e-4)

		weigh(&got, &gotSums, &metric, &prior)
		weighGo(&want, &wantSums, &metric, &prior)
		agree(t, "weigh", got[:], want[:], 0)
		agree(t, "weigh's low sums", gotSums.low[:], wantSums.low[:], 0)
		agree(t, "weigh's high sums", gotSums.high[:], wantSums.high[:], 0)

		re, im := blend(&want, &z)
		wantRe, wantIm := blendGo(&want, &z)
		agree(t, "blend", []float32{re, im}, []float32{wantRe, wantIm}, 1e-4)
	}
}

func TestLog(t *testing.T) {
	for x := 1e-24; x < 1e24; x *= 1.0137 {
		if got := log(float32(x)); math.Abs(float64(got)-math.Log(x)) > 0.006 {
			t.Fatalf("log(%g) = %g", x, got)
		}
	}
}

// link sends frames over one steady path with unit noise.
type link struct {
	random        *rand.Rand
	power, freqHz float64
	sent          int
}

func (l *link) send(symbols *Symbols) *Frame {
	frame := new(Frame)
	for s, w := range symbols {
		fill(l.random, math.Sqrt(0.5), frame[s].Re[:], frame[s].Im[:])
		gain := cmplx.Rect(math.Sqrt(l.power), 1+radiansPerSymbol(l.freqHz)*float64(l.sent))
		frame[s].Re[w] += float32(real(gain))
		frame[s].Im[w] += float32(imag(gain))
		l.sent++
	}
	return frame
}

// In theory, uncoded 64-ary symbols at Es/N0 = 4 (6 dB) are wrong 51.5% of the
// time without a phase, and 32.5% with a perfect one.
func TestCoherentDetectionOfFramesThatDoNotRepeat(t *testing.T) {
	const frames = 40
	l := link{random: rand.New(rand.NewPCG(1, 2)), power: 4, freqHz: 437}
	var c Channel
	preamble := l.send(&Symbols{}).Pick(&Symbols{})
	c.Start(preamble[:], 375, 125)
	if math.Abs(c.FreqHz()-l.freqHz) > 5 || math.Abs(float64(c.Power())-l.power) > 1 {
		t.Errorf("the preamble gave %g Hz and power %g", c.FreqHz(), c.Power())
	}
	d := NewDemodulator(FrameSymbols)
	var soft, priors [FrameSymbols * SymbolBits]float32
	var wrong [2]float64
	for range frames {
		var symbols Symbols
		for s := range symbols {
			symbols[s] = uint8(l.random.IntN(codes))
		}
		paths := []Path{{l.send(&symbols), &c}}
		for pass, rate := range []func([]Path){d.NonCoherent, d.Coherent} {
			rate(paths)
			d.Soft(soft[:], priors[:])
			for s, w := range symbols {
				if d.beliefs[s].weights[w] < 0.999 {
					wrong[pass] += 1.0 / (frames * FrameSymbols)
				}
			}
		}
		c.Learn(paths[0].Frame, &symbols)
	}
	if math.Abs(wrong[0]-0.515) > 0.025 || math.Abs(wrong[1]-0.325) > 0.025 || math.Abs(c.FreqHz()-l.freqHz) > 1 {
		t.Errorf("symbol errors %.3f, and %g Hz", wrong, c.FreqHz())
	}
}
