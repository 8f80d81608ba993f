// Package decode reads the messages in a recording of either link, finding out
// for itself which link it is and which way round the spectrum lies.
package decode

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/recording"
)

// Options say what the recording does not, or overrule it.
type Options struct {
	Recording   recording.Options
	Keys        Keys
	WindowChips int // how late a probe may be
	// Cell is assumed until a forward link announces its own.
	Cell lac.Cell
}

// Output takes the results as they come.
type Output interface {
	// Message takes each message with a good CRC. An error ends the decoding.
	Message(Message) error
	// Progress is called for every few milliseconds of the recording.
	Progress(Progress)
}

// Progress says how far the decoding has come.
type Progress struct {
	Seconds      float64
	TotalSeconds float64 // 0 if not known
	SecondPass   bool
}

func (p Progress) String() string {
	text := fmt.Sprintf("Decoding: %.1f s", p.Seconds)
	if p.SecondPass {
		text = fmt.Sprintf("Nothing so far; trying a mirrored spectrum or a late pilot: %.1f s", p.Seconds)
	}
	if p.TotalSeconds > 0 {
		text += fmt.Sprintf(" of %.1f s", p.TotalSeconds)
	}
	return text
}

// Decoder is an open recording.
type Decoder struct {
	input   *input
	output  Output
	cell    lac.Cell
	summary Summary
	ears    []ear
	err     error // of the output

	secondPass bool
}

// ear is one guess at what the recording holds.
type ear interface {
	hear(block []complex64, position int64)
	// finish reports what the end of the recording leaves waiting.
	finish()
	// wantsRewind reports, once, that the ear needs to hear the start again.
	wantsRewind() bool
}

// Open opens a recording and checks the options. Any error is the user's to cure.
func Open(path string, options Options) (*Decoder, error) {
	in, err := openInput(path, options.Recording)
	if err != nil {
		return nil, err
	}
	d := &Decoder{input: in, cell: options.Cell}
	s := &d.summary
	s.WindowChips = options.WindowChips
	s.Channel, s.Start, s.MissingKeys = options.Keys.settle(in.reader.Meta())
	if err := s.checkSettings(); err != nil {
		in.close()
		return nil, err
	}
	return d, nil
}

// Close frees the recording.
func (d *Decoder) Close() { d.input.close() }

// Pauses between searches for a pilot: when there is nothing else to look for,
// when probes are sought too, and when they are all that is likely.
const (
	eagerPause = systime.Second / 4
	calmPause  = 2 * systime.Second
	searchOnce = 1000 * 3600 * systime.Second
)

// Run decodes the recording, once. It tries the likeliest guesses first: a
// reverse link that is the right way round takes one pass and two pilot searches.
func (d *Decoder) Run(ctx context.Context, output Output) (Summary, error) {
	d.output = output
	var err error
	switch {
	case len(d.summary.MissingKeys) > 0:
		err = d.pass(ctx, eagerPause)
	case d.input.piped:
		err = d.pass(ctx, calmPause, upright, mirrored)
	default:
		if err = d.pass(ctx, searchOnce, upright); err == nil && d.summary.Link == NoLink {
			d.secondPass = true
			if err = d.input.rewind(); err == nil {
				err = d.pass(ctx, calmPause, mirrored)
			}
		}
	}
	d.summary.Seconds = seconds(d.input.position)
	d.summary.Warnings = d.input.reader.Warnings()
	return d.summary, err
}

// The two ways round that a spectrum can lie.
const upright, mirrored = false, true

// pass goes through the recording, listening for a forward link either way
// round and for a reverse link in the ways given.
func (d *Decoder) pass(ctx context.Context, pause systime.Chips, reverseWays ...bool) error {
	d.ears = nil
	for _, way := range []bool{upright, mirrored} {
		e, err := d.newForwardEar(way, pause)
		if err != nil {
			return err
		}
		d.ears = append(d.ears, e)
	}
	for _, way := range reverseWays {
		e, err := d.newReverseEar(way)
		if err != nil {
			return err
		}
		d.ears = append(d.ears, e)
	}
	for {
		ended, err := d.step(ctx)
		if ended || err != nil {
			return err
		}
	}
}

// step gives the ears one block. However the input ends, they finish first, so
// that nothing already heard is lost.
func (d *Decoder) step(ctx context.Context) (ended bool, err error) {
	block, position, err := d.input.next()
	if err = cmp.Or(ctx.Err(), err); err == nil {
		d.output.Progress(Progress{seconds(position), d.input.seconds(), d.secondPass})
	}
	rewind := false
	for _, e := range d.ears {
		switch {
		case !slices.Contains(d.ears, e):
			continue // another has just found a link
		case err == nil:
			e.hear(block, position)
		default:
			e.finish()
		}
		rewind = e.wantsRewind() || rewind
	}
	switch {
	case d.err != nil:
		return true, d.err
	case err != nil && !errors.Is(err, io.EOF):
		return true, fmt.Errorf("stopped after %.2f s of the recording: %w", seconds(position), err)
	case rewind:
		return false, d.input.rewind()
	}
	return err != nil, nil
}

// choose settles what the recording holds.
func (d *Decoder) choose(e ear, link Link, mirrored bool) {
	if d.summary.Link == NoLink {
		d.summary.Link, d.summary.Mirrored, d.ears = link, mirrored, []ear{e}
	}
}

func (d *Decoder) report(m Message) {
	m.explain(d.cell)
	d.summary.count(m)
	if d.err == nil {
		d.err = d.output.Message(m)
	}
}
