package access_test

import (
	"fmt"
	"testing"

	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

func slots(full int) int {
	if testing.Short() {
		return full / 4
	}
	return full
}

func TestSensitivity(t *testing.T) {
	for _, c := range []struct {
		name                     string
		paths                    []channel.Path
		dopplerHz, ebN0dB, limit float64
	}{
		{"white noise", nil, 0, 7, 0},
		{"white noise", nil, 0, 4, 0.1},
		// The strongest of the three is at 1.5 dB, where one path alone loses most.
		{"three steady paths", uplink.ThreePaths, 0, 5.5, 0.1},
		{"one path at 100 km/h", nil, 79, 9, 0.1},
		{"three paths at 30 km/h", uplink.ThreePaths, 24, 9, 0.1},
	} {
		t.Run(fmt.Sprintf("%s at %g dB", c.name, c.ebN0dB), func(t *testing.T) {
			got := uplink.SendProbes(newReceiver(t, usual), 1, slots(80), uplink.Some(1, c.ebN0dB, c.paths, c.dopplerHz))
			if got.ErrorRate() > c.limit || got.Wrong > 0 {
				t.Errorf("%+v, want at most %.0f%% lost", got, 100*c.limit)
			}
		})
	}
}

func TestCoherentPassesDoNotLoseInFading(t *testing.T) {
	for _, paths := range [][]channel.Path{uplink.ThreePaths[:1], uplink.ThreePaths} {
		for _, kmh := range []float64{3, 30, 100, 250} {
			draw, plain := uplink.Some(1, 7, paths, uplink.DopplerHz(kmh)), newReceiver(t, usual)
			plain.MakeNonCoherent()
			whole, starved := uplink.SendProbes(newReceiver(t, usual), 3, 24, draw), uplink.SendProbes(plain, 3, 24, draw)
			t.Logf("%d paths at %g km/h: %+v, non-coherent %+v", len(paths), kmh, whole, starved)
			if whole.ErrorRate() >= starved.ErrorRate() || starved.Lost == starved.Sent {
				t.Errorf("%d paths at %g km/h: %+v, non-coherent %+v", len(paths), kmh, whole, starved)
			}
		}
	}
}

func TestFourProbesInEachSlot(t *testing.T) {
	if got := uplink.SendProbes(newReceiver(t, usual), 1, slots(40), uplink.Crowd); got.ErrorRate() > 0 {
		t.Errorf("%+v", got)
	}
}

func TestAMinuteOfNoiseGivesNoMessage(t *testing.T) {
	if got := uplink.SendProbes(newReceiver(t, usual), 2, slots(750), uplink.Some(0, 0, nil, 0)); got.Wrong > 0 {
		t.Errorf("%d messages", got.Wrong)
	}
}
