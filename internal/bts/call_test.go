package bts_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/cdma1x/cdma1x/internal/capacity"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

func eachRC(t *testing.T, test func(*testing.T, traffic.RC)) {
	for rc := traffic.RC1; rc <= traffic.RC3; rc++ {
		t.Run(fmt.Sprintf("RC%d", rc), func(t *testing.T) { test(t, rc) })
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func connect(t *testing.T, config capacity.Config) *capacity.Cell {
	t.Helper()
	cell, err := capacity.New(config)
	must(t, err)
	must(t, cell.Connect())
	must(t, cell.Advance(10*systime.Frame))
	return cell
}

func measure(t *testing.T, cell *capacity.Cell, frames systime.Chips) capacity.Result {
	t.Helper()
	result, err := cell.Measure(frames * systime.Frame)
	must(t, err)
	t.Log(result)
	return result
}

func TestCallsCarryEveryRateBothWays(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		cell := connect(t, capacity.Config{RC: rc, Calls: 2, EveryRate: true})
		r := measure(t, cell, 50)
		if r.Forward.Errors != 0 || r.Reverse.Errors != 0 || r.Reverse.Frames != 100 || !(r.ErrorDB < 2) || cell.Station.Counts().LateFrames != 0 {
			t.Errorf("%+v, %+v", r.Call, cell.Station.Counts())
		}
	})
}

// A loop that ignored the commands in flight would swing by as many dB as the lead has groups.
func TestPowerHoldsAtAnyLead(t *testing.T) {
	for _, config := range []capacity.Config{
		{RC: traffic.RC1, Activity: 1, Lead: 2 * systime.PowerGroup},
		{RC: traffic.RC1, Activity: 1, Lead: 2 * systime.Frame},
		{RC: traffic.RC2, Activity: 0, Lead: 2 * systime.Frame},
		{RC: traffic.RC3, Activity: 0.4, Lead: 2 * systime.Frame},
	} {
		config.Calls = 1
		if r := measure(t, connect(t, config), 50); r.Reverse.Errors != 0 || !(r.ErrorDB < 1.2) {
			t.Errorf("RC%d with a lead of %v: %+v", config.RC, config.Lead.Duration(), r.Call)
		}
	}
}

// The open loop is ideal, so it is the second half that tries the closed loop: the
// reverse links drift 40 dB apart while the forward links stay as they were.
func TestSixteenCallsFortyDBApart(t *testing.T) {
	const calls, spreadDB, driftFrames = 16, 40.0, 20
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		if testing.Short() && rc != traffic.RC1 {
			t.Skip("one radio configuration is enough with -short")
		}
		cell := connect(t, capacity.Config{RC: rc, Calls: calls, Activity: 0.4, Seed: uint64(rc), Place: func(i int, h *virtual.Handset) {
			h.ForwardSNRDB, h.PathLossDB = 10+spreadDB, spreadDB*float64(i)/(calls-1)
		}})
		check := func(r capacity.Result) {
			t.Helper()
			if !(r.Reverse.FER() <= 0.02 && r.Forward.FER() <= 0.02 && r.WorstFER() <= 0.04 && r.ForwardLoad <= 1.001) {
				t.Errorf("%+v", r.Calls)
			}
		}
		check(measure(t, cell, 50))
		for frame := 1.0; frame <= driftFrames; frame++ {
			for i := range calls {
				must(t, cell.Air.Adjust(i, func(h *virtual.Handset) { h.ReverseLossDB = (spreadDB/2 - h.PathLossDB) * frame / driftFrames }))
			}
			must(t, cell.Advance(systime.Frame))
		}
		check(measure(t, cell, 50))
	})
}

func TestPowerFollowsSlowFading(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		cell := connect(t, capacity.Config{RC: rc, Calls: 1, Activity: 1, Seed: 5, Place: func(_ int, h *virtual.Handset) {
			h.DopplerHz, h.Paths = 2.5, []channel.Path{{}, {DelaySamples: 14}}
		}})
		if r := measure(t, cell, 100); r.Reverse.Errors > 2 || r.Forward.Errors > 2 || !(r.ErrorDB < 2) {
			t.Errorf("%+v", r.Call)
		}
	})
}

func TestCallsSurviveGapsInTheSamples(t *testing.T) {
	eachRC(t, func(t *testing.T, rc traffic.RC) {
		cell := connect(t, capacity.Config{RC: rc, Calls: 1, Activity: 1})
		// The longest silences the handset, and outlasts an idle one's hold on the pilot.
		for _, gap := range []systime.Chips{1001, 3*systime.Frame + 77, 20 * systime.Frame} {
			lost := make([]complex64, gap.Samples())
			for len(lost) > 0 {
				n, _, err := cell.Air.Read(lost)
				must(t, err)
				lost = lost[n:]
			}
			must(t, cell.Advance(gap+10*systime.Frame))
			if r := measure(t, cell, 15); r.Forward.Errors != 0 || r.Reverse.Errors != 0 || !(r.ErrorDB < 1.5) {
				t.Errorf("after %v: %+v", gap.Duration(), r.Call)
			}
		}
	})
}

func TestRC3HandsetsSteerTheForwardPower(t *testing.T) {
	const commonLoad, usualLoad = 0.4353, 0.0941
	cell := connect(t, capacity.Config{RC: traffic.RC3, Calls: 1, Activity: 1})
	near := measure(t, cell, 20)
	// The usual level now gives an Eb/N0 of 4.4 dB.
	must(t, cell.Air.Adjust(0, func(h *virtual.Handset) { h.PathLossDB = 25 }))
	must(t, cell.Advance(20*systime.Frame))
	far := measure(t, cell, 50)
	if near.ForwardLoad > commonLoad+usualLoad/8 || math.Abs(10*math.Log10((far.ForwardLoad-commonLoad)/usualLoad)) > 3 || far.Forward.Errors > 1 {
		t.Errorf("near %v\nfar %v", near, far)
	}
}

func TestWorkersAndCoresChangeNothing(t *testing.T) {
	for _, rc := range []traffic.RC{traffic.RC1, traffic.RC3} {
		run := func(count int) capacity.Result {
			cell := connect(t, capacity.Config{RC: rc, Calls: 3, Activity: 0.4, Workers: count, Cores: count, BusyShare: 1e-9})
			if cell.Station.Cores() != count {
				t.Errorf("%d cores are in use, want %d", cell.Station.Cores(), count)
			}
			return measure(t, cell, 10)
		}
		if one, three := run(1), run(3); !reflect.DeepEqual(one, three) {
			t.Errorf("%+v\n%+v", one, three)
		}
	}
}
