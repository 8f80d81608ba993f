package virtual

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	rigStart     systime.Chips = 1_821_000_000_000_000 / systime.Frame * systime.Frame
	groupSamples               = int(systime.PowerGroup) * systime.SamplesPerChip
)

// rig is a bare modulator and one terminal, whose signalling and power control bits a test sets.
type rig struct {
	Signalling
	rate    traffic.Rate
	sending handset.Sending
	command func(group systime.Chips) forward.PowerCommand

	terminal  *terminal
	modulator *forward.Modulator
	traffic   *forward.Traffic
	now       systime.Chips
	sent      []complex64 // by the handset in the last run
}

func (*rig) SyncFrame(systime.Chips) uint32                       { return 0 }
func (*rig) PagingFrame(systime.Chips, []byte)                    {}
func (*rig) TrafficFrame(systime.Chips) traffic.Frame             { return traffic.Frame{Rate: traffic.Full} }
func (r *rig) PowerControl(at systime.Chips) forward.PowerCommand { return r.command(at) }
func (*rig) ForwardFrame(systime.Chips, traffic.Frame)            {}
func (*rig) Advance(systime.Chips)                                {}
func (*rig) Awake(systime.Chips) bool                             { return true }
func (*rig) Off() bool                                            { return false }
func (r *rig) ReverseFrame(systime.Chips) (traffic.Frame, handset.Sending) {
	return traffic.Frame{Rate: r.rate}, r.sending
}

func alternate(group systime.Chips) forward.PowerCommand {
	return forward.PowerCommand(1 - 2*(group/systime.PowerGroup%2))
}

func always(command forward.PowerCommand) func(systime.Chips) forward.PowerCommand {
	return func(systime.Chips) forward.PowerCommand { return command }
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newRig returns a handset that is tuned and silent, at the start of a frame. With no gain, a probe would arrive at -60 dB.
func newRig(t *testing.T, rc traffic.RC, gainDB, pathLossDB float64) *rig {
	r := &rig{command: alternate, now: rigStart, rate: traffic.Full}
	cell := forward.Config{PilotPN: 301}
	var err error
	r.modulator, err = forward.NewModulator(cell, r)
	check(t, err)
	r.terminal, err = newTerminal(Handset{
		EbN0DB: 10.103, ForwardSNRDB: 20 + pathLossDB, PathLossDB: pathLossDB, Script: func(handset.Modem) Signalling { return r },
	}, forward.CommonPower)
	check(t, err)
	r.run(3 * 16)
	// The receiver's time is right in its PN phase, so whole periods are all that it lacks.
	timing := forward.Timing{Cell: cell, Correction: 301 * systime.WalshSymbol, LongCode: longcode.StateAt(rigStart), LongCodeAt: rigStart}
	check(t, r.terminal.listener.Synchronise(timing))
	clock, _ := r.terminal.listener.Clock()
	timing.Correction = (r.now - systime.Chips(clock/systime.SamplesPerChip) + systime.PNPeriod/2).Floor(systime.PNPeriod)
	check(t, r.terminal.listener.Synchronise(timing))
	r.run(16)
	channel := traffic.Channel{RC: rc, Mask: traffic.ESNMask(0x12345678), FrameOffset: 3, Walsh: 10}
	r.traffic, err = forward.NewTraffic(forward.TrafficConfig{Channel: channel}, r)
	check(t, err)
	check(t, r.modulator.Open(r.traffic))
	r.terminal.Tune(handset.Tuning{Channel: channel, GainDB: gainDB})
	r.run(16 + channel.FrameOffset)
	return r
}

// run returns the level at the cell in each of so many groups, in dB.
func (r *rig) run(groups int) (levels []float64) {
	const edge = 16 * systime.SamplesPerChip
	samples := make([]complex64, groupSamples)
	r.sent = r.sent[:0]
	for range groups {
		r.modulator.Modulate(samples, r.now)
		r.terminal.step((r.now - rigStart).Samples(), samples)
		r.now += systime.PowerGroup
		clear(samples)
		copy(samples, r.terminal.arriving)
		r.sent = append(r.sent, samples...)
		levels = append(levels, 10*math.Log10(vec.Energy(samples[edge:groupSamples-edge])/float64(groupSamples-2*edge)))
	}
	return levels
}

// start makes the handset send from the next frame on, and runs up to that.
func (r *rig) start(sending handset.Sending) {
	r.run(15)
	r.sending = sending
	r.run(1)
}

func near(got, want float64) bool { return math.Abs(got-want) < 0.3 }

func TestCallStartsAtTheLevelOfTheLastProbe(t *testing.T) {
	for rc, want := range map[traffic.RC]float64{traffic.RC1: -54, traffic.RC2: -54, traffic.RC3: -62.5} {
		r := newRig(t, rc, 6, 30)
		// Bits that come while it is silent move nothing.
		r.command = always(forward.Raise)
		r.start(handset.Preamble)
		if levels := r.run(3); !near(levels[0], want) || !near(levels[2], want) {
			t.Errorf("RC%d starts at %.1f dB, want %v", rc, levels, want)
		}
	}
}

func TestEachBitMovesTheNextGroupByOneDB(t *testing.T) {
	r := newRig(t, traffic.RC1, 0, 0)
	r.start(handset.Frames)
	r.run(4)
	first := r.now
	r.command = func(group systime.Chips) forward.PowerCommand {
		if n := (group - first) / systime.PowerGroup; n >= 1 && n <= 4 {
			return forward.Raise
		}
		return forward.Lower
	}
	levels := r.run(9)
	for i, want := range []float64{0, 1, 2, 3, 4, 3, 2, 1} {
		if !near(levels[i+1]-levels[1], want) {
			t.Fatalf("levels %.1f", levels)
		}
	}
}

func TestOnlyBitsThatAnswerASentGroupAreObeyed(t *testing.T) {
	for _, v := range []struct {
		rc     traffic.RC
		rate   traffic.Rate
		stepDB float64
	}{{traffic.RC1, traffic.Eighth, 2}, {traffic.RC2, traffic.Quarter, 4}, {traffic.RC1, traffic.Half, 8}, {traffic.RC3, traffic.Eighth, 16}} {
		r := newRig(t, v.rc, 0, 0)
		r.rate, r.command = v.rate, always(forward.Lower)
		r.start(handset.Frames)
		// The frame's last group is answered in the second of the next, and obeyed in the third.
		sent := slices.DeleteFunc(r.run(16), func(level float64) bool { return level < -120 })
		r.run(3)
		if got := r.terminal.call.closedLoop.gainDB; got != -v.stepDB || len(sent) != int(v.stepDB) {
			t.Errorf("RC%d at rate %d: sent %d groups and moved by %v dB", v.rc, v.rate, len(sent), got)
		}
	}

	// Bits that say "raise" only two groups after one that was sent are all that it hears.
	r := newRig(t, traffic.RC1, 0, 0)
	r.rate = traffic.Eighth
	r.command = func(group systime.Chips) forward.PowerCommand {
		if r.terminal.call.modulator.Sent(group - 2*systime.PowerGroup) {
			return forward.Raise
		}
		return forward.Lower
	}
	r.start(handset.Frames)
	if r.run(5*16 + 3); r.terminal.call.closedLoop.gainDB != 10 {
		t.Errorf("moved by %v dB in five frames", r.terminal.call.closedLoop.gainDB)
	}
}

func TestPowerHasALimitedRange(t *testing.T) {
	for _, v := range []struct{ lossDB, lowest, highest float64 }{{0, -84, -36}, {40, -84, -52}} {
		r := newRig(t, traffic.RC1, 0, v.lossDB)
		r.start(handset.Frames)
		r.command = always(forward.Raise)
		highest := r.run(40)[39]
		r.command = always(forward.Lower)
		levels := r.run(60)
		if !near(highest, v.highest) || !near(levels[59], v.lowest) || !near(levels[6]-levels[1], -5) || levels[2] > highest-0.5 {
			t.Errorf("with a loss of %v dB: from %.1f dB down through %.1f", v.lossDB, highest, levels)
		}
	}
}

func TestRC3PilotCarriesTheForwardPowerBit(t *testing.T) {
	// lowered counts the groups whose last quarter is the inverse of a preamble's.
	lowered := func(sending handset.Sending, gainDB float64) (count int) {
		r, preamble := newRig(t, traffic.RC3, 0, 0), newRig(t, traffic.RC3, 0, 0)
		r.traffic.SetGainDB(gainDB)
		preamble.traffic.SetGainDB(math.Inf(-1))
		r.start(sending)
		preamble.start(handset.Preamble)
		r.run(16)
		preamble.run(16)
		for end := groupSamples; end <= len(r.sent); end += groupSamples {
			if real(vec.DotConj(r.sent[end-groupSamples/4:end], preamble.sent[end-groupSamples/4:end])) < 0 {
				count++
			}
		}
		return count
	}
	if strong, weak, preamble := lowered(handset.Frames, 0), lowered(handset.Frames, -40), lowered(handset.Preamble, 0); strong != 16 || weak > 2 || preamble != 0 {
		t.Errorf("it asks for less %d times when the channel is strong, %d when weak, and %d in the preamble", strong, weak, preamble)
	}
}

func TestTransmitterSlewsAfterThePilot(t *testing.T) {
	r := newRig(t, traffic.RC3, 0, 0)
	r.start(handset.Frames)
	first := r.terminal.call.clock
	for _, v := range []struct {
		delayChips float64
		frames     int
		want       int64 // samples; one short of the pilot's move
	}{{2, 12, -1}, {2, 40, -3}, {0, 40, -1}} {
		h := r.terminal.config
		h.DelayChips = v.delayChips
		var err error
		r.terminal.path, err = newPath(h, forward.CommonPower)
		check(t, err)
		if r.run(16 * v.frames); r.terminal.call.clock-first != v.want {
			t.Errorf("%+v: the clock has moved by %d", v, r.terminal.call.clock-first)
		}
	}
}

func TestLeavingSilencesTheHandset(t *testing.T) {
	r := newRig(t, traffic.RC3, 0, 0)
	r.start(handset.Frames)
	r.terminal.Leave()
	if levels := r.run(3); !math.IsInf(slices.Max(levels), -1) {
		t.Errorf("levels %.1f", levels)
	}
}

func TestAirTakesChangesFromAnyGoroutine(t *testing.T) {
	air, err := NewAir(Config{Handsets: []Handset{{Config: handset.Config{Name: "a"}}}, ForwardPower: 1, Notify: func(event.Event) {}})
	check(t, err)
	read := func() {
		_, _, err := air.Read(make([]complex64, 1000))
		check(t, err)
	}
	var phones []*handset.Phone
	note := func(phone *handset.Phone) { phones = append(phones, phone) }
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			air.Do(0, note)
			if err := air.Adjust(0, func(h *Handset) { h.ReverseLossDB++ }); err != nil {
				t.Error(err)
			}
		})
	}
	read()
	callers.Wait()
	air.Switch(0, false)
	read()
	if len(phones) != 4 || !phones[0].Off() || air.terminals[0].path.reverseLossDB != 4 {
		t.Fatalf("%d calls, and a loss of %v dB", len(phones), air.terminals[0].path.reverseLossDB)
	}
	air.Switch(0, true)
	read()
	air.Do(0, note)
	read()
	if phones[4].Off() {
		t.Error("the handset stayed off")
	}
	for want, change := range map[string]func(*Handset){
		"path loss of -3": func(h *Handset) { h.PathLossDB = -3 }, "reverse loss of NaN": func(h *Handset) { h.ReverseLossDB = math.NaN() },
		"Doppler shift": func(h *Handset) { h.DopplerHz = -1 },
	} {
		if err := air.Adjust(0, change); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
	check(t, air.Close())
}
