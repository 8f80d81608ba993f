package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func init() { register(newManualCommand) }

// newManualCommand makes the manual page from the commands' own help, for the packages.
func newManualCommand(*globals) *cobra.Command {
	return &cobra.Command{
		Use:    "manual",
		Short:  "Print the manual page, in roff",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var page strings.Builder
			root := cmd.Root()
			fmt.Fprintf(&page, ".TH CDMA1X 1 \"\" \"cdma1x %s\"\n.SH NAME\ncdma1x \\- %s\n", roff(version()), roff(root.Short))
			page.WriteString(".SH SYNOPSIS\n.B cdma1x\nCOMMAND [flags]\n.SH OPTIONS\n")
			writeFlags(&page, root.PersistentFlags())
			page.WriteString(".SH COMMANDS\n")
			writeCommands(&page, root)
			page.WriteString(".SH EXIT STATUS\n0 done, 1 failed, 2 bad input or usage.\n.SH SEE ALSO\n/usr/share/doc/cdma1x/README.md\n")
			_, err := io.WriteString(cmd.OutOrStdout(), page.String())
			return err
		},
	}
}

func writeCommands(page *strings.Builder, parent *cobra.Command) {
	for _, command := range parent.Commands() {
		if !command.IsAvailableCommand() || command.Name() == "completion" {
			continue
		}
		if !command.HasSubCommands() {
			fmt.Fprintf(page, ".SS %s\n%s\n", roff(command.UseLine()), roff(cmp.Or(command.Long, command.Short)))
			writeFlags(page, command.NonInheritedFlags())
		}
		writeCommands(page, command)
	}
}

func writeFlags(page *strings.Builder, flags *pflag.FlagSet) {
	flags.VisitAll(func(flag *pflag.Flag) {
		argument, usage := pflag.UnquoteUsage(flag)
		fmt.Fprintf(page, ".TP\n.B %s\n%s\n", roff(strings.TrimSpace("--"+flag.Name+" "+argument)), roff(usage))
	})
}

var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, `"`, `\(dq`, "\n.", "\n\\&.", "\n'", "\n\\&'").Replace
