package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/explain"
	"github.com/cdma1x/cdma1x/internal/story"
)

func newMsgSMSCommand(g *globals) *cobra.Command {
	var layer string
	command := &cobra.Command{
		Use:     "sms HEX",
		Short:   "Explain one short message",
		Example: "  cdma1x msg sms 020701FC\n  cdma1x msg sms --layer bearer 0003100160010610262D5AB500",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			read, ok := map[string]func([]byte) ([]explain.SMSField, error){"transport": explain.SMSTransport, "bearer": explain.SMSBearer}[layer]
			if !ok {
				return badInput(fmt.Errorf("--layer %q is neither transport nor bearer", layer))
			}
			octets, err := readHex(cmd, args)
			if err != nil {
				return err
			}
			fields, err := read(octets)
			if err != nil {
				return badInput(err)
			}
			if g.json {
				object := map[string]any{}
				for _, field := range fields {
					object[field.Name] = field.Value
				}
				return printJSON(cmd.OutOrStdout(), object)
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, field := range fields {
				fmt.Fprintf(table, "%s\t%s\n", field.Name, story.Printable(fmt.Sprint(field.Value)))
			}
			return table.Flush()
		},
	}
	command.Flags().StringVar(&layer, "layer", "transport", "transport, for the octets of a Data Burst, or bearer")
	return command
}
