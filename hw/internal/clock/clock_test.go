package clock

import (
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/sdr"
)

func TestTimeSurvivesConversionAtAnyAge(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, rate := range []Rate{4915200, 6144000, 30720000} {
		for range 10000 {
			at := sdr.Timestamp(random.Int64N(int64(rate) * 2e9)) // up to GPS seconds, and beyond
			if bySeconds, byNS := rate.FromSeconds(rate.Seconds(at)), rate.FromNanoseconds(rate.Nanoseconds(at)); bySeconds != at || byNS != at {
				t.Fatalf("%d became %d and %d", at, bySeconds, byNS)
			}
		}
	}
	if got := Rate(4915200).FromNanoseconds(1e9 + 203); got != 4915201 {
		t.Errorf("203 ns past a second is sample %d: it must round, and not truncate", got)
	}
}
