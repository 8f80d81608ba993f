//go:build unix

package resample

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		// The outputs fall on the first phase, the last and one between.
		step := position{whole: 1, fraction: 1<<64/3 + 1}
		for taps := tapsMultiple; taps <= 5*tapsMultiple; taps += tapsMultiple {
			b := bank{taps: taps, phases: 3, weights: isatest.Make[float32](f, 3*2*taps)}
			for n := 1; n < 10; n++ {
				inputs := int(position{}.plus(step, n-1).whole) + taps
				b.filter(isatest.Make[complex64](f, n), isatest.Make[complex64](f, inputs), position{}, step)
			}
		}
	})
}
