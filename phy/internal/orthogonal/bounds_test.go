//go:build unix

package orthogonal

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		metric, weights, z := isatest.New[perCode](f), isatest.New[perCode](f), isatest.New[Spectrum](f)
		addMetric(metric, z, isatest.New[[3]float32](f))
		weigh(weights, isatest.New[square](f), metric, isatest.New[square](f))
		blend(weights, z)
		summarise(metric)
		for chips := range 10 {
			delayQ(isatest.Make[complex64](f, 4*chips), isatest.New[[2]complex64](f))
		}
	})
}
