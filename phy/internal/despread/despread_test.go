package despread

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/longcode"
)

func randomSymbol(random *rand.Rand) (i, q *arm, code *Code) {
	i, q, code = new(arm), new(arm), new(Code)
	for n := range i {
		i[n] = frontend.IQ{Re: int16(random.Uint32()), Im: int16(random.Uint32())}
		q[n] = frontend.IQ{Re: int16(random.Uint32()), Im: int16(random.Uint32())}
		code.I[n/8], code.Q[n/8] = byte(random.Uint32()), byte(random.Uint32())
	}
	return i, q, code
}

func TestSymbolMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		var f Finger
		f.Tune(2000*random.Float64() - 1000)
		i, q, code := randomSymbol(random)
		var got, want Block
		symbol(&got, i, q, code, &f.turn)
		symbolGo(&want, i, q, code, &f.turn)
		for n := range got.Re {
			if math.Hypot(float64(got.Re[n]-want.Re[n]), float64(got.Im[n]-want.Im[n])) > 1e-4 {
				t.Fatalf("Walsh chip %d: got %g %g, want %g %g", n, got.Re[n], got.Im[n], want.Re[n], want.Im[n])
			}
		}
	}
}

func TestNoiseHasUnitPowerInASymbol(t *testing.T) {
	const start, symbols = 1_820_000_000_000_000, 48
	random := rand.New(rand.NewPCG(1, 2))
	samples := make([]complex64, (symbols+2)*SymbolSamples)
	for n := range samples {
		samples[n] = complex(float32(random.NormFloat64()), float32(random.NormFloat64()))
	}
	front := frontend.New(len(samples)/4, SymbolChips)
	front.Restart(4 * start)
	for len(samples) > 0 {
		samples, _ = front.Write(samples)
	}
	codes, blocks := make([]Code, symbols), make([]Block, symbols)
	Codes(codes, longcode.AccessMask(3, 1, 4660, 301), start)
	f := Finger{DelaySamples: 13}
	f.Tune(500)
	f.Despread(blocks, front, codes, start)
	var power float32
	for _, b := range blocks {
		for n := range b.Re {
			power += (b.Re[n]*b.Re[n] + b.Im[n]*b.Im[n]) / symbols
		}
	}
	if power < 0.95 || power > 1.05 {
		t.Errorf("power %g", power)
	}
}
