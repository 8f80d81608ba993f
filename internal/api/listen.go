package api

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync/atomic"
	"time"
)

const (
	// DefaultAddress is where a network listens, and where the commands look for one, unless told otherwise.
	DefaultAddress = "127.0.0.1:8410"
	minTokenLength = 16
	// maxConnections leaves file descriptors for the database and the radio.
	maxConnections = 2000
)

// Access says where the API is served, and to whom.
type Access struct {
	// Address is a host and a port. No host means loopback, and port 0 any port.
	Address string
	// Token, if set, must come with every request. It is needed beyond loopback.
	Token string
	// CertFile and KeyFile, in PEM, turn TLS on.
	CertFile, KeyFile string
}

// Check returns the address to bind, or what is wrong with the settings.
func (a Access) Check() (string, error) {
	host, port, err := net.SplitHostPort(a.Address)
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	ip, ipErr := netip.ParseAddr(host)
	_, portErr := netip.ParseAddrPort("127.0.0.1:" + port)
	switch {
	case err != nil || ipErr != nil || portErr != nil:
		return "", fmt.Errorf("cannot listen on %q: give an IP address and a port, as in %s", a.Address, DefaultAddress)
	case a.Token != "" && len(a.Token) < minTokenLength:
		return "", fmt.Errorf("the API token is too short: use at least %d characters", minTokenLength)
	case strings.ContainsFunc(a.Token, func(r rune) bool { return r <= ' ' || r > '~' }):
		return "", errors.New("the API token cannot be sent in a header: use only ASCII letters, digits and punctuation")
	case a.Token == "" && !ip.IsLoopback():
		return "", fmt.Errorf("%s is beyond loopback, which needs a token: set api.token, or CDMA1X_TOKEN", a.Address)
	case (a.CertFile == "") != (a.KeyFile == ""):
		return "", errors.New("TLS needs both api.tls_cert and api.tls_key")
	}
	return net.JoinHostPort(host, port), nil
}

// Listener serves a handler until it is closed.
type Listener struct {
	// URL is where this machine reaches it.
	URL  string
	Port int

	server *http.Server
	cancel context.CancelFunc
}

// Listen serves handler behind the checks of Host, Origin and token.
func Listen(access Access, handler http.Handler) (*Listener, error) {
	address, err := access.Check()
	if err != nil {
		return nil, err
	}
	var secure *tls.Config
	if access.CertFile != "" {
		certificate, err := tls.LoadX509KeyPair(access.CertFile, access.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("api.tls_cert and api.tls_key: %w", err)
		}
		secure = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	}
	socket, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w: choose another port, or port 0 for any", err)
	}
	bound, scheme := *socket.Addr().(*net.TCPAddr), "http://"
	if bound.IP.IsUnspecified() {
		bound.IP = net.IPv4(127, 0, 0, 1)
	}
	if secure != nil {
		socket, scheme = tls.NewListener(socket, secure), "https://"
	}
	ctx, cancel := context.WithCancel(context.Background())
	l := &Listener{URL: scheme + bound.String(), Port: bound.Port, cancel: cancel, server: &http.Server{
		Handler: guard(access.Token, handler), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 5 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 16 << 10,
		ConnState: limitConnections(maxConnections),
		ErrorLog:  log.New(io.Discard, "", 0), // a client's bad handshake is not the operator's news
	}}
	go func() { _ = l.server.Serve(socket) }() // it ends only when closed
	return l, nil
}

func limitConnections(limit int32) func(net.Conn, http.ConnState) {
	var open atomic.Int32
	return func(conn net.Conn, state http.ConnState) {
		if state == http.StateClosed {
			open.Add(-1)
		} else if state == http.StateNew && open.Add(1) > limit {
			_ = conn.Close() // its first read then fails, which closes it in the server's books too
		}
	}
}

// Close ends every request, and waits briefly for their handlers.
func (l *Listener) Close() error {
	l.cancel()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if l.server.Shutdown(ctx) != nil {
		return l.server.Close()
	}
	return nil
}
