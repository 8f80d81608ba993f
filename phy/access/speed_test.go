package access_test

import (
	"slices"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// tape plays the same slots to a receiver again and again.
type tape struct {
	receiver *access.Receiver
	samples  []complex64
	first    int64
	capsules int
	note     func(*access.Capsule)
	// block stands for the radio's buffer, which is in the cache when the tape is not.
	block []complex64
	// quickest has the best time of each call, which other work on the machine cannot spoil.
	quickest []time.Duration
}

func newTape(tb testing.TB, config access.ReceiverConfig, block systime.Chips, draw func(*air) []sending) *tape {
	a := newAir(tb, config.Config, 1)
	t := &tape{receiver: newReceiver(tb, config), first: a.slot.Samples() - lead, block: make([]complex64, block.Samples())}
	for range 8 {
		slot, _ := a.next(draw(a)...)
		t.samples = append(t.samples, slot...)
	}
	t.note = func(*access.Capsule) { t.capsules++ }
	t.quickest = slices.Repeat([]time.Duration{time.Hour}, len(t.samples)/len(t.block))
	return t
}

func (t *tape) play() {
	t.capsules = 0
	for n := range t.quickest {
		at := n * len(t.block)
		copy(t.block, t.samples[at:])
		start := time.Now()
		t.receiver.Process(t.block, t.first+int64(at), t.note)
		t.quickest[n] = min(t.quickest[n], time.Since(start))
	}
	t.receiver.Flush(t.note)
}

func TestNoAllocation(t *testing.T) {
	busy := newTape(t, usual, systime.PowerGroup, func(a *air) []sending { return append(crowd(a.random), anywhere(a.random, 5)) })
	if allocations := testing.AllocsPerRun(1, busy.play); allocations != 0 || busy.capsules < 32 {
		t.Errorf("%g allocations, %d capsules", allocations, busy.capsules)
	}
}

// BenchmarkReceiver reports the share of a core that the receiver takes with
// probes in every slot, and its longest call on a 20 ms block.
func BenchmarkReceiver(b *testing.B) {
	some := func(count int, ebN0dB float64) func(*air) []sending {
		return func(a *air) (sendings []sending) {
			for range count {
				sendings = append(sendings, anywhere(a.random, ebN0dB))
			}
			return sendings
		}
	}
	for _, c := range []struct {
		name   string
		window int
		draw   func(*air) []sending
	}{
		{"noise", 512, some(0, 0)},
		{"10dB", 512, some(1, 10)},
		{"3dB", 512, some(1, 3)},
		{"crowd", 512, func(a *air) []sending { return crowd(a.random) }},
		{"overload", 512, some(20, 2)},
		{"10dB-window64", 64, some(1, 10)},
		{"10dB-window8192", 8192, some(1, 10)},
	} {
		b.Run(c.name, func(b *testing.B) {
			t := newTape(b, access.ReceiverConfig{Config: cell, WindowChips: c.window}, systime.Frame, c.draw)
			for b.Loop() {
				t.play()
			}
			var total time.Duration
			for _, call := range t.quickest {
				total += call
			}
			b.ReportMetric(100*total.Seconds()*float64(systime.SampleRate)/float64(len(t.samples)), "%core")
			b.ReportMetric(1000*slices.Max(t.quickest).Seconds(), "ms/longest-call")
			b.ReportMetric(0, "ns/op")
		})
	}
}
