package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

func newMsgANSI41Command(g *globals) *cobra.Command {
	return &cobra.Command{
		Use:     "ansi41 HEX",
		Short:   "Explain one ANSI-41 message: a whole TCAP package",
		Example: "  cdma1x msg ansi41 E21EC70400000001E816E914CF0101D1020968F20B9F830607AF0123450ABCDE",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			octets, err := readHex(cmd, args)
			if err != nil {
				return err
			}
			p, err := tcap.Decode(octets)
			if err != nil {
				return badInput(err)
			}
			if g.json {
				return printJSON(cmd.OutOrStdout(), ansi41.Explain(p))
			}
			return printANSI41(cmd.OutOrStdout(), p)
		},
	}
}

func printANSI41(w io.Writer, p tcap.Package) error {
	explanation := ansi41.Explain(p)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "TCAP ", explanation.Package)
	if explanation.TransactionID != "" {
		fmt.Fprint(table, ", transaction ", explanation.TransactionID)
	}
	if p.Type == tcap.Abort {
		fmt.Fprint(table, ": ", p.AbortCause)
	}
	fmt.Fprintln(table)
	for _, c := range explanation.Components {
		fmt.Fprint(table, c.Type)
		if c.ID != nil {
			fmt.Fprint(table, ", id ", *c.ID)
		}
		if c.Text != "" {
			fmt.Fprint(table, ": ", c.Text)
		}
		fmt.Fprintln(table)
		for _, parameter := range c.Parameters {
			value := parameter.Text
			if parameter.Malformed != "" {
				value = "malformed: " + parameter.Malformed
			}
			fmt.Fprintf(table, "  %3d\t%s\t%s\t%s\n", parameter.Tag, parameter.Name, value, parameter.Hex)
		}
	}
	return table.Flush()
}
