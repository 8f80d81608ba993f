// Command cdma1x is a software-defined cdma2000 1x network for the lab.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/sdr/isa"
)

// Exit statuses.
const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// globals holds the flags that every command takes.
type globals struct {
	json  bool
	state string
}

var commands []func(*globals) *cobra.Command

// register adds a command. Each command's file calls it from init.
func register(command func(*globals) *cobra.Command) { commands = append(commands, command) }

func newRootCommand() *cobra.Command {
	g := &globals{}
	root := &cobra.Command{
		Use:           "cdma1x",
		Short:         "A software-defined cdma2000 1x base station with its own switch and registers",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,

		PersistentPreRunE: func(*cobra.Command, []string) error { return isa.EnvironmentError() },
	}
	root.PersistentFlags().BoolVar(&g.json, "json", false, "print JSON on standard output, and nothing else")
	root.PersistentFlags().StringVar(&g.state, "state", "", "the `folder` that holds the database")
	for _, command := range commands {
		root.AddCommand(command(g))
	}
	return root
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false
	markStart(root, &started)

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	_, _ = fmt.Fprintf(stderr, "cdma1x: %v\n", err)
	if !started {
		_, _ = fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", command.CommandPath())
		return exitBadInput
	}
	if errors.As(err, new(inputError)) {
		return exitBadInput
	}
	return exitFailed
}

// markStart makes every command set started before it runs: any error before
// that point is one of usage.
func markStart(command *cobra.Command, started *bool) {
	if run := command.RunE; run != nil {
		command.RunE = func(c *cobra.Command, args []string) error {
			*started = true
			return run(c, args)
		}
	} else if command.HasParent() {
		// Cobra would answer an unknown subcommand with help and success.
		command.Args = cobra.NoArgs
		command.RunE = func(c *cobra.Command, _ []string) error { return c.Help() }
	}
	for _, child := range command.Commands() {
		markStart(child, started)
	}
}

// inputError marks a fault in what the user gave us, as against one in the run.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// badInput makes err end the program with exitBadInput. It passes nil through.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}
