package bts

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

func TestOuterLoopFindsTheTargetErrorRate(t *testing.T) {
	const frames = 50000
	for _, target := range []float64{0.005, 0.02, 0.1} {
		random, loop, errors := rand.New(rand.NewPCG(1, 2)), outerLoop{targetFER: target, setPointDB: 6}, 0.0
		for range frames {
			// Errors fall tenfold with each dB, from 1% at 5.5 dB.
			report := reverse.Report{Frame: traffic.Frame{Rate: traffic.Full}, EbNt: 3}
			if random.Float64() < math.Pow(10, 3.5-loop.setPointDB) {
				report.Frame.Rate = traffic.Erased
				errors++
			}
			loop.frame(&report, maxSetPointDB)
		}
		if math.Abs(errors/frames/target-1) > 0.05 {
			t.Errorf("%v of the frames failed, for a target of %v", errors/frames, target)
		}
	}
}

func TestOuterLoopLimits(t *testing.T) {
	for name, v := range map[string]struct {
		report          reverse.Report
		ceilingDB, want float64
	}{
		"preamble":    {reverse.Report{Preamble: true, EbNt: 3}, 20, 6},
		"good frames": {reverse.Report{Frame: traffic.Frame{Rate: traffic.Half}}, 20, minSetPointDB},
		"bad frames":  {reverse.Report{EbNt: 3}, 20, maxSetPointDB},
		"a full cell": {reverse.Report{EbNt: 3}, 7, 7},
		"silence":     {reverse.Report{}, 20, 6 + (lostFrames-1)*setPointStepDB},
	} {
		loop := outerLoop{targetFER: 0.01, setPointDB: 6}
		for range 2000 {
			loop.frame(&v.report, v.ceilingDB)
		}
		if math.Abs(loop.setPointDB-v.want) > 1e-9 {
			t.Errorf("after %s the set point is %v dB, want %v", name, loop.setPointDB, v.want)
		}
	}
}

func TestGatingForetellsTheGroupsThatAreSent(t *testing.T) {
	// The long code before this frame gives the randomiser 10001001111000.
	const start = 1720320000029184
	channel := traffic.Channel{RC: traffic.RC1, Mask: 0x3180878869B, FrameOffset: 3, Walsh: 10}
	g := gating{channel: channel}
	if g.lowestRate(start); g.lowest != [16]traffic.Rate{4, 3, 1, 4, 3, 4, 2, 4, 4, 3, 1, 4, 2, 4, 4, 3} {
		t.Errorf("lowest rates %v", g.lowest)
	}
	rateOf := func(start systime.Chips) traffic.Rate { return traffic.Eighth + traffic.Rate(start/systime.Frame%4) }
	handset, err := reverse.NewModulator(reverse.ModulatorConfig{Channel: channel, Source: func(start systime.Chips) (traffic.Frame, reverse.Sending) {
		return traffic.Frame{Rate: rateOf(start)}, reverse.Frames
	}}, start)
	if err != nil {
		t.Fatal(err)
	}
	samples := make([]complex64, systime.PowerGroup.Samples())
	for group := systime.Chips(start); group < start+40*systime.Frame; group += systime.PowerGroup {
		handset.Modulate(samples)
		if foretold := g.lowestRate(group) <= rateOf(channel.FrameStart(group)); foretold != handset.Sent(group) {
			t.Fatalf("group %d: foretold %v", (group-start)/systime.PowerGroup, foretold)
		}
	}
}
