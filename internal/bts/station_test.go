package bts_test

import (
	"bytes"
	"encoding/hex"
	"math"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/bts"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	start  = 1_821_000_000_000_123
	epoch  = 3e12 // the radio's first timestamp
	block  = 2 * systime.PowerGroup
	frames = 100
)

var probeChannel = access.Config{PilotPN: 301, BaseID: 4660, PCN: 1, PamSz: 3, MaxCapSz: 3}

var message, _ = hex.DecodeString("0f0102030405060708090a3bc3bb99")

// tape is a radio that receives a probe in every slot, and keeps the last block that it was given.
type tape struct {
	reverse []complex64
	read    int
	last    []complex64
	lastAt  sdr.Timestamp
}

func newTape(t *testing.T) *tape {
	r := &tape{reverse: make([]complex64, (frames * systime.Frame).Samples()), last: make([]complex64, block.Samples())}
	slot := probeChannel.Slot()
	for at := systime.Chips(start).Ceil(slot); at+slot < start+frames*systime.Frame; at += slot {
		probe, err := access.NewProbe(probeChannel, message, at)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := probe.Read(r.reverse[probe.FirstSample()-systime.Chips(start).Samples()+400:]); err != nil {
			t.Fatal(err)
		}
	}
	channel.NewNoise(1).Add(r.reverse, 100)
	return r
}

func (r *tape) Read(samples []complex64) (int, sdr.Timestamp, error) {
	at, n := r.read, copy(samples, r.reverse[r.read:])
	r.read += n
	return n, sdr.Timestamp(epoch + at), nil
}

func (r *tape) Write(samples []complex64, at sdr.Timestamp) error {
	copy(r.last, samples)
	r.lastAt = at
	return nil
}

func (r *tape) Close() error { return nil }

// counter is a source whose frames differ, and follow from their time alone.
type counter struct{}

func (counter) SyncFrame(start systime.Chips) uint32 {
	return uint32(start/systime.PNPeriod) * 2654435761
}

func (counter) PagingFrame(start systime.Chips, bits []byte) {
	for i := range bits {
		bits[i] = byte(start / systime.Frame >> (i % 7) & 1)
	}
}

var cell = forward.Config{PilotPN: 301}

func newStation(t *testing.T, radio sdr.Radio, slack systime.Chips) *bts.Station {
	station, err := bts.New(radio, bts.Config{
		Forward: cell, Access: access.ReceiverConfig{Config: probeChannel},
		Start: start, Block: block, Lead: 3 * block, Slack: slack, Amplitude: 1,
	})
	if err != nil {
		t.Fatal(err)
	}
	return station
}

func step(t *testing.T, station *bts.Station, chips systime.Chips, feed bool) {
	for range chips / block {
		if feed {
			station.Feed(counter{})
		}
		if err := station.Step(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestRadioLoopAllocatesNothing(t *testing.T) {
	station := newStation(t, newTape(t), frames*systime.Frame)
	station.Feed(counter{})
	// The run that is not counted meets the first probes.
	allocations := testing.AllocsPerRun(1, func() { step(t, station, frames/2*systime.Frame, false) })
	var got []access.Capsule
	station.Capsules(func(c access.Capsule) { got = append(got, c) })
	if allocations != 0 || station.Counts() != (bts.Counts{}) {
		t.Errorf("%v allocations in %d frames; %+v", allocations, frames/2, station.Counts())
	}
	if len(got) != 9 || slices.ContainsFunc(got, func(c access.Capsule) bool {
		return !bytes.Equal(c.Message, message) || math.Abs(c.DelayChips-100) > 0.3
	}) {
		t.Errorf("received %+v", got)
	}
}

// checkLastBlock compares what the radio was last given with a modulator that was never disturbed.
func checkLastBlock(t *testing.T, radio *tape) {
	t.Helper()
	at := start + systime.Chips(radio.lastAt-epoch)/systime.SamplesPerChip
	modulator, err := forward.NewModulator(cell, counter{})
	if err != nil {
		t.Fatal(err)
	}
	want := make([]complex64, (5 * systime.Frame).Samples())
	modulator.Modulate(want, at+block-5*systime.Frame)
	want = want[len(want)-len(radio.last):]
	vec.AddScaled(want, radio.last, -1)
	if miss := vec.Energy(want) / vec.Energy(radio.last); !(miss < 1e-6) {
		t.Errorf("the forward link is off by %g of its power", miss)
	}
}

func TestForwardLinkIsTrueAfterAGapInTheSamples(t *testing.T) {
	radio := newTape(t)
	station := newStation(t, radio, 0)
	step(t, station, 10*systime.Frame, true)
	checkLastBlock(t, radio)
	if late := station.Counts().LateFrames; late != 0 {
		t.Errorf("%d frames were late", late)
	}
	radio.read += 1_234_567
	step(t, station, 10*systime.Frame, true)
	checkLastBlock(t, radio)
}

func TestStalledSignallingCostsFramesAndNotTime(t *testing.T) {
	radio := newTape(t)
	station := newStation(t, radio, 0)
	step(t, station, 2*systime.Frame, true)
	step(t, station, 20*systime.Frame, false)
	if late := station.Counts().LateFrames; late < 33 || late > 35 { // 20 paging frames and 15 sync frames
		t.Errorf("%d frames were late", late)
	}
	step(t, station, 10*systime.Frame, true)
	checkLastBlock(t, radio)
}
