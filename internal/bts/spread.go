package bts

import (
	"cmp"
	"runtime"
	"time"
)

const (
	maxCores         = 8
	defaultBusyShare = 0.5
	spreadPeriod     = 100 * time.Millisecond
)

// spread chooses how many cores receive. One is best while it is enough: other
// threads lack the radio loop's priority, and it would have to wait for them.
type spread struct {
	cores, most int
	busyShare   float64
	busy, air   time.Duration
}

func newSpread(config Config) spread {
	return spread{
		cores:     1,
		most:      cmp.Or(config.Cores, min(runtime.GOMAXPROCS(0), maxCores)),
		busyShare: cmp.Or(config.BusyShare, defaultBusyShare),
	}
}

// note takes how long it took to receive so much air time.
func (s *spread) note(busy, air time.Duration) {
	if s.busy, s.air = s.busy+busy, s.air+air; s.air < spreadPeriod {
		return
	}
	const margin = 0.8
	switch share := s.busy.Seconds() / s.air.Seconds(); {
	case share > s.busyShare:
		s.cores = min(s.cores+1, s.most)
	case share*float64(s.cores) < margin*s.busyShare*float64(s.cores-1):
		s.cores--
	}
	s.busy, s.air = 0, 0
}
