package main

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/story"
	"github.com/cdma1x/cdma1x/internal/trial"
)

func init() { register(newTrialCommand) }

// trialOptions holds the flags of the trial command.
type trialOptions struct {
	*globals
	all, list, verbose bool
	print              string
	seed               uint64
	reports            trialReports
	lab                trialLab
}

func newTrialCommand(g *globals) *cobra.Command {
	o := &trialOptions{globals: g}
	command := &cobra.Command{
		Use:   "trial [FILE | NAME]...",
		Short: "Run scripted tests, and report",
		Long: `Run trials: TOML files that name handsets, channel conditions, steps and what
is expected of them. NAME is one of the built-in trials. They run on the virtual
air, faster than real time, or with --live against real handsets on a running
network. The exit status is 0 only if every trial passed.`,
		Example: `  cdma1x trial --all --html report.html --junit junit.xml
  cdma1x trial --print registration > mine.toml && cdma1x trial mine.toml
  cdma1x trial call-rc3 --live --handset alice=2025550101 --handset bob=2025550102`,
		Args: o.checkUsage,
		RunE: o.run,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return trial.BuiltinNames(), cobra.ShellCompDirectiveDefault
		},
	}
	flags := command.Flags()
	flags.BoolVar(&o.all, "all", false, "run every built-in trial")
	flags.BoolVar(&o.list, "list", false, "list the built-in trials")
	flags.StringVar(&o.print, "print", "", "print the built-in trial of this `name`, as a starting point")
	flags.Uint64Var(&o.seed, "seed", 1, "choose the randomness of the virtual air")
	flags.BoolVarP(&o.verbose, "verbose", "v", false, "also show each trial's events")
	flags.StringVar(&o.reports.html, "html", "", "write a report with ladders and plots to this `file`")
	flags.StringVar(&o.reports.junit, "junit", "", "write JUnit XML to this `file`")
	o.lab.addFlags(g, command)
	for _, other := range []string{"all", "live", "html", "junit"} {
		command.MarkFlagsMutuallyExclusive("list", "print", other)
	}
	command.MarkFlagsMutuallyExclusive("seed", "live")
	return command
}

func (o *trialOptions) checkUsage(cmd *cobra.Command, args []string) error {
	for _, flag := range []string{"handset", "patience", "server", "state"} {
		if cmd.Flags().Changed(flag) && !o.lab.live {
			return fmt.Errorf("--%s is for a trial on a running network: add --live", flag)
		}
	}
	switch informs := o.list || o.print != ""; {
	case informs && len(args) > 0:
		return errors.New("--list and --print run no trial, and take no other name")
	case !informs && !o.all && len(args) == 0:
		return errors.New("name a file or a built-in trial, or use --all; --list shows the built-in ones")
	}
	return nil
}

func (o *trialOptions) run(cmd *cobra.Command, args []string) error {
	out := cmd.OutOrStdout()
	if o.print != "" {
		return o.printTrial(out)
	}
	trials, err := loadTrials(o.all || o.list, args)
	if err != nil {
		return badInput(err)
	}
	if o.list {
		return o.listTrials(out, trials)
	}
	outcomes := trial.RunAll(cmd.Context(), trials, o.seed)
	if o.lab.live {
		if outcomes, err = o.lab.runAll(cmd, trials); err != nil {
			return err
		}
	}
	if err := o.reports.check(args); err != nil {
		return badInput(err)
	}
	results, err := o.tell(out, trials, outcomes)
	if err = errors.Join(err, o.reports.write(results)); err != nil {
		return err
	}
	if slices.ContainsFunc(results, func(r *trial.Result) bool { return !r.Passed }) {
		return errors.New(trial.Tally(results))
	}
	if !o.json {
		_, err = fmt.Fprintln(out, trial.Tally(results))
	}
	return err
}

// loadTrials checks every trial before any is run. A file outranks a built-in trial of its name.
func loadTrials(builtin bool, args []string) (trials []*trial.Trial, faults error) {
	add := func(t *trial.Trial, err error) { trials, faults = append(trials, t), errors.Join(faults, err) }
	if builtin {
		for _, name := range trial.BuiltinNames() {
			add(trial.Builtin(name))
		}
	}
	for _, arg := range args {
		if info, err := os.Stat(arg); err == nil && !info.IsDir() || strings.HasSuffix(arg, ".toml") || strings.Contains(arg, "/") {
			add(trial.Load(arg))
		} else {
			add(trial.Builtin(arg))
		}
	}
	return trials, faults
}

func (o *trialOptions) printTrial(out io.Writer) error {
	text, err := trial.BuiltinText(o.print)
	if err != nil {
		return badInput(err)
	}
	if o.json {
		return printJSON(out, map[string]string{"name": o.print, "toml": text})
	}
	_, err = io.WriteString(out, text)
	return err
}

func (o *trialOptions) listTrials(out io.Writer, trials []*trial.Trial) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, t := range trials {
		if !o.json {
			fmt.Fprintf(table, "%s\t%s\n", t.Name, t.Title)
		} else if err := printJSON(out, map[string]string{"name": t.Name, "title": t.Title}); err != nil {
			return err
		}
	}
	return table.Flush()
}

// tell prints each result as it comes.
func (o *trialOptions) tell(out io.Writer, trials []*trial.Trial, outcomes iter.Seq[*trial.Result]) (results []*trial.Result, err error) {
	width := 0
	for _, t := range trials {
		width = max(width, len(t.Name))
	}
	for result := range outcomes {
		if results = append(results, result); o.json {
			err = printJSON(out, result)
		} else {
			err = o.printResult(out, result, width)
		}
		if err != nil {
			break
		}
	}
	return results, err
}

func (o *trialOptions) printResult(out io.Writer, r *trial.Result, width int) error {
	if o.verbose {
		tell := eventPrinter(o.globals, out, true)
		for _, e := range r.Events() {
			if err := tell(e); err != nil {
				return err
			}
		}
	}
	verdict, colour := strings.ToUpper(r.Verdict()), "1;31"
	if r.Passed {
		verdict, colour = r.Verdict(), "32"
	}
	if verdict = fmt.Sprintf("%-7s", verdict); isTerminal(out) && os.Getenv("NO_COLOR") == "" {
		verdict = "\x1b[" + colour + "m" + verdict + "\x1b[0m"
	}
	line := fmt.Sprintf("%s %-*s %6.1f s  %s", verdict, width, story.Printable(r.Name), r.AirSeconds, story.Printable(r.Title))
	_, err := fmt.Fprintln(out, strings.Join(append([]string{strings.TrimSpace(line)}, r.Explanation()...), "\n        "))
	return err
}
