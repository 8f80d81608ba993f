package curve

import (
	"math"
	"testing"
)

func TestCrossing(t *testing.T) {
	points := Points{{1, 1000, 900, 0}, {2, 1000, 5, 0}, {3, 1000, 100, 0}, {5, 1000, 1, 0}}
	if got, found := points.Crossing(0.01); !found || math.Abs(got-4) > 1e-9 {
		t.Errorf("got %g, %v; want the last crossing, at 4", got, found)
	}
	for _, rate := range []float64{0.95, 1e-4} {
		if got, found := points.Crossing(rate); found {
			t.Errorf("%g is crossed at %g", rate, got)
		}
	}
}

// The figures are from a separate simulation of the same receivers.
func TestTextbookReceiversNeedTheKnownEbN0(t *testing.T) {
	for _, c := range []struct {
		format       *format
		goal, wantDB float64
	}{{&accessFormat, 0.1, 6.5}, {&rc1Format, 0.01, 5.1}, {&rc3Format, 0.01, 3.8}} {
		l := newIdealLink(c.format, ways()[0])
		var points Points
		for _, offDB := range []float64{-0.4, 0.4} {
			points = append(points, l.point(t.Context(), c.wantDB+offDB, int(30/c.goal), l.textbookLoses))
		}
		if got, found := points.Crossing(c.goal); !found || math.Abs(got-c.wantDB) > 0.25 {
			t.Errorf("%.2f dB, want %g: %+v", got, c.wantDB, points)
		}
	}
}

// At low power a real channel carries Es/N0 nats in each symbol, and at high power all of its bits.
func TestInformationMeetsItsAsymptotes(t *testing.T) {
	const frames, weak = 400, 0.05
	for f, allBits := range map[*format]float64{&accessFormat: 288, &rc1Format: 576, &rc3Format: 768} {
		l := newIdealLink(f, ways()[0])
		var nats float64
		l.point(t.Context(), 0, frames, func(float64) bool { nats += l.information(0, weak) / frames; return false })
		if strong := l.information(0, 1000) / math.Ln2; math.Abs(nats/(steps*weak)-1) > 0.1 || math.Abs(strong-allBits) > 0.01 {
			t.Errorf("%.2f nats, want %.2f; %.2f bits, want %g", nats, steps*weak, strong, allBits)
		}
	}
}
