package cell

import (
	"runtime"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func newTown(t *testing.T) *crowd {
	b, configs := newBench(t, "calls.emergency_route = '7000'"), crowdOf(200)
	var phones []*handset.Phone
	for _, h := range configs {
		b.subscribe(h)
		phones = append(phones, b.wire.Add(h))
		b.run(0.1)
	}
	return newCrowd(b, configs, phones)
}

func TestOverloadShedsAndKeepsOverheadAndEmergencyCalls(t *testing.T) {
	c := newTown(t)
	b := c.bench
	urgent := b.attach(meidHandset(9110, "A1000000000001"))
	last := map[string]systime.Chips{}
	b.wire.LosePaging = func(octets []byte) bool {
		switch m := must(lac.DecodePaging(octets, lac.DefaultCell())).First(); m.(type) {
		case *message.SystemParameters, *message.AccessParameters, *message.ExtendedSystemParameters, *message.NeighborList, *message.CDMAChannelList:
			if before, ok := last[m.Name()]; ok && b.now-before > 16*systime.Slot {
				t.Errorf("%s was %v apart", m.Name(), (b.now - before).Duration())
			}
			last[m.Name()] = b.now
		}
		return false
	}
	for _, rate := range []float64{3, 30} { // ten and a hundred times the soak's
		c.live(40, rate)
		urgent.Dial("911")
		start := b.now
		b.then("MSC *call * 911 answered")
		t.Logf("at %v a second: emergency call answered in %v, with %d channels open; %+v", rate, (b.now - start).Duration(), len(b.bsc.Channels()), b.bsc.Counts())
		if b.now-start > 4*systime.Second {
			t.Error("the emergency call waited")
		}
		urgent.HangUp()
	}
	if b.bsc.Counts().Shed == 0 || c.counts["call_refused"] == 0 {
		t.Errorf("nothing was shed: %+v, %v", b.bsc.Counts(), c.counts)
	}
	for quiet := 0; quiet < 30 && c.counts["sms_delivered"] < c.counts["sms_accepted"]; quiet++ {
		c.live(60, 0)
	}
	if c.live(30, 0); len(b.bsc.Channels()) > 0 || c.counts["sms_delivered"] != c.counts["sms_accepted"] {
		t.Errorf("it did not recover: %d channels; %v", len(b.bsc.Channels()), c.counts)
	}
}

// Allocation stands in for time, which is only logged.
func TestOverloadCostsNoMoreThanItsShare(t *testing.T) {
	c := newTown(t)
	c.live(10, 0)
	var lastAllocated, lastHeap uint64
	for _, rate := range []float64{0.3, 3, 30} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		began := time.Now()
		c.live(30, rate)
		took := time.Since(began)
		runtime.ReadMemStats(&after)
		allocated := after.TotalAlloc - before.TotalAlloc
		heap, goroutines := footprint()
		t.Logf("30 s at %v a second: %v, %d MB allocated, %d kB live, %d goroutines", rate, took.Round(time.Millisecond), allocated>>20, heap>>10, goroutines)
		if lastHeap > 0 && (allocated > 10*lastAllocated || heap > 10*lastHeap) {
			t.Error("ten times the load cost more than ten times as much")
		}
		lastAllocated, lastHeap = allocated, heap
	}
}
