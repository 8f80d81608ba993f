//go:build unix

package frontend

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		var planes [4]*[BlockChips]IQ
		for phase := range planes {
			planes[phase] = isatest.New[[BlockChips]IQ](f)
		}
		split(&planes, isatest.New[[BlockSamples]IQ](f))
	})
}
