package frontend

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/pulse"
)

const today int64 = 7_280_000_000_000_333

func write(f *FrontEnd, samples []complex64) {
	for len(samples) > 0 {
		samples, _ = f.Write(samples)
	}
}

func TestSplitMatchesItsTwin(t *testing.T) {
	var src [BlockSamples]IQ
	for n := range src {
		src[n] = IQ{int16(n), int16(-3 * n)}
	}
	var got, want [4][BlockChips]IQ
	split(&[4]*[BlockChips]IQ{&got[0], &got[1], &got[2], &got[3]}, &src)
	splitGo(&[4]*[BlockChips]IQ{&want[0], &want[1], &want[2], &want[3]}, &src)
	if got != want || want[1][2] != src[9] {
		t.Error("the planes differ")
	}
}

func TestAPulsePeaksAtItsOwnTime(t *testing.T) {
	shape := pulse.Centred()
	for _, peak := range []int64{2000, 2001, 2002, 2003} {
		f := New(2048, 256)
		f.Restart(today)
		samples := make([]complex64, 5000)
		for n, h := range shape.Taps {
			samples[int(peak-shape.Delay.Samples())+n] = complex(h, 0)
		}
		write(f, samples)
		if f.Next() != today+5000 {
			t.Fatalf("next sample %d", f.Next())
		}
		at := func(n int64) int16 { return f.Span(today+peak+n, 1)[0].Re }
		if at(0) <= at(1) || at(-1) != at(1) {
			t.Errorf("around sample %d: %d %d %d", peak, at(-1), at(0), at(1))
		}
	}
}

func TestSpansAreLevelledAndCrossTheEndOfTheRing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const span = 320
	f := New(1024, span)
	f.Restart(today)
	samples := make([]complex64, 700)
	write(f, make([]complex64, 3*BlockSamples))
	for round := range 40 {
		for n := range samples {
			samples[n] = complex64(complex(5+random.NormFloat64(), random.NormFloat64()) * 1e-4)
		}
		write(f, samples)
		start := f.End() - 4*span - int64(round)
		var energy float64
		for n, x := range f.Span(start, span) {
			if x != f.Span(start+4*int64(n), 1)[0] {
				t.Fatalf("round %d: chip %d of the span is wrong", round, n)
			}
			energy += float64(x.Re)*float64(x.Re) + float64(x.Im)*float64(x.Im)
		}
		if rms := math.Sqrt(energy / (2 * span)); round > 5 && math.Abs(rms-Level) > 5 {
			t.Errorf("round %d: RMS %g", round, rms)
		}
	}
}
