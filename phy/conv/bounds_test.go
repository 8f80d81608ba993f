//go:build unix

package conv

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		for _, code := range codes {
			for steps := range 20 {
				soft := isatest.Make[int16](f, steps*code.SymbolsPerBit())
				isatest.New[metrics](f).advance(code, isatest.Make[decisions](f, steps), soft)
			}
		}
	})
}
