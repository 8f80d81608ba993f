package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/explain"
	"github.com/cdma1x/cdma1x/mac/lac"
)

func init() { register(newMsgCommand) }

func newMsgCommand(g *globals) *cobra.Command {
	command := &cobra.Command{Use: "msg", Short: "Explain one message, field by field"}
	command.AddCommand(
		newMsgAirCommand(g, "access", "18416fd0730131758c038cde5054001608024ea19d47468d"),
		newMsgAirCommand(g, "paging", "100fab4a02b8de50a4000049e1de28f5"),
		newMsgAirCommand(g, "sync", "1c010601002dfffe0085d6d7ed8e910b8f7a804b20600c0001a81e1b"),
		newMsgAirCommand(g, "forward-traffic", "18030a0281402001862133230323535353031343300031ac"),
		newMsgAirCommand(g, "reverse-traffic", "11106600027087af0123450abcde00e5c5"),
		newMsgANSI41Command(g),
		newMsgSMSCommand(g),
	)
	return command
}

func newMsgAirCommand(g *globals, channel, example string) *cobra.Command {
	cell := lac.DefaultCell()
	command := &cobra.Command{
		Use:   channel + " HEX",
		Short: "Explain a message of the " + channel + " channel",
		Long: "Explain a message of the " + channel + ` channel, given from MSG_LENGTH to the CRC.

The hex may have spaces, colons, 0x or line breaks. Give - to read it from standard input.`,
		Example: "  cdma1x msg " + channel + " " + example,
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cell.PRev == 0 {
				return badInput(errors.New("--p-rev is 0, but revisions start at 1"))
			}
			octets, err := readHex(cmd, args)
			if err != nil {
				return err
			}
			message, err := explain.Air(channel, octets, cell)
			if err != nil {
				return badInput(err)
			}
			if g.json {
				err = printJSON(cmd.OutOrStdout(), message)
			} else {
				_, err = io.WriteString(cmd.OutOrStdout(), message.Listing())
			}
			if err == nil && message.Fault != "" {
				return badInput(fmt.Errorf("the CRC is good, but the message is malformed: %s; check the channel and --p-rev", message.Fault))
			}
			return err
		},
	}
	flags := command.Flags()
	flags.Uint8Var(&cell.PRev, "p-rev", cell.PRev, "the cell's protocol `revision`")
	flags.TextVar(&cell.MCC, "mcc", cell.MCC, "the three `digits` of the MCC that the cell broadcasts, or \"any\"")
	flags.TextVar(&cell.IMSI1112, "imsi-11-12", cell.IMSI1112, "the two `digits` of the IMSI_11_12 that the cell broadcasts, or \"any\"")
	return command
}

// readHex returns the octets that the arguments spell or, for "-", that standard
// input does. Its errors are already marked as bad input.
func readHex(cmd *cobra.Command, args []string) ([]byte, error) {
	text := cmd.InOrStdin()
	if len(args) != 1 || args[0] != "-" {
		text = strings.NewReader(strings.Join(args, " "))
	}
	octets, err := explain.ReadHex(text)
	return octets, badInput(err)
}
