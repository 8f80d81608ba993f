package reverse_test

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const callFrames = 100

func TestFullRateLosesAtMostOnePercent(t *testing.T) {
	calls := 8
	if testing.Short() {
		calls = 3
	}
	for _, c := range []uplink.Call{{RC: traffic.RC1, EbN0dB: 4}, {RC: traffic.RC2, EbN0dB: 3.5}, {RC: traffic.RC3, EbN0dB: 4.3}} {
		c.Rates = uplink.FullRate
		got := uplink.SendFrames(100, c, calls, callFrames)
		if t.Logf("RC%d at %g dB: %+v", c.RC, c.EbN0dB, got); got.ErrorRate() > 0.01 {
			t.Errorf("RC%d at %g dB: %+v", c.RC, c.EbN0dB, got)
		}
	}
}

func TestEveryRateHoldsUpAtLowPower(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		if got := uplink.SendFrames(200, uplink.Call{RC: rc, EbN0dB: 4.3}, 4, callFrames); got.ErrorRate() > 0.015 || got.Wrong > 2 {
			t.Errorf("%+v", got)
		}
	})
}

// sideBySide gives the same samples to a second receiver that never has credit,
// and so makes only its non-coherent pass.
func sideBySide(seed uint64, c uplink.Call, frames int) (whole, starved uplink.Tally) {
	l, second := uplink.NewLink(seed), uplink.NewReceiver(1)
	h := l.Dial(c)
	twin := h.Twin(second, 0)
	for range (frames + uplink.PreambleFrames + 2) * frameGroups {
		samples, first := l.Group()
		l.Receiver.Process(samples, first, ignore)
		second.Starve()
		second.Process(samples, first, ignore)
	}
	return h.Tally(0, l.Now), twin.Tally(0, l.Now)
}

func TestCoherentPassesDoNotLoseInFading(t *testing.T) {
	for _, kmh := range []float64{3, 30, 100, 250} {
		whole, starved := sideBySide(300, uplink.Call{RC: traffic.RC1, EbN0dB: 7, Air: twoPaths(kmh)}, 150)
		t.Logf("%g km/h: %+v, non-coherent %+v", kmh, whole, starved)
		if whole.ErrorRate() >= starved.ErrorRate() || starved.ErrorRate() > 0.6 {
			t.Errorf("%g km/h: %+v, non-coherent %+v", kmh, whole, starved)
		}
	}
}

// The textbook receiver, with ideal timing, needs 5.1 dB.
func TestWithNoCreditTheReceiverIsStillNearTheTextbook(t *testing.T) {
	if _, starved := sideBySide(400, uplink.Call{RC: traffic.RC1, EbN0dB: 5.6, Rates: uplink.FullRate}, 400); starved.ErrorRate() > 0.01 {
		t.Errorf("%+v", starved)
	}
}
