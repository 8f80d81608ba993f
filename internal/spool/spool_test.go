package spool_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/spool"
)

func TestAStalledHandlerCostsValuesNotTime(t *testing.T) {
	var got []int
	busy, release := make(chan struct{}, 9), make(chan struct{})
	q := spool.New(2, spool.Drop, func(v int) error {
		busy <- struct{}{}
		<-release
		got = append(got, v)
		return nil
	})
	q.Put(0)
	<-busy
	for v := 1; v < 6; v++ {
		q.Put(v)
	}
	close(release)
	if err := q.Close(); err != nil || !slices.Equal(got, []int{0, 1, 2}) || q.Dropped() != 3 {
		t.Errorf("handled %v, dropped %d, error %v", got, q.Dropped(), err)
	}
}

func TestWaitLosesNothingAndKeepsTheFirstFailure(t *testing.T) {
	full, handled := errors.New("disk full"), 0
	q := spool.New(1, spool.Wait, func(v int) error {
		if v == 500 {
			return full
		}
		handled++
		return nil
	})
	for v := range 1000 {
		q.Put(v)
	}
	if !errors.Is(q.Err(), full) || !errors.Is(q.Close(), full) || handled != 500 {
		t.Errorf("handled %d, error %v", handled, q.Err())
	}
}
