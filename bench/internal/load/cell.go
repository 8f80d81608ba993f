package load

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/bts"
	"github.com/cdma1x/cdma1x/internal/capacity"
	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const (
	cellBlock                   = 2 * systime.PowerGroup
	settlingFrames, timedFrames = 30, 30
	timedFrom                   = uplink.LinkStart + settlingFrames*systime.Frame
)

// cellLoad is a whole station, both links, with a call on every code. The calls are
// equally strong and far above the noise, so they limit each other. The reverse
// link is made beforehand, and so does not obey the station's power control.
type cellLoad struct {
	name  string
	call  uplink.Call
	cores int
}

func cellJobs() (jobs []job.Job[Result]) {
	echo := channel.Config{Paths: []channel.Path{{}, {DelaySamples: 13}}}
	for _, rc := range []traffic.RC{traffic.RC1, traffic.RC3} {
		for n, l := range []cellLoad{
			{"speech", uplink.Call{Rates: uplink.Speech}, 1},
			{"full-rate", uplink.Call{Rates: uplink.FullRate}, 1},
			{"two-paths", uplink.Call{Rates: uplink.Speech, Air: echo}, 1},
			{"two-paths-two-cores", uplink.Call{Rates: uplink.Speech, Air: echo}, 2},
		} {
			l.name, l.call.RC, l.call.EbN0dB = fmt.Sprintf("capacity/cell/rc%d/%s", rc, l.name), rc, 30
			jobs = append(jobs, job.Job[Result]{Name: l.name, Extra: n > 0, Run: l.run})
		}
	}
	return jobs
}

func (l cellLoad) run(ctx context.Context, effort job.Effort) (Result, error) {
	link := uplink.NewCrowd(forward.MaxTraffic, l.call)
	air := link.Record(settlingFrames + timedFrames)
	var laps stopwatch.Laps
	var last *rig
	memory := Memory{AllocationsPerFrame: math.Inf(1)}
	for range runs(effort) {
		before := collected().HeapAlloc
		var err error
		if last, err = newRig(link.Handsets, air, l.cores); err != nil {
			return Result{}, err
		}
		if err := cmp.Or(last.advance(settlingFrames, new(stopwatch.Laps)), ctx.Err()); err != nil {
			return Result{}, err
		}
		laps.Rewind()
		var stats runtime.MemStats
		settled := collected()
		if err := last.advance(timedFrames, &laps); err != nil {
			return Result{}, err
		}
		runtime.ReadMemStats(&stats)
		// The count is of the whole process: the runtime, and in the first run the stopwatch, add to it.
		memory.AllocationsPerFrame = min(memory.AllocationsPerFrame, float64(stats.Mallocs-settled.Mallocs)/timedFrames)
		memory.HeapMB = max(memory.HeapMB, (float64(stats.HeapAlloc)-float64(before))/1e6)
	}
	r := timed(l.name, &laps, (timedFrames * systime.Frame).Duration(), cellBlock.Duration())
	r.Memory = &memory
	for _, end := range last.ends {
		r.Sent, r.Decoded = r.Sent+end.handset.Tally(timedFrom, link.Now).Sent, r.Decoded+end.decoded
	}
	return r, nil
}

func collected() (stats runtime.MemStats) {
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats
}

// rig is a station, with a tape for its radio and nothing to say on its common channels.
type rig struct {
	station *bts.Station
	ends    []*callEnd
	tape    []complex64
	played  int
}

func newRig(handsets []*uplink.Handset, tape []complex64, cores int) (r *rig, err error) {
	// A preamble of two frames in a slot of five keeps the search busiest.
	accessChannel := uplink.LinkAccess
	accessChannel.PamSz = 1
	r = &rig{tape: tape}
	r.station, err = bts.New(r, bts.Config{
		Forward: forward.Config{PilotPN: accessChannel.PilotPN}, Access: access.ReceiverConfig{Config: accessChannel},
		Start: uplink.LinkStart, Block: cellBlock, Lead: 3 * cellBlock, Amplitude: 1,
		Cores: cores, BusyShare: math.SmallestNonzeroFloat64,
	})
	for n := 0; n < len(handsets) && err == nil; n++ {
		h := handsets[n]
		assignment := abis.Assignment{Channel: h.Config.Channel, DelayChips: h.Config.DelayChips}
		assignment.Walsh = capacity.TrafficCode(n)
		r.ends = append(r.ends, &callEnd{handset: h, turn: n})
		_, err = r.station.Open(assignment, r.ends[n])
	}
	return r, err
}

// advance times the radio loop alone.
func (r *rig) advance(frames systime.Chips, laps *stopwatch.Laps) error {
	for range frames * systime.Frame / cellBlock {
		r.station.Feed(r)
		laps.Start()
		if err := r.station.Step(); err != nil {
			return err
		}
		laps.Stop()
		r.station.Capsules(func(access.Capsule) {})
	}
	return nil
}

func (r *rig) Read(samples []complex64) (int, sdr.Timestamp, error) {
	at, n := r.played, copy(samples, r.tape[r.played:])
	r.played += n
	return n, sdr.Timestamp(at), nil
}

func (*rig) Write([]complex64, sdr.Timestamp) error { return nil }
func (*rig) Close() error                           { return nil }
func (*rig) SyncFrame(systime.Chips) uint32         { return 0 }
func (*rig) PagingFrame(systime.Chips, []byte)      {}

// callEnd is the controller's end of a call. It talks as much as its handset.
type callEnd struct {
	handset       *uplink.Handset
	turn, decoded int
}

func (*callEnd) Acquired() {}

func (e *callEnd) ForwardFrame(systime.Chips) traffic.Frame {
	e.turn++
	return traffic.Frame{Rate: e.handset.Rates[e.turn%len(e.handset.Rates)]}
}

func (e *callEnd) ReverseFrame(start systime.Chips, frame traffic.Frame, _ abis.Quality) {
	const lastStart = timedFrom + (timedFrames-1)*systime.Frame - systime.PowerGroup
	if start >= timedFrom && start <= lastStart && frame == e.handset.Sent[start] {
		e.decoded++
	}
}
