package despread

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestSeparateMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var chips Block
	for n := range chips.Re {
		chips.Re[n], chips.Im[n] = float32(random.NormFloat64()), float32(random.NormFloat64())
	}
	var want Parts
	separateGo(&want, &chips)
	isatest.Each(t, func(t *testing.T) {
		var got Parts
		got.Separate(&chips)
		off := cmplx.Abs(complex128(got.Pilot[0]-want.Pilot[0])) + cmplx.Abs(complex128(got.Pilot[1]-want.Pilot[1])) + math.Abs(float64(got.Unused-want.Unused))
		for n := range got.Re {
			off += math.Hypot(float64(got.Re[n]-want.Re[n]), float64(got.Im[n]-want.Im[n]))
		}
		if !(off < 1e-3) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}
