package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

func randomRun(random *rand.Rand) (*runSpan, *despread.Code) {
	src, code := new(runSpan), new(despread.Code)
	for n := range src {
		src[n] = frontend.IQ{Re: int16(random.Uint32()), Im: int16(random.Uint32())}
	}
	for n := range code.I {
		code.I[n], code.Q[n] = byte(random.Uint32()), byte(random.Uint32())
	}
	return src, code
}

func TestCorrelateMatchesItsTwinAndTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 20 {
		src, code := randomRun(random)
		if round == 0 {
			*code = despread.Code{} // every chip in one class, and none in the others
		}
		var want [2]run
		for arm, bits := range [][32]byte{code.I, code.Q} {
			for lag := range runLags {
				for chip := range despread.SymbolChips {
					sign := 1 - 2*int16(bits[chip/8]>>(7-chip%8)&1)
					want[arm][lag].Re += sign * src[lag+chip].Re
					want[arm][lag].Im += sign * src[lag+chip].Im
				}
			}
		}
		var s sorted
		s.set(code)
		var fast, plain [2]run
		correlate(&fast[0], &fast[1], src, &s)
		correlateGo(&plain[0], &plain[1], src, &s)
		if fast != want || plain != want {
			t.Fatalf("round %d: kernel right: %t, twin right: %t", round, fast == want, plain == want)
		}
	}
}

func TestJoinMatchesItsTwin(t *testing.T) {
	src, _ := randomRun(rand.New(rand.NewPCG(1, 2)))
	var got, want [runLags]complex64
	join(&got, (*run)(src[:]), (*run)(src[101:]))
	joinGo(&want, (*run)(src[:]), (*run)(src[101:]))
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAddEnergyMatchesItsTwin(t *testing.T) {
	const stride = 37
	rows := make([]complex64, (DwellSymbols+1)*stride)
	channel.NewNoise(1).Add(rows, 1)
	weights := (*[DwellSymbols]complex64)(rows[DwellSymbols*stride:])
	var got, want [energyLags]float32
	for first := range 2 {
		addEnergy(&got, rows[first:], stride, weights)
		addEnergyGo(&want, rows[first:], stride, weights)
	}
	for lag := range got {
		if math.Abs(float64(got[lag]/want[lag]-1)) > 1e-5 {
			t.Errorf("lag %d: got %g, want %g", lag, got[lag], want[lag])
		}
	}
}

func TestNoiseSeldomGivesAPeak(t *testing.T) {
	const searches, symbols = 50, 4 * DwellSymbols
	s, noise := New(-20, 524, 1000), channel.NewNoise(1)
	front := frontend.New(32768, s.SpanChips())
	samples, codes := make([]complex64, symbols*despread.SymbolSamples+s.Reach()+2048), make([]despread.Code, symbols)
	start, peaks := systime.Chips(1_820_000_000_000_000), 0
	despread.Codes(codes, longcode.AccessMask(3, 1, 4660, 301), start)
	var mean float64
	for range searches {
		clear(samples)
		noise.Add(samples, 1)
		front.Restart(start.Samples())
		for rest := samples; len(rest) > 0; {
			rest, _ = front.Write(rest)
		}
		s.Reset()
		for n := range codes {
			s.Add(front, &codes[n], start+systime.Chips(n*despread.SymbolChips))
		}
		peaks += len(s.Peaks(make([]Peak, 0, 16)))
		for _, e := range s.energy {
			mean += float64(e) / float64(4*searches*len(s.energy))
		}
	}
	// falseAlarm leads one to expect three.
	if peaks > 9 || math.Abs(mean-1) > 0.01 {
		t.Errorf("%d false peaks; mean energy of a dwell %.3f", peaks, mean)
	}
}
