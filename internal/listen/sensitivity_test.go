package listen

import (
	"fmt"
	"testing"

	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

// BenchmarkSensitivity reports the share of 40-octet pages that are lost at 9600
// bit/s, where Eb/N0 is 20.8 dB above the pilot's Ec/N0. One operation is one page.
func BenchmarkSensitivity(b *testing.B) {
	for _, air := range []conditions{
		{pilotEcN0DB: -19}, {pilotEcN0DB: -18}, {pilotEcN0DB: -17},
		{pilotEcN0DB: -16, Config: channel.Config{Paths: threePaths, DopplerHz: 80}},
		{pilotEcN0DB: -14, Config: channel.Config{Paths: threePaths, DopplerHz: 80}},
	} {
		b.Run(fmt.Sprintf("pilot=%vdB/doppler=%vHz", air.pilotEcN0DB, air.DopplerHz), func(b *testing.B) {
			air.FreqHz, air.DelaySamples = 1234, 10.3
			c := newCell(b, forward.Config{PilotPN: 301}, 40)
			link := newLink(b, c, air)
			l, h := newListener(b, Config{})
			link.play(l, 150)
			from := c.now
			link.play(l, 4)
			for b.Loop() {
				link.play(l, 4)
			}
			missed, sent := h.missed(c, from, c.now)
			b.ReportMetric(100*float64(missed)/float64(sent), "%lost")
		})
	}
}
