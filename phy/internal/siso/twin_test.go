package siso

import (
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/phy/conv"
)

// Random metrics let any branch be the best, which those of a frame do not.
func TestStepsMatchTheirTwins(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		random, p := rand.New(rand.NewPCG(1, 2)), &NewDecoder(conv.Third, 0).patterns
		for range 200 {
			alpha, next, gamma := metrics(randomSoft(random, states)), metrics(randomSoft(random, states)), branches(randomSoft(random, 8))
			var got, want [2]metrics
			var gotBest, wantBest best
			forward(&got[0], &alpha, &gamma, p)
			forwardGo(&want[0], &alpha, &gamma, p)
			backward(&got[1], &next, &alpha, &gamma, p, &gotBest)
			backwardGo(&want[1], &next, &alpha, &gamma, p, &wantBest)
			if got != want || gotBest != wantBest {
				t.Fatalf("forward right: %t, backward right: %t, best %v, want %v", got[0] == want[0], got[1] == want[1], gotBest, wantBest)
			}
		}
	})
}
