package main

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/decode"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/sdr/recording"
)

func init() { register(newDecodeCommand) }

func newDecodeCommand(g *globals) *cobra.Command {
	options := decode.Options{Cell: lac.DefaultCell()}
	var showFields bool
	command := &cobra.Command{
		Use:   "decode REC",
		Short: "Decode a recording of either link",
		Long: `Decode the sync, paging or access messages in a recording, and find out which link it is.

REC is SigMF, stereo WAV or raw IQ, at any rate from 2 MS/s up. A forward link needs no
flags. A reverse link needs the cdma: keys of SigMF, which the flags supply or override.
Messages go to standard output, and a summary to standard error.`,
		Example: `  cdma1x decode forward.sigmf-meta
  cdma1x decode --json --window 64 reverse.sigmf-meta
  cdma1x decode --rate 2.4e6 --format cu8 capture.bin`,
		Args: cobra.ExactArgs(1),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.BoolVar(&showFields, "fields", false, "list every field of each message")
	flags.Float64Var(&options.Recording.SampleRate, "rate", 0, "`samples` a second, such as 4.9152e6; needed for raw IQ")
	flags.StringVar(&options.Recording.Format, "format", "", "the sample `format` of raw IQ: cf32, ci16, ci8 or cu8")
	flags.IntVar(&options.WindowChips, "window", access.DefaultWindowChips, "how many `chips` late a probe may be")
	start := flags.Int64("system-time-chips", 0, "System Time of the first sample, in `chips`")
	keys := []struct {
		name, usage string
		key         **int
	}{
		{"pilot-pn", "the cell's PILOT_PN, 0-511", &options.Keys.PilotPN},
		{"base-id", "the cell's BASE_ID, 0-65535", &options.Keys.BaseID},
		{"pcn", "the paging channel, 1-7 (default: the recording's, or 1)", &options.Keys.PCN},
		{"acn", "the access channel, 0-31 (default: the recording's, or 0)", &options.Keys.ACN},
		{"pam-sz", "the cell's PAM_SZ, 0-15", &options.Keys.PamSz},
		{"max-cap-sz", "the cell's MAX_CAP_SZ, 0-7", &options.Keys.MaxCapSz},
	}
	for _, k := range keys {
		*k.key = flags.Int(k.name, 0, k.usage)
	}
	cell := &options.Cell
	flags.Uint8Var(&cell.PRev, "p-rev", cell.PRev, "the cell's protocol `revision`, unless the recording announces it")
	flags.TextVar(&cell.MCC, "mcc", cell.MCC, "the three `digits` of the cell's MCC, or \"any\"; likewise")
	flags.TextVar(&cell.IMSI1112, "imsi-11-12", cell.IMSI1112, "the two `digits` of the cell's IMSI_11_12, or \"any\"; likewise")

	command.RunE = func(cmd *cobra.Command, args []string) error {
		for _, k := range keys {
			if !flags.Changed(k.name) {
				*k.key = nil
			}
		}
		if flags.Changed("system-time-chips") {
			options.Keys.SystemTimeChips = start
		}
		stderr := cmd.ErrOrStderr()
		return runDecode(cmd, args[0], options, &decodePrinter{
			stdout: cmd.OutOrStdout(), stderr: stderr, json: g.json, fields: showFields, terminal: isTerminal(stderr),
		})
	}
	return command
}

func runDecode(cmd *cobra.Command, path string, options decode.Options, printer *decodePrinter) error {
	if options.Cell.PRev == 0 {
		return badInput(errors.New("--p-rev is 0, but revisions start at 1"))
	}
	decoder, err := decode.Open(path, options)
	switch {
	case errors.Is(err, recording.ErrNoFormat):
		return badInput(fmt.Errorf("%w; raw IQ takes --format and --rate", err))
	case errors.Is(err, recording.ErrNoSampleRate):
		return badInput(fmt.Errorf("%w with --rate", err))
	case err != nil:
		return badInput(err)
	}
	defer decoder.Close()
	summary, err := decoder.Run(cmd.Context(), printer)
	printer.clearProgress()
	if err != nil {
		return err
	}
	for _, line := range summary.Lines() {
		fmt.Fprintln(printer.stderr, line)
	}
	return badInput(summary.NeedsKeys())
}

// decodePrinter prints messages, and on a terminal keeps a line of progress below them.
type decodePrinter struct {
	stdout, stderr         io.Writer
	json, fields, terminal bool

	showing bool
	shownAt time.Time
}

func (p *decodePrinter) Message(m decode.Message) (err error) {
	p.clearProgress()
	switch {
	case p.json:
		return printJSON(p.stdout, m)
	case p.fields:
		_, err = fmt.Fprintln(p.stdout, m.Line()+"\n"+m.Table())
	default:
		_, err = fmt.Fprintln(p.stdout, m.Line())
	}
	return err
}

func (p *decodePrinter) Progress(progress decode.Progress) {
	if p.terminal && time.Since(p.shownAt) >= 100*time.Millisecond {
		fmt.Fprintf(p.stderr, "\r%v\x1b[K", progress)
		p.showing, p.shownAt = true, time.Now()
	}
}

func (p *decodePrinter) clearProgress() {
	if p.showing {
		fmt.Fprint(p.stderr, "\r\x1b[K")
		p.showing = false
	}
}
