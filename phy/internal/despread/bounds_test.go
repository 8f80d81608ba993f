//go:build unix

package despread

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		chips := isatest.New[Block](f)
		symbol(chips, isatest.New[arm](f), isatest.New[arm](f), isatest.New[Code](f), isatest.New[Block](f))
		separate(isatest.New[Parts](f), chips)
	})
}
