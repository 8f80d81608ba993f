//go:build unix

package search

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/phy/internal/despread"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		i, q, code := isatest.New[run](f), isatest.New[run](f), isatest.New[sorted](f)
		// Each class in turn has every chip.
		for class := range byte(4) {
			var signs despread.Code
			for n := range signs.I {
				signs.I[n], signs.Q[n] = -(class & 1), -(class >> 1)
			}
			code.set(&signs)
			correlate(i, q, isatest.New[runSpan](f), code)
		}
		join(isatest.New[[runLags]complex64](f), i, q)
		const stride = 37
		rows := isatest.Make[complex64](f, (DwellSymbols-1)*stride+energyLags)
		addEnergy(isatest.New[[energyLags]float32](f), rows, stride, isatest.New[[DwellSymbols]complex64](f))
	})
}
