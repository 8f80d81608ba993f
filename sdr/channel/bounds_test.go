//go:build unix

package channel

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		for runs := range 5 {
			isatest.New[noiseState](f).fill(isatest.Make[complex64](f, runs*noiseLanes))
		}
	})
}
