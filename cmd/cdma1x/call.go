package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/store"
)

func init() { register(newCallCommand) }

func newCallCommand(g *globals) *cobra.Command {
	var request api.CallRequest
	var duration time.Duration
	command := &cobra.Command{
		Use:   "call HANDSET",
		Short: "Call a handset of the running network",
		Long: "Ring a handset and connect it to the echo, or with --loopback measure the frame error\n" +
			"rate of each direction. The call lasts until it is hung up, or this command is interrupted." + handsetHelp,
		Example: "  cdma1x call 2025550101\n  cdma1x call 2025550101 --loopback --rc 3 --duration 30s",
		Args:    cobra.ExactArgs(1),
	}
	network, flags := newRemote(g, command), command.Flags()
	flags.StringVar(&request.CallerID, "from", "", "the `number` that the handset shows")
	flags.Uint16Var((*uint16)(&request.ServiceOption), "service-option", 0, "by default one that suits the handset")
	flags.Uint8Var(&request.RC, "rc", 0, "the radio configuration, 1 to 3")
	flags.BoolVar(&request.Loopback, "loopback", false, "measure frame errors, for 10 s unless --duration is given")
	flags.DurationVar(&duration, "duration", 0, "hang up this long after the answer")
	command.RunE = func(cmd *cobra.Command, args []string) error {
		if request.Loopback && !flags.Changed("duration") {
			duration = 10 * time.Second
		}
		request.To, request.Duration = args[0], duration.Seconds()
		var call api.Call
		if err := network.call(cmd.Context(), http.MethodPost, "/calls", request, &call); err != nil {
			return err
		}
		fmt.Fprintf(cmd.ErrOrStderr(), "Connected: service option %d, RC%d.\n", call.ServiceOption, call.Callee.RC)
		err := awaitEnd(cmd.Context(), network, &call)
		switch {
		case err != nil:
			return err
		case g.json:
			err = printJSON(cmd.OutOrStdout(), call)
		default:
			err = printCall(cmd.OutOrStdout(), call)
		}
		if call.Cause != store.CallNormal {
			return errors.New("the call did not end normally: " + call.Reason)
		}
		return err
	}
	return command
}

// awaitEnd follows a call to its end, and hangs up if it is interrupted.
func awaitEnd(ctx context.Context, network *remote, call *api.Call) error {
	path := fmt.Sprint("/calls/", call.ID)
	for call.State != "ended" {
		var latest api.Call
		err := network.call(ctx, http.MethodGet, path+"?wait_s=10", nil, &latest)
		if ctx.Err() != nil {
			return network.call(context.WithoutCancel(ctx), http.MethodDelete, path, nil, call)
		}
		if err != nil {
			return err
		}
		*call = latest
	}
	return nil
}

func printCall(w io.Writer, call api.Call) error {
	errorsOf := func(count store.FrameCount) string {
		return fmt.Sprintf("%.2f%% (%d of %d)", 100*count.ErrorRate(), count.Errors, count.Frames)
	}
	_, err := fmt.Fprintf(w, "Ended after %.1f s: %s.\nFrame errors: forward %s, reverse %s.\n",
		call.Duration, call.Reason, errorsOf(call.Callee.Forward), errorsOf(call.Callee.Reverse))
	return err
}
