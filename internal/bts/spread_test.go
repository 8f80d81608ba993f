package bts

import (
	"testing"
	"time"
)

func TestCoresFollowTheLoad(t *testing.T) {
	const block = 2500 * time.Microsecond
	s := newSpread(Config{Cores: 4})
	for _, c := range []struct {
		load  float64 // of one core
		cores int
	}{{0.45, 1}, {0.6, 2}, {0.45, 2}, {1.3, 3}, {9, 4}, {0.7, 2}, {0.3, 1}, {0, 1}} {
		for range time.Second / block {
			s.note(time.Duration(c.load/float64(s.cores)*float64(block)), block)
		}
		if s.cores != c.cores {
			t.Errorf("a load of %g takes %d cores, want %d", c.load, s.cores, c.cores)
		}
	}
}
