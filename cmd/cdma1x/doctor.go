package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/doctor"
	"github.com/cdma1x/cdma1x/internal/story"
)

func init() { register(newDoctorCommand) }

func newDoctorCommand(g *globals) *cobra.Command {
	var (
		configPath string
		loopback   bool
	)
	command := &cobra.Command{
		Use:   "doctor",
		Short: "Check the host and the radio",
		Long: `Check the libraries, the host, our own forward link and the radio that the
configuration names, and give the cure for each fault. It exits with 1 if a check
fails. Nothing is sent without --loopback.`,
		Example: "  cdma1x doctor\n  cdma1x doctor --config lab.toml --loopback",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			file, err := loadConfig(configPath)
			if err != nil {
				return err
			}
			options, out := doctor.Options{Config: file, Loopback: loopback}, cmd.OutOrStdout()
			if err := options.Validate(); err != nil {
				return badInput(err)
			}
			ctx, stop := withEveryExit(cmd.Context())
			defer stop()
			var findings []doctor.Finding
			for f := range doctor.Examine(ctx, options) {
				if findings = append(findings, f); g.json {
					continue
				}
				fmt.Fprintf(out, "%-8s %-22s %s\n", f.Verdict, f.Check, story.Printable(f.Text))
				if f.Cure != "" {
					fmt.Fprintf(out, "%31s %s\n", "cure:", story.Printable(f.Cure))
				}
			}
			if g.json {
				err = printJSON(out, map[string]any{"checks": findings})
			}
			return errors.Join(err, ctx.Err(), doctor.Failures(findings))
		},
	}
	command.Flags().StringVar(&configPath, "config", "", "the TOML `file` that names the radio")
	command.Flags().BoolVar(&loopback, "loopback", false, "also transmit, and measure that with the radio's own receiver")
	return command
}
