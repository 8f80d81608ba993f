package load

import (
	"context"
	"slices"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/isa"
)

// accessLoad is the access receiver alone, with probes in every slot.
type accessLoad struct {
	name        string
	extra       bool
	windowChips int
	draw        uplink.Draw
	plainGo     bool
}

func accessJobs() (jobs []job.Job[Result]) {
	one := uplink.Some(1, 10, nil, 0)
	for _, l := range []accessLoad{
		{"one-probe", false, 512, one, false},
		{"weak-probe", true, 512, uplink.Some(1, 3, nil, 0), false},
		{"four-probes", false, 512, uplink.Crowd, false},
		{"overload", false, 512, uplink.Some(20, 2, nil, 0), false},
		{"window-64", true, 64, one, false},
		{"window-8192", true, 8192, one, false},
		{"plain-go", true, 512, one, true},
	} {
		l.name = "capacity/access/" + l.name
		jobs = append(jobs, job.Job[Result]{Name: l.name, Extra: l.extra, Run: l.run})
	}
	return jobs
}

func (l accessLoad) run(ctx context.Context, effort job.Effort) (Result, error) {
	const slots, block = 8, systime.Frame
	air := uplink.NewSlots(uplink.ShortSlots, 1)
	first, sent, decoded := air.First(), 0, 0
	var tape []complex64
	for range slots {
		probes := l.draw(air.Random)
		for i := range probes {
			probes[i].DelayChips *= float64(l.windowChips) / access.DefaultWindowChips
		}
		samples, _ := air.Next(probes...)
		tape, sent = append(tape, samples...), sent+len(probes)
	}
	if l.plainGo {
		defer isa.Use(isa.Go)()
	}
	receiver, found := uplink.NewListener(l.windowChips), func(*access.Capsule) { decoded++ }
	// A radio's buffer is in the cache, and the tape is not.
	buffer := make([]complex64, block.Samples())
	var laps stopwatch.Laps
	for n := 0; n < runs(effort) && (n == 0 || ctx.Err() == nil); n++ {
		laps.Rewind()
		at := first
		decoded = 0
		for samples := range slices.Chunk(tape, len(buffer)) {
			copy(buffer, samples)
			laps.Start()
			receiver.Process(buffer, at, found)
			laps.Stop()
			at += block.Samples()
		}
		receiver.Flush(found)
	}
	r := timed(l.name, &laps, (slots * uplink.ShortSlots.Slot()).Duration(), block.Duration())
	r.Sent, r.Decoded = sent, decoded
	return r, ctx.Err()
}
