package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/radio"
)

func init() { register(newCalibrateCommand) }

func newCalibrateCommand(g *globals) *cobra.Command {
	var (
		configPath string
		gainDB     float64
	)
	command := &cobra.Command{
		Use:   "calibrate",
		Short: "Measure the radio's delay from transmitter to receiver",
		Long: `Send chirps on the forward channel, time them at the radio's own receiver, and
print the setting. Join the two ports through 40 dB of attenuation or more; the
leak inside a radio is often enough. It needs transmit = true.`,
		Example: "  cdma1x calibrate --config lab.toml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			file, err := loadConfig(configPath)
			if err != nil {
				return err
			}
			if file.Radio.Driver == config.VirtualAir {
				return badInput(errors.New("the virtual air has no delay: give --config a file from cdma1x init --radio"))
			}
			file.Radio.TXGainDB, file.Radio.RXGainDB = gainDB, gainDB
			if err := file.Validate(); err != nil {
				return badInput(fmt.Errorf("--gain: %w", err))
			}
			ctx, stop := withEveryExit(cmd.Context())
			defer stop()
			found, err := radio.Calibrate(ctx, radio.FromFile(file))
			switch {
			case errors.Is(err, radio.ErrNotTransmitting):
				return badInput(err)
			case err != nil:
				return err
			case g.json:
				return printJSON(cmd.OutOrStdout(), struct {
					radio.Calibration
					Setting int `json:"setting"`
				}{found, found.Setting()})
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "The delay is %.2f samples (spread %.2f; peak %.0f dB above the rest). Put this in [radio]:\n\ndelay_samples = %d\n",
				found.DelaySamples, found.SpreadSamples, found.PeakDB, found.Setting())
			return err
		},
	}
	command.Flags().StringVar(&configPath, "config", "", "the TOML `file` that names the radio")
	command.Flags().Float64Var(&gainDB, "gain", 20, "of both the transmitter and the receiver, in `dB`")
	return command
}
