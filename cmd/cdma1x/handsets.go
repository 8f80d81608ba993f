package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/cell"
)

func init() { register(newHandsetsCommand) }

func newHandsetsCommand(g *globals) *cobra.Command {
	var (
		options    cell.Options
		configPath string
		verbose    bool
	)
	command := &cobra.Command{
		Use:   "handsets",
		Short: "Run the virtual handsets at the other end of a ZeroMQ radio",
		Long: `Run a configuration's virtual handsets at the other end of its ZeroMQ radio,
until the cell leaves. They share nothing with the cell but samples.`,
		Example: "  cdma1x run --config zmq.toml &\n  cdma1x handsets --config zmq.toml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if options.Config, err = loadConfig(configPath); err != nil {
				return err
			}
			if options.Duration < 0 {
				return badInput(fmt.Errorf("--duration %v is negative", options.Duration))
			}
			options.Events = eventPrinter(g, cmd.OutOrStdout(), verbose)
			if err = cell.RunHandsets(cmd.Context(), options); errors.As(err, new(cell.InputError)) {
				return badInput(err)
			}
			return err
		},
	}
	flags := command.Flags()
	flags.StringVar(&configPath, "config", "", "the cell's TOML `file`")
	flags.DurationVar(&options.Duration, "duration", 0, "stop after this much air time, such as 20s")
	flags.Uint64Var(&options.Seed, "seed", 1, "choose the noise, the fading and the handsets' back-off")
	flags.BoolVarP(&verbose, "verbose", "v", false, "also show detail")
	return command
}
