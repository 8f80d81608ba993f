package reverse

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

// counter is a sink that allocates nothing.
type counter struct{ frames, good int }

func (*counter) Acquired(Acquisition) {}
func (*counter) Group(Group)          {}
func (c *counter) Frame(r Report) {
	if c.frames++; r.Frame.Rate != traffic.Erased {
		c.good++
	}
}

// speech has 40% voice activity.
var speech = []traffic.Rate{traffic.Full, traffic.Full, traffic.Eighth, traffic.Eighth, traffic.Eighth}

// crowd returns a link of calls that start at once, with preambles long enough for each to be found.
func crowd(calls int, c call) *link {
	l := newLink(7)
	for range calls {
		h := l.dial(c)
		h.preamble = calls/frameSearches + preambleFrames
	}
	return l
}

// BenchmarkCell is the cell's side of 61 calls, with the 512-chip access search, in
// blocks of 1.25 ms. Each block counts with its best time of all the runs.
func BenchmarkCell(b *testing.B) {
	const calls, settling, frames = 61, 30, 40
	echo := channel.Config{Paths: []channel.Path{{}, {DelaySamples: 13}}}
	for _, load := range []struct {
		name string
		call call
	}{
		{"speech", call{rates: speech, ebN0dB: 30}},
		{"full-rate", call{rates: fullOnly, ebN0dB: 30}},
		{"two-paths", call{rates: speech, ebN0dB: 30, air: echo}},
	} {
		for _, rc := range []traffic.RC{traffic.RC1, traffic.RC3} {
			b.Run(fmt.Sprint(load.name, "/", rcName(rc)), func(b *testing.B) {
				load.call.rc = rc
				l := crowd(calls, load.call)
				air := make([]complex64, 0, (settling+frames)*frameGroups*groupSamples)
				for range (settling + frames) * frameGroups {
					samples, _ := l.group()
					air = append(air, samples...)
				}
				best := slices.Repeat([]time.Duration{math.MaxInt64}, frames*frameGroups)
				var heard counter
				var memory uint64
				for b.Loop() {
					before := heapInUse()
					receiver := newReceiver(512)
					for _, h := range l.handsets {
						config := h.channel.config
						config.Sink = &heard
						if err := receiver.Open(must(NewChannel(config))); err != nil {
							b.Fatal(err)
						}
					}
					memory = heapInUse() - before
					for n := range len(air) / groupSamples {
						timed := n - settling*frameGroups
						if timed == 0 {
							heard = counter{}
						}
						start := time.Now()
						receiver.Process(air[n*groupSamples:][:groupSamples], today.Samples()+int64(n*groupSamples), ignore)
						if timed >= 0 {
							best[timed] = min(best[timed], time.Since(start))
						}
					}
				}
				var total time.Duration
				for _, d := range best {
					total += d
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(100*total.Seconds()/(frames*systime.Frame).Duration().Seconds(), "%core")
				b.ReportMetric(slices.Max(best).Seconds()*1e3, "longest-ms")
				b.ReportMetric(100*float64(heard.good)/(calls*frames), "%decoded")
				b.ReportMetric(float64(memory)/1e6, "MB")
			})
		}
	}
}

func heapInUse() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// BenchmarkModulator makes one frame.
func BenchmarkModulator(b *testing.B) {
	for _, rc := range []traffic.RC{traffic.RC1, traffic.RC3} {
		for name, rate := range map[string]traffic.Rate{"eighth": traffic.Eighth, "full": traffic.Full} {
			b.Run(rcName(rc)+"/"+name, func(b *testing.B) {
				m := must(NewModulator(ModulatorConfig{
					Channel: traffic.Channel{RC: rc, Mask: traffic.ESNMask(0x12345678)},
					Source:  func(systime.Chips) (traffic.Frame, Sending) { return traffic.Frame{Rate: rate}, Frames },
				}, today))
				samples := make([]complex64, groupSamples)
				for b.Loop() {
					for range frameGroups {
						m.Modulate(samples)
					}
				}
			})
		}
	}
}
