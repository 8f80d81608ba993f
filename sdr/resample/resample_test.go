package resample

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

const cell = 4915200

var configs = []Config{
	{2e6, cell, 0}, {2e6, cell, 740e3}, {2.048e6, cell, 0}, {2457600, cell, 0}, {5e6, cell, 740e3}, {4915201, cell, 0},
	{6.144e6, cell, 0}, {cell, 6.144e6, 0}, {cell, 6.144e6, 740e3}, {1e8 / 13, cell, 0}, {4 * cell, cell, 0},
	{20e6, cell, 740e3}, {61.44e6, cell, 0}, {61.44e6, cell, 740e3}, {1e8, cell, 1e3}, {44100, 48001, 0.48 * 44100},
}

func (c Config) name() string {
	return fmt.Sprintf("%.0f-%.0f-band%.0f", c.InputRate, c.OutputRate, c.PassbandHz)
}

func (c Config) edgeHz() float64 {
	if c.PassbandHz != 0 {
		return c.PassbandHz
	}
	return 0.4 * min(c.InputRate, c.OutputRate)
}

func mustNew(t testing.TB, config Config) *Resampler {
	t.Helper()
	r, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func tone(n int, cyclesPerSample float64) []complex64 {
	samples := make([]complex64, n)
	for i := range samples {
		samples[i] = complex64(cmplx.Rect(1, 2*math.Pi*cyclesPerSample*float64(i)))
	}
	return samples
}

// errorDB is the mean power of the difference.
func errorDB(got, want []complex64) float64 {
	var sum float64
	for i := range got {
		sum += math.Pow(cmplx.Abs(complex128(got[i]-want[i])), 2)
	}
	return 10 * math.Log10(sum/float64(len(got)))
}

func TestTonesKeepTheirTimeAndAliasesAreStopped(t *testing.T) {
	for _, config := range configs {
		r := mustNew(t, config)
		n, settle := 2*r.Lookahead()+int(400/r.ratio), r.MaxOutput(0)
		isatest.Each(t, func(t *testing.T) {
			worst := math.Inf(-1)
			for share := -1.0; share <= 1; share += 0.125 {
				hz := share * config.edgeHz()
				got := r.Process(nil, tone(n, hz/config.InputRate))
				r.Reset()
				worst = max(worst, errorDB(got[settle:], tone(len(got), hz/config.OutputRate)[settle:]))
				if alias := hz + config.OutputRate; alias < config.InputRate/2 {
					got = r.Process(nil, tone(n, alias/config.InputRate))
					r.Reset()
					worst = max(worst, errorDB(got[settle:], make([]complex64, len(got))))
				}
			}
			if t.Logf("%s: %d taps, error %.1f dB", config.name(), r.bank.taps, worst); !(worst < -60) {
				t.Error("want below -60 dB")
			}
		})
	}
}

// A periodic signal is resampled exactly by an inverse FFT of another length.
func TestAgainstGonumFFT(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, lengths := range [][2]int{{1000, 800}, {800, 1000}, {625, 1536}, {2500, 200}} {
		lines := make([]complex128, 2*min(lengths[0], lengths[1])*2/5)
		for i := range lines {
			lines[i] = cmplx.Rect(1/math.Sqrt(float64(len(lines))), 2*math.Pi*random.Float64())
		}
		period := func(n int) (samples []complex64) {
			spectrum := make([]complex128, n)
			for i, line := range lines {
				spectrum[(n+i-len(lines)/2)%n] = line
			}
			for _, x := range fourier.NewCmplxFFT(n).Sequence(nil, spectrum) {
				samples = append(samples, complex64(x))
			}
			return samples
		}
		r := mustNew(t, Config{InputRate: float64(lengths[0]), OutputRate: float64(lengths[1])})
		got := r.Process(nil, slices.Repeat(period(lengths[0]), 3))
		if db := errorDB(got[lengths[1]:][:lengths[1]], period(lengths[1])); !(db < -65) {
			t.Errorf("%v: error %.1f dB", lengths, db)
		}
	}
}

func TestPiecesAndFlush(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(2, 2))
		for _, config := range append(configs, Config{cell, cell, 0}, Config{1, 1024, 0}, Config{1024, 1, 0}) {
			r := mustNew(t, config)
			for _, n := range []int{0, 1, 2, 5, 25, 625, min(7001, int(20000/r.ratio))} {
				src := tone(n, 0.01)
				want := r.Flush(r.Process(nil, src))
				count := int(math.Ceil(float64(n) * config.OutputRate / config.InputRate))
				if len(want) != count || count > r.MaxOutput(n) {
					t.Fatalf("%s: %d inputs gave %d outputs, want %d", config.name(), n, len(want), count)
				}
				var got []complex64
				for rest := src; len(rest) > 0; {
					piece, before := min(len(rest), random.IntN(40)), len(got)
					if got, rest = r.Process(got, rest[:piece]), rest[piece:]; len(got)-before > r.MaxOutput(piece) {
						t.Fatalf("%s: more outputs than MaxOutput", config.name())
					}
				}
				if !slices.Equal(r.Flush(got), want) {
					t.Fatalf("%s: pieces of %d inputs give another result", config.name(), n)
				}
				padded := r.Flush(r.Process(nil, append(src, make([]complex64, 100)...)))
				if !slices.Equal(padded[:count], want) {
					t.Fatalf("%s: Flush after %d inputs is not like silence", config.name(), n)
				}
			}
		}
	})
}

func TestNoDriftInAMonth(t *testing.T) {
	const seconds = 30 * 86400
	for _, inputRate := range []int64{2000000, 4915201, 6144000, 61440000} {
		var at position
		step := roundUp(big.NewRat(inputRate, cell))
		for range seconds {
			at = at.plus(step, cell)
		}
		if at.whole != uint64(inputRate*seconds) || float64(at.fraction)/(1<<64) > 1e-6 {
			t.Errorf("from %d: at %+v, want %d", inputRate, at, inputRate*seconds)
		}
	}
}

func TestLongStreamEndsOnTime(t *testing.T) {
	const inputRate, hz, block = 2000003, 700001, 100000
	r := mustNew(t, Config{InputRate: inputRate, OutputRate: cell})
	src, got, outputs := make([]complex64, block), []complex64(nil), int64(0)
	at := func(n, rate int64) complex64 {
		return complex64(cmplx.Rect(1, 2*math.Pi*float64(n*hz%rate)/float64(rate)))
	}
	for first := int64(0); first < 20*block; first += block {
		for i := range src {
			src[i] = at(first+int64(i), inputRate)
		}
		got = r.Process(got[:0], src)
		outputs += int64(len(got))
	}
	if db := errorDB(got[len(got)-1:], []complex64{at(outputs-1, cell)}); !(db < -55) {
		t.Errorf("the last output is off by %.1f dB", db)
	}
}

func TestBadConfigs(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, config := range []Config{{}, {-1, -1, 0}, {nan, 1, 0}, {inf, inf, 0}, {1, 1025, 0}, {2, 1, 0.5}, {2, 1, -0.1}, {2, 1, nan}} {
		if _, err := New(config); err == nil {
			t.Errorf("%+v was accepted", config)
		}
	}
}

func TestNoAllocations(t *testing.T) {
	r, src := mustNew(t, configs[0]), tone(5000, 0.1)
	dst := make([]complex64, 0, r.MaxOutput(len(src)))
	if n := testing.AllocsPerRun(3, func() { r.Process(dst, src); r.Flush(r.Process(dst, src)) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkProcess(b *testing.B) {
	for _, config := range []Config{{2e6, cell, 740e3}, {4915201, cell, 740e3}, {6.144e6, cell, 740e3}, {cell, 6.144e6, 740e3}, {61.44e6, cell, 740e3}, {61.44e6, cell, 0}} {
		r, src := mustNew(b, config), tone(16000, 0.01)
		dst := make([]complex64, 0, r.MaxOutput(len(src)))
		b.Run(config.name(), func(b *testing.B) {
			isatest.Benchmark(b, int(float64(len(src))*r.ratio), "output", func() { r.Process(dst, src) })
		})
	}
}
