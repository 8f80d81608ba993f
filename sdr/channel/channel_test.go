package channel

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const rate = 4915200

var busy = Config{
	SampleRate: rate, DelaySamples: 37.3, GainDB: -3, FreqHz: 300, DopplerHz: 80, Seed: 7,
	Paths: []Path{{0, 0}, {9.8, -3}, {71.2, -6}},
}

func mustNew(t testing.TB, config Config) *Channel {
	t.Helper()
	c, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func turn(cycles float64) complex128 { return cmplx.Rect(1, 2*math.Pi*cycles) }

func tone(n int, cyclesPerSample float64) []complex64 {
	samples := make([]complex64, n)
	for i := range samples {
		samples[i] = complex64(turn(cyclesPerSample * float64(i)))
	}
	return samples
}

func noise(seed uint64, n int) []complex64 {
	samples := make([]complex64, n)
	NewNoise(seed).Add(samples, 1)
	return samples
}

func pass(c *Channel, src []complex64) []complex64 {
	dst := make([]complex64, len(src))
	c.Add(dst, src)
	return dst
}

func expectClose(t *testing.T, got, want []complex64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(cmplx.Abs(complex128(got[i]-want[i])) <= tolerance) {
			t.Fatalf("sample %d is %v, want %v", i, got[i], want[i])
		}
	}
}

func TestWholeDelaysAreExactAndAdd(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		src := noise(1, 5000)
		for _, delay := range []int{0, 1, 2, 3, 100, 2047} {
			got, want := noise(2, len(src)), noise(2, len(src))
			mustNew(t, Config{SampleRate: rate, DelaySamples: float64(delay)}).Add(got, src)
			for i := range want[delay:] {
				want[delay+i] += src[i]
			}
			expectClose(t, got, want, 0)
		}
	})
}

func TestFractionalDelays(t *testing.T) {
	for _, c := range []struct{ from, to, limitDB float64 }{{0, 3, -50}, {3, 6, -70}} {
		worst, loudest := 0.0, 0.0
		for delay := c.from + 0.01; delay < c.to; delay += 0.07 {
			for step := -48.0; step <= 48; step++ {
				f := step / 96
				got := complex128(pass(mustNew(t, Config{SampleRate: rate, DelaySamples: delay}), tone(64, f))[63])
				loudest = max(loudest, cmplx.Abs(got))
				if math.Abs(step) <= 16 {
					worst = max(worst, cmplx.Abs(got-turn(f*(63-delay))))
				}
			}
		}
		t.Logf("delays %v to %v: error %.1f dB, greatest gain %.2f", c.from, c.to, 20*math.Log10(worst), loudest)
		if 20*math.Log10(worst) > c.limitDB || loudest > 2 {
			t.Errorf("want an error of at most %v dB, and a gain of at most 2 outside the band", c.limitDB)
		}
	}
}

func TestGainOffsetAndPaths(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		const f, n = 0.11, 6000
		c := mustNew(t, Config{SampleRate: rate, DelaySamples: 10.25, GainDB: -20, FreqHz: -950, Paths: []Path{{0, 10}, {7.5, 10 + 20*math.Log10(0.75)}}})
		src, want := tone(n, f), make([]complex64, n)
		got := pass(c, src[:n/2])
		c.SetGainDB(0)
		got = append(got, pass(c, src[n/2:])...)
		for i := range want {
			at := float64(i)
			want[i] = complex64((0.8*turn(f*(at-10.25)) + 0.6*turn(f*(at-17.75))) * turn(-950*at/rate))
		}
		vec.Scale(want[:n/2], want[:n/2], 0.1)
		expectClose(t, got[c.Tail():], want[c.Tail():], 5e-4)
	})
}

func TestSkipDrainAndPiecesMatchOneCall(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(5, 6))
		c := mustNew(t, busy)
		var src, got []complex64
		var skipped []bool
		for piece := range uint64(400) {
			n := random.IntN([]int{10, 150, 4000}[random.IntN(3)])
			in, out, action := make([]complex64, n), make([]complex64, n), random.IntN(3)
			switch action {
			case 0:
				in = noise(piece, n)
				c.Add(out, in)
			case 1:
				c.Drain(out)
			case 2:
				c.Skip(n)
			}
			src, got, skipped = append(src, in...), append(got, out...), append(skipped, slices.Repeat([]bool{action == 2}, n)...)
		}
		want := pass(mustNew(t, busy), src)
		for i := range want {
			if skipped[i] {
				want[i] = 0
			}
		}
		expectClose(t, got, want, 1e-5)
	})
}

func TestFadingFollowsTheory(t *testing.T) {
	const perCycle, cycles, runs = 100, 1000, 8
	thresholds, lags := []float64{0.01, 0.1, 1, 3}, []int{10, 25, 38, 61, 100, 200}
	below, correlation, crossings := make([]float64, len(thresholds)), make([]complex128, len(lags)), 0.0
	ones := tone(perCycle*cycles, 0)
	var previous []complex64
	for seed := range uint64(runs) {
		gain := pass(mustNew(t, Config{SampleRate: perCycle, DopplerHz: 1, Seed: seed}), ones)
		n := float64(len(gain))
		if power := vec.Energy(gain) / n; math.Abs(power-1) > 0.03 {
			t.Errorf("seed %d: mean power %v", seed, power)
		}
		if previous != nil && cmplx.Abs(complex128(vec.DotConj(gain, previous)))/n > 0.15 {
			t.Errorf("seeds %d and %d fade alike", seed-1, seed)
		}
		previous = gain
		last := 0.0
		for _, g := range gain {
			power := float64(real(g)*real(g) + imag(g)*imag(g))
			for i, threshold := range thresholds {
				if power < threshold {
					below[i] += 1 / n / runs
				}
			}
			if last < 1 && power >= 1 {
				crossings++
			}
			last = power
		}
		for i, lag := range lags {
			correlation[i] += complex128(vec.DotConj(gain[lag:], gain[:len(gain)-lag])) / complex(n*runs, 0)
		}
	}
	for i, threshold := range thresholds {
		if want := 1 - math.Exp(-threshold); math.Abs(below[i]/want-1) > 0.08 {
			t.Errorf("power is below %v for %v of the time, want %v", threshold, below[i], want)
		}
	}
	for i, lag := range lags {
		if want := math.J0(2 * math.Pi * float64(lag) / perCycle); cmplx.Abs(correlation[i]-complex(want, 0)) > 0.03 {
			t.Errorf("correlation at lag %d is %v, want %v", lag, correlation[i], want)
		}
	}
	if got, want := crossings/cycles/runs, math.Sqrt(2*math.Pi)/math.E; math.Abs(got/want-1) > 0.05 {
		t.Errorf("%v crossings of the mean power in a Doppler cycle, want %v", got, want)
	}
}

func TestFadingAtTheRadioRateIsSmoothAndPathsAreIndependent(t *testing.T) {
	const dopplerHz = 80
	config := Config{SampleRate: rate, DopplerHz: dopplerHz, Paths: []Path{{0, 0}, {1, 0}}}
	gain := pass(mustNew(t, config), tone(200000, 0))
	expectClose(t, gain[2:], gain[1:len(gain)-1], 4*2*math.Pi*dopplerHz/rate)

	const probes = 8000
	c, first, second := mustNew(t, config), []complex64{}, []complex64{}
	for range probes {
		response := pass(c, []complex64{1, 0})
		first, second = append(first, response[0]), append(second, response[1])
		c.Skip(rate / dopplerHz / 4)
	}
	for _, power := range []float64{vec.Energy(first) / probes, vec.Energy(second) / probes} {
		if math.Abs(power-0.5) > 0.02 {
			t.Errorf("a path has power %v, want 0.5", power)
		}
	}
	if shared := cmplx.Abs(complex128(vec.DotConj(first, second))) / (0.5 * probes); shared > 0.1 {
		t.Errorf("the paths have correlation %v", shared)
	}
}

func TestBadConfigs(t *testing.T) {
	for cause, config := range map[string]Config{
		"sample rate":      {},
		"delay of -1":      {SampleRate: rate, DelaySamples: -1},
		"path 2":           {SampleRate: rate, Paths: []Path{{}, {DelaySamples: 1e12}}},
		"gain of NaN":      {SampleRate: rate, GainDB: math.NaN()},
		"gain of -Inf":     {SampleRate: rate, Paths: []Path{{GainDB: math.Inf(-1)}}},
		"frequency offset": {SampleRate: rate, FreqHz: rate},
		"Doppler":          {SampleRate: rate, DopplerHz: -5},
		"at most 64 paths": {SampleRate: rate, Paths: make([]Path, 65)},
	} {
		if _, err := New(config); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %q", err, cause)
		}
	}
}

func TestNoAllocations(t *testing.T) {
	c, n, src, dst := mustNew(t, busy), NewNoise(1), noise(1, 3000), noise(2, 3000)
	if count := testing.AllocsPerRun(3, func() { c.Add(dst, src); c.Drain(dst); c.Skip(1e6); n.Add(dst, 1) }); count != 0 {
		t.Errorf("%v allocations", count)
	}
}

func BenchmarkChannel(b *testing.B) {
	src, dst := noise(1, 6144), noise(2, 6144)
	for _, c := range []struct {
		name   string
		config Config
	}{
		{"WholeDelay", Config{SampleRate: rate, DelaySamples: 37, FreqHz: 300}},
		{"FractionalDelay", Config{SampleRate: rate, DelaySamples: 37.3, FreqHz: 300}},
		{"ThreeFadingPaths", busy},
	} {
		channel := mustNew(b, c.config)
		b.Run(c.name, func(b *testing.B) { isatest.Benchmark(b, len(src), "sample", func() { channel.Add(dst, src) }) })
	}
}
