package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/explain"
)

func init() { register(newIDCommand) }

func newIDCommand(g *globals) *cobra.Command {
	var kind string
	command := &cobra.Command{
		Use:   "id TEXT",
		Short: "Explain and convert an MEID, IMEI, ESN or IMSI",
		Long: `Explain and convert an MEID, IMEI, IMEISV, ESN, IMSI or MIN.

Type it as it is printed: hex or decimal, with or without spaces, dashes, a label
or a check digit. Text that could be more than one kind is shown every way.`,
		Example: `  cdma1x id AF0123450ABCDE
  cdma1x id MEID DEC: 29360 87365 0070 3710
  cdma1x id --as imsi 001010123456789`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			id, err := explain.ID(strings.Join(args, " "), kind)
			if err != nil {
				return badInput(err)
			}
			if g.json {
				return printJSON(cmd.OutOrStdout(), id)
			}
			_, err = io.WriteString(cmd.OutOrStdout(), id.Listing())
			return err
		},
	}
	command.Flags().StringVar(&kind, "as", "", "read the text only as this `kind`: meid, esn or imsi")
	return command
}
