package cell

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// listen serves the health check, and returns the call that says where.
func (c *cell) listen() (announce func(), err error) {
	if c.options.Listen == "" {
		return func() {}, nil
	}
	address, err := loopbackAddress(c.options.Listen)
	if err != nil {
		return nil, InputError{err}
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w: choose another port, or port 0 for any", err)
	}
	var now atomic.Int64
	var tick func()
	tick = func() {
		now.Store(int64(systime.FromTime(c.loop.Now())))
		c.loop.After(systime.Slot.Duration(), tick)
	}
	tick()

	routes := http.NewServeMux()
	routes.HandleFunc("GET /api/v1/health", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(map[string]any{"status": "ok", "time_chips": now.Load()})
	})
	server := &http.Server{Handler: routes, ReadHeaderTimeout: 5 * time.Second}
	go func() { _ = server.Serve(listener) }()
	c.onClose(server.Close)
	return func() {
		c.events.Emit(event.Event{Kind: eventListening, Node: event.Radio, Text: "listening on http://" + listener.Addr().String() + "/api/v1/health",
			Values: map[string]float64{"port": float64(listener.Addr().(*net.TCPAddr).Port)}})
	}, nil
}

// loopbackAddress takes an address with no host to mean loopback, and refuses any other host.
func loopbackAddress(address string) (string, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return "", fmt.Errorf("--listen %q: give a host and a port, as in 127.0.0.1:8080", address)
	}
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	if ip, err := netip.ParseAddr(host); err != nil || !ip.IsLoopback() {
		return "", fmt.Errorf("--listen %q: only a loopback address, such as 127.0.0.1, is served", address)
	}
	return net.JoinHostPort(host, port), nil
}
