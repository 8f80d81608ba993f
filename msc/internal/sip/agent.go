// Package sip is a SIP user agent over UDP that carries G.711 and DTMF. No
// method of a call waits, so the signalling loop may use them.
package sip

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/emiago/diago"
	"github.com/emiago/diago/media"
	"github.com/emiago/sipgo"
	wire "github.com/emiago/sipgo/sip"
)

const (
	// MaxCalls is how many calls may be in hand at once.
	MaxCalls = 256
	// farewell is how long Close waits for peers to acknowledge the end.
	farewell = 2 * time.Second
)

// Peer is who may send to us.
type Peer struct {
	Hosts netip.Prefix
	Port  uint16 // 0 for any
}

// Account is who we are to a PBX or a trunk.
type Account struct {
	Server netip.AddrPort
	Domain string // in addresses; "" for the server's
	// User, if set, is whom calls are from. The caller is then only asserted.
	User     string
	AuthUser string // "" for User
	Password string
	// Expiry is how long each registration should last. With 0 we do not register.
	Expiry time.Duration
}

// Config describes an agent. Its functions are called on any goroutine, and must not wait.
type Config struct {
	// Listen names one address. Port 0 picks one.
	Listen  netip.AddrPort
	Account Account
	Peers   []Peer

	// Incoming takes a new call, and returns where its events go.
	Incoming func(*Call) func(Event)
	// Registered says that registration has begun to work (with nil), or to fail in a new way.
	Registered func(error)
	// Stranger tells, at most once a second, of a request from someone who is no peer.
	Stranger func(netip.AddrPort)
}

// Agent makes and takes calls.
type Agent struct {
	config  Config
	gate    *gate
	ua      *sipgo.UserAgent
	client  *sipgo.Client
	dialogs *diago.Diago
	served  chan struct{}

	closing context.Context
	close   context.CancelFunc
	mu      sync.Mutex
	calls   int
	working sync.WaitGroup
}

// The libraries log whole messages, credentials and all.
var silence = sync.OnceFunc(func() {
	wire.SetDefaultLogger(slog.New(slog.DiscardHandler))
	media.SetDefaultLogger(slog.New(slog.DiscardHandler))
})

var codecs = []media.Codec{media.CodecAudioUlaw, media.CodecAudioAlaw, media.CodecTelephoneEvent8000}

// Start listens, and registers if the account says so.
func Start(config Config) (*Agent, error) {
	silence()
	conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(config.Listen))
	if err != nil {
		return nil, fmt.Errorf("SIP cannot listen: %w; choose another address or port", err)
	}
	a := &Agent{config: config, served: make(chan struct{})}
	a.gate = &gate{UDPConn: conn, peers: config.Peers, stranger: config.Stranger, reading: make(chan struct{})}
	server, err := a.assemble()
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	a.closing, a.close = context.WithCancel(context.Background())
	go func() {
		defer close(a.served)
		_ = server.ServeUDP(a.gate) // it ends when the socket is closed
	}()
	<-a.gate.reading // from now on, requests leave by this socket too
	if config.Account.Expiry > 0 {
		a.working.Go(a.stayRegistered)
	}
	return a, nil
}

func (a *Agent) assemble() (server *sipgo.Server, err error) {
	host := a.Addr().Addr().String()
	if a.ua, err = sipgo.NewUA(sipgo.WithUserAgent("cdma1x"), sipgo.WithUserAgentHostname(host)); err != nil {
		return nil, err
	}
	if a.client, err = sipgo.NewClient(a.ua, sipgo.WithClientNAT(), sipgo.WithClientConnectionAddr(a.Addr().String())); err != nil {
		return nil, err
	}
	if server, err = sipgo.NewServer(a.ua); err != nil {
		return nil, err
	}
	a.dialogs = diago.NewDiago(a.ua, diago.WithServer(server), diago.WithClient(a.client),
		diago.WithTransport(diago.Transport{Transport: "udp", BindHost: host, BindPort: int(a.Addr().Port())}),
		diago.WithMediaConfig(diago.MediaConfig{Codecs: codecs}), diago.WithServerRequestMiddleware(screen))
	a.dialogs.HandleFunc(a.serve)
	return server, nil
}

// Addr returns where the agent listens.
func (a *Agent) Addr() netip.AddrPort {
	return unmapped(a.gate.LocalAddr().(*net.UDPAddr).AddrPort())
}

// admit counts a call in, if there is room. leave must follow.
func (a *Agent) admit() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.calls == MaxCalls || a.closing.Err() != nil {
		return false
	}
	a.calls++
	a.working.Add(1)
	return true
}

func (a *Agent) leave() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.calls--
	a.working.Done()
}

// Close hangs up every call, unregisters and stops listening.
func (a *Agent) Close() {
	a.mu.Lock()
	a.close()
	a.mu.Unlock()
	done := make(chan struct{})
	go func() {
		a.working.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(farewell):
	}
	_ = a.gate.Close()
	<-a.served
	_ = a.ua.Close() // which ends the transactions that are still waited for
}
