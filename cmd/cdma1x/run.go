package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/story"
)

func init() { register(newRunCommand) }

func newRunCommand(g *globals) *cobra.Command {
	var (
		options           cell.Options
		configPath, start string
		verbose           bool
	)
	command := &cobra.Command{
		Use:   "run",
		Short: "Run the network",
		Long: `Run the network until it is interrupted, and tell what happens in it.

With no configuration it runs on the virtual air with a few virtual handsets, in
a throwaway state unless --state is given.`,
		Example: "  cdma1x run --duration 20s\n  cdma1x run --fast --duration 20s --pcap trace.pcap --record iq",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if options.Config, err = loadConfig(configPath); err != nil {
				return err
			}
			if options.Duration < 0 {
				return badInput(fmt.Errorf("--duration %v is negative", options.Duration))
			}
			if options.Start, err = parseStart(start); err != nil {
				return badInput(err)
			}
			out := cmd.OutOrStdout()
			options.StateDir, options.Events = g.state, eventPrinter(g, out, verbose)
			ctx, stop := withEveryExit(cmd.Context())
			defer stop()
			if err = cell.Run(ctx, options); errors.As(err, new(cell.InputError)) || errors.Is(err, store.ErrUnusable) {
				return badInput(err)
			}
			return err
		},
	}
	flags := command.Flags()
	flags.StringVar(&configPath, "config", "", "the TOML `file` that describes the network, as written by init")
	flags.DurationVar(&options.Duration, "duration", 0, "stop after this much air time, such as 20s")
	flags.BoolVar(&options.Fast, "fast", false, "run the virtual air, ZeroMQ or a replay as fast as the CPU allows")
	flags.Uint64Var(&options.Seed, "seed", 1, "choose the randomness of the virtual air")
	flags.StringVar(&start, "start", "", "the `time` at which the virtual air starts, such as 2026-06-15T12:00:00Z")
	flags.StringVar(&options.Replay, "replay", "", "take the reverse link from this `recording`, and stop at its end")
	flags.StringVar(&options.RecordDir, "record", "", "write both links to this `folder` as SigMF (39 MB a second)")
	flags.StringVar(&options.PcapPath, "pcap", "", "write the ANSI-41 trace to this `file`, for Wireshark")
	flags.StringVar(&options.Listen, "listen", "", "serve the dashboard and the API on this `address`; port 0 picks one")
	flags.BoolVarP(&verbose, "verbose", "v", false, "also show acknowledgements and other detail")
	command.MarkFlagsMutuallyExclusive("start", "replay")
	return command
}

func eventPrinter(g *globals, out io.Writer, verbose bool) func(event.Event) error {
	if g.json {
		return func(e event.Event) error { return printJSON(out, e) }
	}
	teller := story.Teller{Out: out, Colour: isTerminal(out) && os.Getenv("NO_COLOR") == "", Verbose: verbose}
	return teller.Tell
}

// withEveryExit is for commands that may transmit. It turns the signals that
// would still end the process on the spot into an orderly stop.
func withEveryExit(ctx context.Context) (context.Context, context.CancelFunc) {
	signal.Ignore(syscall.SIGPIPE) // the write fails instead
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGQUIT)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func loadConfig(path string) (config.File, error) {
	if path == "" {
		return config.Default(), nil
	}
	file, err := config.Load(path)
	return file, badInput(err)
}

func parseStart(text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	start, err := time.Parse(time.RFC3339, text)
	if err != nil || start.Year() < 1981 || start.Year() > 2150 {
		return start, fmt.Errorf("--start %q: give a time from 1981 to 2150, such as 2026-06-15T12:00:00Z", text)
	}
	return start, nil
}
