// Package apitest runs a network on the virtual air, for tests that reach it over HTTP.
package apitest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Patience is how long a test waits for anything. Only a failure takes that long.
const Patience = 2 * time.Minute

// The handsets of TwoHandsets.
const (
	KnownMIN     = "2025550101"
	KnownMEID    = "A0000A1B2C3D4E"
	StrangerMIN  = "2025550103"
	StrangerMEID = "A0000A1B9F8E7D"
)

// OneHandset is a configuration with a subscriber's handset.
const OneHandset = `
[[virtual.handset]]
name = "known"
imsi = "00101` + KnownMIN + `"
meid = "` + KnownMEID + `"
a_key = "` + AKey + `"
delay_chips = 40
`

// AKey is that of the subscriber's handset.
const AKey = "7A3C91E5D2B8460F"

// TwoHandsets adds one that is nobody's.
const TwoHandsets = OneHandset + `
[[virtual.handset]]
name = "stranger"
imsi = "00101` + StrangerMIN + `"
meid = "` + StrangerMEID + `"
subscription = "none"
power_on_s = 1.5
`

// Home is a configuration with no cell.
const Home = `
[network]
role = "home"
point_code = "1-1-1"
[[network.link]]
listen = "127.0.0.1:0"
peers = [{ point_code = "1-1-3" }]
`

// Network is a running network.
type Network struct {
	*api.Client
	URL, StateDir string
	// Stop ends the run before the test does.
	Stop func()

	t      testing.TB
	mu     sync.Mutex
	events []event.Event
}

// Start runs a network until the test ends. A cell's loops take turns, so that no
// frame is late however busy the machine is, and its air runs at up to four times real time.
func Start(t testing.TB, toml string) *Network {
	t.Helper()
	file, err := config.Parse(toml)
	if err != nil {
		t.Fatal(err)
	}
	n := &Network{t: t, StateDir: t.TempDir()}
	options := cell.Options{
		Config: file, StateDir: n.StateDir, Fast: !file.Network.HomeOnly(), Seed: 1, Listen: file.API.Listen,
		Received: pace(4), Events: n.note,
	}
	if options.Listen == "" {
		options.Listen = "127.0.0.1:0"
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		if err := cell.Run(ctx, options); err != nil {
			t.Error("the network failed:", err)
		}
	})
	n.Stop = func() { cancel(); running.Wait() }
	t.Cleanup(n.Stop)

	n.Await("listening", "")
	endpoint, err := api.FindEndpoint("", n.StateDir)
	if err == nil {
		n.URL = endpoint.URL
		n.Client, err = api.NewClient(endpoint, file.API.Token)
	}
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func pace(speed int) func([]complex64, int64) {
	var due time.Time
	return func(samples []complex64, _ int64) {
		if time.Since(due) > 50*time.Millisecond {
			due = time.Now()
		}
		time.Sleep(time.Until(due))
		due = due.Add(time.Duration(len(samples)) * time.Second / time.Duration(systime.SampleRate) / time.Duration(speed))
	}
}

func (n *Network) note(e event.Event) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.events = append(n.events, e)
	return nil
}

// Await returns the first event of a kind that has the text in its MIN, text or reason.
func (n *Network) Await(kind event.Kind, text string) (found event.Event) {
	n.t.Helper()
	Eventually(n.t, fmt.Sprintf("the event %s with %q", kind, text), func() bool {
		n.mu.Lock()
		defer n.mu.Unlock()
		at := slices.IndexFunc(n.events, func(e event.Event) bool {
			return e.Kind == kind && strings.Contains(fmt.Sprintln(e.MIN, e.Text, e.Reason), text)
		})
		if at >= 0 {
			found = n.events[at]
		}
		return at >= 0
	})
	return found
}

// Ask makes a request, such as "GET /cell", that has to succeed.
func Ask[Out any](n *Network, request string, in any) (out Out) {
	n.t.Helper()
	ctx, cancel := context.WithTimeout(n.t.Context(), Patience)
	defer cancel()
	method, path, _ := strings.Cut(request, " ")
	if err := n.Call(ctx, method, path, in, &out); err != nil {
		n.t.Fatalf("%s: %v", request, err)
	}
	return out
}

// Eventually waits for a condition, and gives up early if the test has failed.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(20 * time.Millisecond) {
		if t.Failed() || time.Since(began) > Patience {
			t.Fatal("waited in vain for", what)
		}
	}
}
