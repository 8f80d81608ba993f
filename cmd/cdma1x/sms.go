package main

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/store"
)

func init() { register(newSMSCommand) }

func newSMSCommand(g *globals) *cobra.Command {
	var request api.SMSRequest
	var wait time.Duration
	command := &cobra.Command{
		Use:     "sms HANDSET TEXT",
		Short:   "Send a short message through the running network",
		Long:    "Send a text. If the subscriber is away, it is stored until the handset registers." + handsetHelp,
		Example: `  cdma1x sms 2025550101 "Hello from the bench"`,
		Args:    cobra.MinimumNArgs(2),
	}
	network := newRemote(g, command)
	command.Flags().StringVar(&request.From, "from", api.DefaultSender, "the sender's `number`")
	command.Flags().DurationVar(&wait, "wait", 15*time.Second, "how long to wait for delivery")
	command.RunE = func(cmd *cobra.Command, args []string) error {
		request.To, request.Text, request.Wait = args[0], strings.Join(args[1:], " "), wait.Seconds()
		var sent api.SentSMS
		err := network.call(cmd.Context(), http.MethodPost, "/sms", request, &sent)
		switch {
		case err != nil:
			return err
		case g.json:
			err = printJSON(cmd.OutOrStdout(), sent)
		case sent.State == store.MessageDelivered:
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Delivered to %s.\n", sent.To)
		case sent.State == store.MessageWaiting:
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Stored for %s, and not yet delivered.\n", sent.To)
		}
		if sent.State == store.MessageFailed {
			return errors.New("the message was not delivered: " + sent.Reason)
		}
		return err
	}
	return command
}
