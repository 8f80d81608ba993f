package stopwatch

import (
	"testing"
	"time"
)

func TestEachLapKeepsItsBestTime(t *testing.T) {
	var laps Laps
	for _, run := range [][]time.Duration{{5, 900, 7}, {800, 2, 8}, {6, 3, 700}} {
		laps.Rewind()
		for _, lap := range run {
			laps.note(lap)
		}
	}
	if laps.Total() != 5+2+7 || laps.Longest() != 7 {
		t.Errorf("the best times are %v", laps.best)
	}
}
