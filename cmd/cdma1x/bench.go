package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/bench"
)

func init() { register(newBenchCommand) }

type benchFlags struct {
	bench.Options
	list             bool
	benchstat, plots string
}

func newBenchCommand(g *globals) *cobra.Command {
	var f benchFlags
	command := &cobra.Command{
		Use:   "bench [NAME...]",
		Short: "Measure this machine: kernels, capacity and sensitivity",
		Long: `Time the kernels on each instruction set, load a simulated cell, and measure the
receivers' sensitivity beside that of ideal ones. The project's targets are shown last.

NAME is kernels, capacity or sensitivity, or a path under one, as --list shows them.
With none, all are measured, in a minute or two. Each time is the best of many short
runs, so other work on the machine matters little.`,
		Example: `  cdma1x bench
  cdma1x bench kernels --benchstat kernels.txt
  cdma1x bench --thorough --plots plots sensitivity/rc1`,
		RunE: func(cmd *cobra.Command, args []string) error {
			f.Names = args
			return f.run(cmd, g.json)
		},
	}
	flags := command.Flags()
	flags.BoolVar(&f.Thorough, "thorough", false, "take more samples and measure more cases, in about 20 minutes")
	flags.BoolVar(&f.list, "list", false, "name the measurements, and make none")
	flags.StringVar(&f.benchstat, "benchstat", "", "also write the times to a `file` for benchstat")
	flags.StringVar(&f.plots, "plots", "", "also draw the sensitivity curves as SVG files in a `folder`")
	return command
}

func (f *benchFlags) run(cmd *cobra.Command, json bool) error {
	stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
	names, err := f.List()
	switch {
	case err != nil:
		return badInput(fmt.Errorf("%w; see --list --thorough", err))
	case f.list && json:
		return printJSON(stdout, names)
	case f.list:
		_, err = fmt.Fprintln(stdout, strings.Join(names, "\n"))
		return err
	}
	if err := f.checkOutputs(); err != nil {
		return badInput(err)
	}
	report, err := f.measure(cmd)
	if err != nil {
		return err
	}
	if json {
		err = printJSON(stdout, report)
	} else {
		err = report.WriteTable(stdout)
	}
	return errors.Join(err, f.save(report, stderr))
}

// checkOutputs fails before the run, and not minutes later. It spoils no earlier results.
func (f *benchFlags) checkOutputs() error {
	if f.plots != "" {
		if err := os.MkdirAll(f.plots, 0o777); err != nil {
			return fmt.Errorf("--plots: %w", err)
		}
	}
	if f.benchstat == "" {
		return nil
	}
	file, err := os.OpenFile(f.benchstat, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return fmt.Errorf("--benchstat: %w", err)
	}
	return file.Close()
}

func (f *benchFlags) measure(cmd *cobra.Command) (*bench.Report, error) {
	if stderr := cmd.ErrOrStderr(); isTerminal(stderr) {
		f.Progress = func(name string, started, total int) {
			fmt.Fprintf(stderr, "\r%d of %d: %s\x1b[K", started, total, name)
		}
		defer fmt.Fprint(stderr, "\r\x1b[K")
	}
	return bench.Run(cmd.Context(), f.Options)
}

func (f *benchFlags) save(report *bench.Report, stderr io.Writer) (err error) {
	if f.benchstat != "" {
		var text bytes.Buffer
		err = errors.Join(report.WriteBenchstat(&text), os.WriteFile(f.benchstat, text.Bytes(), 0o666))
	}
	if f.plots == "" {
		return err
	}
	paths, plotErr := report.WritePlots(f.plots)
	if len(paths) == 0 && plotErr == nil {
		fmt.Fprintln(stderr, "cdma1x: nothing was plotted: only the curves of sensitivity/access, rc1 and rc3 are")
	}
	return errors.Join(err, plotErr)
}
