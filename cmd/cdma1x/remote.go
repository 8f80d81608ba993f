package main

import (
	"context"
	"errors"
	"net/http"
	"os"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/api"
)

const handsetHelp = `

HANDSET is its telephone number, IMSI, MIN, MEID or ESN. The network is the one
that --server names, or else the one running on --state, or else the one at
` + api.DefaultAddress + `. If it needs a token, put that in CDMA1X_TOKEN.`

// remote is the running network that a command acts on.
type remote struct {
	*globals
	server string
}

func newRemote(g *globals, command *cobra.Command) *remote {
	r := &remote{globals: g}
	command.Flags().StringVar(&r.server, "server", "", "the `address` on which the network listens")
	return r
}

func (r *remote) client() (*api.Client, error) {
	endpoint, err := api.FindEndpoint(r.server, r.state)
	if err != nil {
		return nil, err
	}
	return api.NewClient(endpoint, os.Getenv("CDMA1X_TOKEN"))
}

func (r *remote) call(ctx context.Context, method, path string, in, out any) error {
	client, err := r.client()
	if err == nil {
		err = client.Call(ctx, method, path, in, out)
	}
	if refusal, ok := errors.AsType[*api.Refusal](err); ok && (refusal.Status == http.StatusBadRequest || refusal.Status == http.StatusRequestEntityTooLarge) {
		return badInput(err)
	}
	return err
}
