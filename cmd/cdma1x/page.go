package main

import (
	"fmt"
	"net/http"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/explain"
)

func init() {
	register(newPageCommand)
	register(newStatusCommand)
}

func newPageCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:   "page HANDSET",
		Short: "Page a handset of the running network",
		Long:  "Page a registered handset in its slot, and wait for its answer." + handsetHelp,
		Args:  cobra.ExactArgs(1),
	}
	network := newRemote(g, command)
	command.RunE = func(cmd *cobra.Command, args []string) error {
		var reached api.Reached
		if err := network.call(cmd.Context(), http.MethodPost, "/handsets/"+url.PathEscape(args[0])+"/page", nil, &reached); err != nil {
			return err
		}
		if g.json {
			return printJSON(cmd.OutOrStdout(), reached)
		}
		_, err := fmt.Fprintf(cmd.OutOrStdout(), "Answered in %.2f s: %s\n", reached.Seconds, explain.Handset(reached.Identity))
		return err
	}
	return command
}

func newStatusCommand(g *globals) *cobra.Command {
	command := &cobra.Command{
		Use:   "status HANDSET",
		Short: "Ask a handset of the running network about itself",
		Long:  "Send a Status Request for the MEID, the ESN and the Terminal Information." + handsetHelp,
		Args:  cobra.ExactArgs(1),
	}
	network := newRemote(g, command)
	command.RunE = func(cmd *cobra.Command, args []string) error {
		var status api.Status
		if err := network.call(cmd.Context(), http.MethodPost, "/handsets/"+url.PathEscape(args[0])+"/status", nil, &status); err != nil {
			return err
		}
		if g.json {
			return printJSON(cmd.OutOrStdout(), status)
		}
		text := explain.Handset(status.Identity) + "\n"
		if t := status.Terminal; t != nil {
			text += fmt.Sprintf("P_REV %d, manufacturer %d, model %d, firmware %d, SCM %02X, slot cycle index %d, service options %v\n",
				t.MobPRev, t.Manufacturer, t.Model, t.Firmware, t.SCM, t.SlotCycleIndex, t.ServiceOptions)
		}
		_, err := fmt.Fprint(cmd.OutOrStdout(), text)
		return err
	}
	return command
}
