package orthogonal

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestSummariseAndDelayQMatchTheirTwins(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 1))
		var gotHeld, wantHeld [2]complex64
		for chips := range 200 {
			var b Belief
			for w := range b.metric {
				b.metric[w] = float32(random.IntN(2000) - 1500)
			}
			most, sum := b.Summary()
			if wantMost, wantSum := summariseGo(&b.metric); most != wantMost || sum != wantSum {
				t.Fatalf("got %g and %g, want %g and %g", most, sum, wantMost, wantSum)
			}
			got := make([]complex64, 4*(chips%9))
			for n := range got {
				got[n] = complex(random.Float32(), random.Float32())
			}
			want := slices.Clone(got)
			DelayQ(got, &gotHeld)
			if delayQGo(want, &wantHeld); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}
