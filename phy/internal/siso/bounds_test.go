//go:build unix

package siso

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
)

func TestKernelsStayInBounds(t *testing.T) {
	isatest.Fenced(t, func(f *isatest.Fence) {
		alpha, next, gamma, p := isatest.New[metrics](f), isatest.New[metrics](f), isatest.New[branches](f), isatest.New[patterns](f)
		for j := range p {
			p[j] = int32(j % len(gamma))
		}
		forward(next, alpha, gamma, p)
		backward(isatest.New[metrics](f), next, alpha, gamma, p, isatest.New[best](f))
	})
}
