package cell

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/zmq"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr"
)

// NewHandsets returns a file's virtual handsets, which do not speak, to stand at the antenna of its radio.
func NewHandsets(file config.File, seed uint64, notify func(event.Event)) (*virtual.Air, error) {
	return newAir(file.Virtual.Handsets, file.Radio.Amplitude(), seed, notify, mute)
}

// RunHandsets runs the virtual handsets at the other end of a cell's ZeroMQ
// radio, until the cell leaves. Of the options it takes Config, Duration, Seed and Events.
func RunHandsets(ctx context.Context, options Options) (err error) {
	radio := options.Config.Radio
	if radio.Driver != config.ZeroMQ || radio.SampleRateHz != float64(systime.SampleRate) || radio.LOOffsetHz != 0 {
		return InputError{errors.New(`the handsets need the cell's file, with driver = "zmq" at the default rate and no LO offset: see cdma1x init --radio zmq`)}
	}
	var failed error
	now := systime.FromTime(time.Now()).Samples()
	tell := func(e event.Event) {
		if e.TimeChips = now / systime.SamplesPerChip; e.Level == "" {
			e.Level = event.Info
		}
		if failed == nil {
			failed = options.Events(e)
		}
	}
	heard := &tapes{lossless: true, notify: func(event.Event) {}} // a failure is told at the end
	defer func() { err = errors.Join(err, heard.close()) }()
	air, err := newAir(options.Config.Virtual.Handsets, radio.Amplitude(), options.Seed, tell, heard.talker)
	if err != nil {
		return InputError{err}
	}
	defer func() { err = errors.Join(err, failed, air.Close()) }()
	tell(event.Event{Kind: eventRadioWaiting, Node: event.Handset, Text: "waiting for the cell at " + radio.ZMQTX})
	link, err := zmq.Connect(ctx, radio.ZMQRX, radio.ZMQTX)
	if err != nil {
		return ignoreCancel(err)
	}
	defer func() { err = errors.Join(err, link.Close()) }()
	tell(event.Event{Kind: eventStarted, Node: event.Handset, Text: fmt.Sprintf("virtual handsets on the air: %d", len(options.Config.Virtual.Handsets))})
	keys := task.NewLoop(systime.Chips(now/systime.SamplesPerChip).Time(), task.Lockstep)
	scriptHandsets(keys, air, options.Config.Virtual.Handsets)
	samples := make([]complex64, block.Samples())
	limit, reason := systime.FromDuration(options.Duration).Samples(), ""
	for at := int64(0); err == nil && failed == nil && (limit == 0 || at < limit); at += block.Samples() {
		err = relay(link, air, samples, sdr.Timestamp(at))
		now += block.Samples()
		keys.Advance(systime.Chips(now / systime.SamplesPerChip).Time())
	}
	if errors.Is(err, zmq.ErrPeerLeft) {
		err, reason = nil, "the cell has left"
	}
	tell(event.Event{Kind: eventStopped, Node: event.Handset, Text: "stopped", Reason: reason})
	return ignoreCancel(err)
}

// relay gives the air one block of the forward link, and sends back the reverse link of the same time.
func relay(link *zmq.Link, air *virtual.Air, samples []complex64, at sdr.Timestamp) error {
	for filled := 0; filled < len(samples); {
		n, err := link.Receive(samples[filled:])
		if filled += n; err != nil && !errors.Is(err, hw.ErrTimeout) {
			return err
		}
	}
	if err := air.Write(samples, at); err != nil {
		return err
	}
	if _, _, err := air.Read(samples); err != nil {
		return err
	}
	return link.Send(samples)
}
