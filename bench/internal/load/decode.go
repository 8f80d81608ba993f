package load

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
	"github.com/cdma1x/cdma1x/internal/decode"
	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/recording"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const decodeName = "capacity/decode"

// decodeRecording times all that the decode command does but print: reading ci16_le
// SigMF, seeking a forward link too, and decoding a probe at 7 dB in every slot.
func decodeRecording(ctx context.Context, effort job.Effort) (_ Result, err error) {
	folder, err := os.MkdirTemp("", "cdma1x-bench")
	if err != nil {
		return Result{}, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	path, probes := filepath.Join(folder, "reverse"), effort.Choose(25, 50)
	if err := record(path, probes); err != nil {
		return Result{}, err
	}
	var output lapOutput
	for range runs(effort) {
		if err := output.decode(ctx, path); err != nil {
			return Result{}, err
		}
	}
	r := timed(decodeName, &output.laps, (systime.Chips(probes) * uplink.ShortSlots.Slot()).Duration(), 0)
	r.Sent, r.Decoded = probes, output.messages
	return r, nil
}

func record(path string, probes int) error {
	cell := uplink.ShortSlots
	air := uplink.NewSlots(cell, 1)
	writer, err := recording.Create(path, recording.Meta{
		SampleRate: float64(systime.SampleRate), Format: "ci16_le", SystemTimeChips: new(air.First() / systime.SamplesPerChip),
		PilotPN: &cell.PilotPN, BaseID: &cell.BaseID, PCN: &cell.PCN, ACN: &cell.ACN, PamSz: &cell.PamSz, MaxCapSz: &cell.MaxCapSz,
	})
	if err != nil {
		return err
	}
	write := func(samples []complex64) {
		vec.Scale(samples, samples, 0.1)
		err = cmp.Or(err, writer.Write(samples))
	}
	for range probes {
		samples, _ := air.Next(uplink.Anywhere(air.Random, 7))
		write(samples)
	}
	rest, _ := air.Next()
	write(rest[:systime.PowerGroup.Samples()])
	return errors.Join(err, writer.Close())
}

// lapOutput ends a lap each time that the decoder reports its progress.
type lapOutput struct {
	laps     stopwatch.Laps
	messages int
}

func (o *lapOutput) Message(decode.Message) error { o.messages++; return nil }

func (o *lapOutput) Progress(decode.Progress) {
	o.laps.Stop()
	o.laps.Start()
}

func (o *lapOutput) decode(ctx context.Context, path string) error {
	o.messages = 0
	o.laps.Rewind()
	o.laps.Start()
	defer o.laps.Stop()
	decoder, err := decode.Open(path, decode.Options{WindowChips: access.DefaultWindowChips, Cell: lac.DefaultCell()})
	if err != nil {
		return err
	}
	defer decoder.Close()
	_, err = decoder.Run(ctx, o)
	return err
}
