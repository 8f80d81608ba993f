package main

import (
	"context"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/api/apitest"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

func TestCommandsActOnARunningNetwork(t *testing.T) {
	const number, token = apitest.KnownMIN, "0123456789abcdefghij"
	t.Setenv("CDMA1X_TOKEN", "")
	network := apitest.Start(t, "api.token = '"+token+"'\n"+apitest.OneHandset)
	network.Await(event.Registered, number)
	expect := func(status int, want string, args ...string) {
		t.Helper()
		got := cli(t, append(args, "--state", network.StateDir)...)
		if got.status != status || !strings.Contains(got.stdout+got.stderr, want) {
			t.Errorf("%q: got %+v, want exit %d with %q", args, got, status, want)
		}
	}
	expect(exitFailed, "CDMA1X_TOKEN", "page", number)
	t.Setenv("CDMA1X_TOKEN", token)

	expect(exitDone, "Answered in", "page", apitest.KnownMEID)
	expect(exitDone, "P_REV 6, manufacturer", "status", number)
	expect(exitDone, "Delivered to "+number, "sms", number, "two", "words", "--from", "42")
	network.Await(handset.Observed, "shows a text from 42: two words")
	expect(exitFailed, "registered", "page", "2025559999")
	expect(exitFailed, "registered", "call", "2025559999")
	expect(exitBadInput, "wait_s", "sms", number, "x", "--wait", "2h")

	status := testenv.JSONLines[api.Status](t, []byte(mustCLI(t, "status", number, "--json", "--server", network.URL)))
	if len(status) != 1 || status[0].MEID.String() != apitest.KnownMEID {
		t.Errorf("status is %+v", status)
	}
	expect(exitDone, "Frame errors: forward 0.00% (0 of ", "call", number, "--loopback", "--rc", "1", "--duration", "1s")
	network.Await("channel_freed", number)

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var stdout strings.Builder
	exit := execute(ctx, []string{"call", number, "--state", network.StateDir}, strings.NewReader(""), &stdout, onWrite(interrupt))
	if calls := apitest.Ask[[]api.Call](network, "GET /calls", nil); exit != exitDone || len(calls) > 0 || !strings.Contains(stdout.String(), "Ended after") {
		t.Errorf("an interrupted call: exit %d, %q, leaving %+v", exit, &stdout, calls)
	}

	network.Stop()
	for _, args := range [][]string{{"page", number}, {"status", number}, {"sms", number, "x"}, {"call", number}} {
		expect(exitFailed, "no network is running on the state", args...)
		expect(exitFailed, "no network answers at "+network.URL, append(args, "--server", network.URL)...)
	}
}

type onWrite func()

func (act onWrite) Write(data []byte) (int, error) {
	act()
	return len(data), nil
}
