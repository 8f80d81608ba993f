package link

import (
	"bytes"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/m3ua"
	"github.com/cdma1x/cdma1x/msc/trace"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func at(member uint8, subsystem ansi41.Subsystem) ansi41.Address {
	return ansi41.Address{PointCode: ansi41.PointCode{Cluster: 1, Member: member}, Subsystem: subsystem}
}

var hlr, vlr, otherVLR = at(1, ansi41.HLR), at(2, ansi41.VLR), at(3, ansi41.VLR)

// lab runs the loops of some sites on the test's goroutine.
type lab struct {
	*testing.T
	sites []*testSite
}

type testSite struct {
	*Router
	events   []event.Event
	received [][]byte
	traced   int
}

func (l *lab) start(node ansi41.Address, link site.Link, peers ...ansi41.Address) *testSite {
	for _, peer := range peers {
		link.Peers = append(link.Peers, site.Peer{PointCode: peer.PointCode})
	}
	s, loop, events := &testSite{}, task.NewLoop(time.Now(), task.RealTime), event.NewStream(func() int64 { return 0 })
	events.Listen(func(e event.Event) { s.events = append(s.events, e) })
	var err error
	if s.Router, err = NewRouter(loop, events, site.Config{PointCode: node.PointCode, Links: []site.Link{link}}, func(trace.Record) { s.traced++ }); err != nil {
		l.Fatal(err)
	}
	s.Bind(node, func(_ ansi41.Address, octets []byte) { s.received = append(s.received, octets) })
	loop.Advance(time.Now())
	l.Cleanup(loop.Close)
	l.sites = append(l.sites, s)
	return s
}

func (s *testSite) address() string { return s.links[0].listener.Addr().String() }

func (s *testSite) count(kind event.Kind, text string) (count int) {
	for _, e := range s.events {
		if e.Kind == kind && strings.Contains(e.Text+e.Reason, text) {
			count++
		}
	}
	return count
}

func (l *lab) until(what string, done func() bool) {
	l.Helper()
	for deadline := time.Now().Add(20 * time.Second); !done(); time.Sleep(time.Millisecond) {
		for _, s := range l.sites {
			s.loop.Advance(time.Now())
			if time.Now().After(deadline) {
				l.Fatalf("%s never came: %+v", what, s.events)
			}
		}
	}
}

func (l *lab) told(s *testSite, kind event.Kind, text string) {
	l.Helper()
	l.until(string(kind)+" "+text, func() bool { return s.count(kind, text) > 0 })
}

func (l *lab) crosses(from *testSite, source ansi41.Address, to *testSite, target ansi41.Address, size int) {
	l.Helper()
	octets := bytes.Repeat([]byte{1, 2, 3}, size)[:size]
	if to.received = nil; from.Send(source, target, octets) != nil {
		l.Fatalf("%v cannot send: %+v", source, from.events)
	}
	l.until("the package", func() bool { return len(to.received) > 0 })
	if len(to.received) != 1 || !bytes.Equal(to.received[0], octets) {
		l.Errorf("%x", to.received)
	}
}

func eachProtocol(t *testing.T, test func(l *lab, listen site.Link, connect func(string) site.Link)) {
	for _, link := range []site.Link{{Protocol: site.M3UA, RoutingContext: 7}, {Protocol: site.IPA, Addresses: site.ITU}, {Protocol: site.M3UASCTP}} {
		t.Run(string(link.Protocol), func(t *testing.T) {
			listen := link
			listen.Listen = ":0"
			if link.Protocol == site.M3UASCTP && probeSCTP() != nil {
				if _, err := newRoute(nil, listen); err == nil || !strings.Contains(err.Error(), "use the protocol m3ua") {
					t.Fatal(err)
				}
				t.Skip("this kernel has no SCTP")
			}
			test(&lab{T: t}, listen, func(address string) site.Link {
				link.Connect = address
				return link
			})
		})
	}
}

func TestLinksCarryPackagesAndComeBack(t *testing.T) {
	eachProtocol(t, func(l *lab, listen site.Link, connect func(string) site.Link) {
		home := l.start(hlr, listen, vlr, otherVLR)
		if listen.Listen = home.address(); !strings.HasPrefix(listen.Listen, "127.0.0.1:") {
			l.Fatalf("listening on %s", listen.Listen)
		}
		cell, other := l.start(vlr, connect(home.address()), hlr), l.start(otherVLR, connect(home.address()), hlr)
		l.until("every link", func() bool { return home.count(Up, "")+cell.count(Up, "")+other.count(Up, "") == 4 })
		l.crosses(home, hlr, other, otherVLR, 255) // before that cell has sent anything
		l.crosses(cell, vlr, home, hlr, 600)
		if home.traced != 2 || cell.traced != 1 || len(cell.received) != 0 {
			l.Errorf("traced %d and %d, and the wrong cell got %d", home.traced, cell.traced, len(cell.received))
		}
		_ = cell.Send(vlr, at(1, ansi41.EIR), []byte{1})
		l.told(cell, Fault, "came back: no such subsystem")

		home.loop.Close()
		l.told(cell, Down, "")
		if err := cell.Send(vlr, hlr, nil); err == nil || !strings.Contains(err.Error(), "is down") {
			l.Error(err)
		}
		home = l.start(hlr, listen, vlr, otherVLR)
		l.until("the link again", func() bool { return cell.count(Up, "") == 2 })
		l.crosses(cell, vlr, home, hlr, 10)
		if cell.count(Down, "") != 1 {
			l.Errorf("%+v", cell.events)
		}
	})
}

func TestOnlyListedPeersAreServed(t *testing.T) {
	eachProtocol(t, func(l *lab, listen site.Link, connect func(string) site.Link) {
		elsewhere := at(4, ansi41.VLR)
		listen.Peers = []site.Peer{{PointCode: elsewhere.PointCode, Host: netip.MustParseAddr("127.0.0.9")}}
		home := l.start(hlr, listen, vlr, otherVLR)
		cell := l.start(vlr, connect(home.address()), hlr)
		l.told(cell, Up, "")
		_ = cell.Send(otherVLR, hlr, []byte{1})
		l.told(home, Fault, "serves only 0-1-2")
		for node, cause := range map[ansi41.Address]string{at(9, ansi41.VLR): "no listed peer", elsewhere: "no listed peer", vlr: "connected already"} {
			home.events, home.reports.subjects = nil, map[subject]*history{}
			refused := l.start(node, connect(home.address()), hlr)
			l.told(refused, Down, "")
			l.told(home, Fault, cause)
			if refused.loop.Close(); refused.count(Up, "") > 0 || len(home.received) > 0 {
				l.Errorf("%v was served", node)
			}
		}
		l.crosses(home, hlr, cell, vlr, 10)
	})
}

func TestAPeerThatHangsNeverHoldsUpTheLoop(t *testing.T) {
	l := &lab{T: t}
	home := l.start(hlr, site.Link{Listen: ":0", Heartbeat: 700 * time.Millisecond}, vlr)
	peer, err := net.Dial("tcp", home.address())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = peer.Close() }()
	_, _ = peer.Write(append(m3ua.Encode(m3ua.Up), m3ua.Encode(m3ua.Active)...))
	l.told(home, Up, "")
	for err == nil {
		err = home.Send(hlr, vlr, make([]byte, 3000))
	}
	if !strings.Contains(err.Error(), "congested") {
		t.Error(err)
	}
	l.told(home, Down, "did not answer for 2.1s")
}

func TestHeartbeatsKeepAnIdleLinkUp(t *testing.T) {
	for _, protocol := range []site.Protocol{site.M3UA, site.IPA} {
		t.Run(string(protocol), func(t *testing.T) {
			t.Parallel()
			l, began := &lab{T: t}, time.Now()
			home := l.start(hlr, site.Link{Protocol: protocol, Listen: ":0", Heartbeat: time.Hour}, vlr)
			cell := l.start(vlr, site.Link{Protocol: protocol, Connect: home.address(), Heartbeat: 500 * time.Millisecond}, hlr)
			l.until("five periods", func() bool { return time.Since(began) > 2500*time.Millisecond })
			if cell.count(Up, "") != 1 || cell.count(Down, "") != 0 {
				t.Errorf("%+v", cell.events)
			}
		})
	}
}

func TestAFlappingLinkDoesNotFlood(t *testing.T) {
	s := (&lab{T: t}).start(hlr, site.Link{Listen: ":0"}, vlr)
	s.events = nil
	for range 500 {
		s.reports.state(s.links[0], s.links[0].Peers, nil)
		s.reports.state(s.links[0], s.links[0].Peers, net.ErrClosed)
	}
	s.loop.Advance(s.loop.Now().Add(reportPeriod))
	if len(s.events) != reportBurst+1 || s.events[reportBurst].Kind != Down {
		t.Errorf("%+v", s.events)
	}
}
