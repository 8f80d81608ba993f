package siso

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/sdr/isa"
)

func randomSoft(random *rand.Rand, count int) []float32 {
	soft := make([]float32, count)
	for n := range soft {
		soft[n] = float32(3 * random.NormFloat64())
	}
	return soft
}

// exhaust returns the metric of the best frame with each symbol 0, and 1, by trying them all.
func exhaust(code conv.Code, free int, soft []float32) [][2]float64 {
	best := make([][2]float64, len(soft))
	for n := range best {
		best[n] = [2]float64{math.Inf(-1), math.Inf(-1)}
	}
	bits, symbols := make([]byte, free+conv.TailBits), make([]byte, len(soft))
	for value := range 1 << free {
		for n := range free {
			bits[n] = byte(value >> n & 1)
		}
		conv.NewEncoder(code).Encode(symbols, bits)
		var metric float64
		for n, symbol := range symbols {
			metric += float64(soft[n]) * (0.5 - float64(symbol))
		}
		for n, symbol := range symbols {
			best[n][symbol] = max(best[n][symbol], metric)
		}
	}
	return best
}

func TestEveryInstructionSetAgreesWithTryingEveryFrame(t *testing.T) {
	const free = 12
	random := rand.New(rand.NewPCG(1, 2))
	for _, code := range []conv.Code{conv.Half, conv.Third} {
		soft := randomSoft(random, (free+conv.TailBits)*code.SymbolsPerBit())
		best := exhaust(code, free, soft)
		for _, set := range isa.Available() {
			restore := isa.Use(set)
			extrinsic := make([]float32, len(soft))
			margin, least := NewDecoder(code, 96).Decode(extrinsic, soft), math.Inf(1)
			restore()
			for n, b := range best {
				least = min(least, math.Abs(b[0]-b[1]))
				if want := b[0] - b[1] - float64(soft[n]); math.Abs(float64(extrinsic[n])-want) > 1e-3 {
					t.Errorf("rate %v on %v, symbol %d: got %g, want %g", code, set, n, extrinsic[n], want)
				}
			}
			if math.Abs(float64(margin)-least) > 1e-3 {
				t.Errorf("rate %v on %v: margin %g, want %g", code, set, margin, least)
			}
		}
	}
}
