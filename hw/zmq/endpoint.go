package zmq

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strings"
	"syscall"
	"time"
)

const redialPeriod = 100 * time.Millisecond

// CheckEndpoint returns an error unless endpoint is a loopback TCP address or a
// Unix socket. Samples carry no authentication, so they stay on this host.
func CheckEndpoint(endpoint string) error {
	_, _, err := parseEndpoint(endpoint)
	return err
}

func parseEndpoint(endpoint string) (network, address string, err error) {
	if path, ok := strings.CutPrefix(endpoint, "ipc://"); ok && path != "" {
		return "unix", path, nil
	}
	if rest, ok := strings.CutPrefix(endpoint, "tcp://"); ok {
		if port, ok := strings.CutPrefix(rest, "localhost:"); ok {
			rest = "127.0.0.1:" + port
		}
		if at, err := netip.ParseAddrPort(rest); err == nil && at.Addr().IsLoopback() && at.Port() != 0 {
			return "tcp", at.String(), nil
		}
	}
	return "", "", fmt.Errorf("%.100q is not an endpoint on this host, such as tcp://127.0.0.1:2000 or ipc:///tmp/forward", endpoint)
}

func listen(endpoint string) (net.Listener, error) {
	network, address, err := parseEndpoint(endpoint)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen(network, address)
	if err != nil && network == "unix" && abandoned(address) && os.Remove(address) == nil {
		listener, err = net.Listen(network, address)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: stop what is using %s, or choose another endpoint", err, endpoint)
	}
	return listener, nil
}

// abandoned reports whether path is a socket that a dead process left.
func abandoned(path string) bool {
	if info, err := os.Lstat(path); err != nil || info.Mode()&os.ModeSocket == 0 {
		return false
	}
	conn, err := net.Dial("unix", path)
	if err == nil {
		_ = conn.Close()
	}
	return errors.Is(err, syscall.ECONNREFUSED)
}

// dial waits for the peer to listen.
func dial(ctx context.Context, endpoint string) (net.Conn, error) {
	network, address, err := parseEndpoint(endpoint)
	if err != nil {
		return nil, err
	}
	for {
		if conn, err := new(net.Dialer).DialContext(ctx, network, address); err == nil {
			return conn, nil
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(redialPeriod):
		}
	}
}
