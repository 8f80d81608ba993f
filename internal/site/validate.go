package site

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

const (
	maxITUPointCode = 1<<14 - 1
	maxIDBytes      = 60
)

var noPointCode ansi41.PointCode

func (c Config) homeCodes() (codes []ansi41.PointCode) {
	for _, code := range []ansi41.PointCode{c.Home, c.EIR, c.MC} {
		if code != noPointCode && !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return codes
}

// Validate returns every fault of the site.
func (c Config) Validate() error {
	c = c.WithDefaults()
	var faults []error
	fail := func(format string, args ...any) { faults = append(faults, fmt.Errorf(format, args...)) }
	switch {
	case c.Role != All && c.Role != Cell && c.Role != Home:
		fail("the role %.40q is not all, cell or home", c.Role)
	case c.Role != All && len(c.Links) == 0:
		fail("the role %s needs a link to the rest of the network", c.Role)
	case c.Role == Cell && c.Home == noPointCode:
		fail("the role cell needs the point code of its home network")
	case c.Role != Cell && len(c.homeCodes()) > 0:
		fail("the role %s runs the home network itself: leave out the point codes of home, EIR and message centre, or take the role cell", c.Role)
	}
	if len(c.Links) > 0 && c.PointCode == noPointCode {
		fail("a site with links needs a point code of its own, such as 1-1-2")
	}
	listed := map[ansi41.PointCode]bool{}
	for i, link := range c.Links {
		failLink := func(format string, args ...any) { fail("link %d: %s", i+1, fmt.Sprintf(format, args...)) }
		link.check(c.PointCode, failLink)
		for _, peer := range link.Peers {
			switch {
			case peer.PointCode == noPointCode:
				failLink("every peer needs a point code")
			case peer.PointCode == c.PointCode:
				failLink("%v is this site's own point code: give each site another", peer.PointCode)
			case listed[peer.PointCode]:
				failLink("the peer %v is listed twice: there is one way to each", peer.PointCode)
			}
			listed[peer.PointCode] = true
		}
	}
	for _, code := range c.homeCodes() {
		if c.Role == Cell && len(c.Links) > 0 && !listed[code] {
			fail("no link leads to %v: list it among the peers of one", code)
		}
	}
	return errors.Join(faults...)
}

func (l Link) check(own ansi41.PointCode, fail func(string, ...any)) {
	if l.Protocol != M3UA && l.Protocol != M3UASCTP && l.Protocol != IPA {
		fail("the protocol %.40q is not m3ua, m3ua-sctp or ipa", l.Protocol)
	}
	if l.Addresses != ANSI && l.Addresses != ITU {
		fail("addresses %.40q are not ansi or itu", l.Addresses)
	}
	if l.Heartbeat < 100*time.Millisecond || l.Heartbeat > time.Hour {
		fail("the heartbeat %v is not within 0.1 s to an hour", l.Heartbeat)
	}
	if l.Protocol == IPA && l.RoutingContext != 0 {
		fail("IPA has no routing context: leave it out")
	}
	if len(l.Peers) == 0 {
		fail("only listed peers are served, and there is none: list each one's point code")
	}
	beyondLoopback := l.checkAddress(fail)
	for i, peer := range append([]Peer{{PointCode: own, ID: l.ID}}, l.Peers...) {
		if l.Addresses == ITU && number(peer.PointCode) > maxITUPointCode {
			fail("%v does not fit the 14 bits of an ITU point code: give one number up to %d", peer.PointCode, maxITUPointCode)
		}
		if _, err := strconv.ParseUint(peer.ID, 10, 32); l.Protocol != IPA && err != nil {
			fail("the id %.40q is not a number, as an ASP Identifier is", peer.ID)
		} else if len(peer.ID) > maxIDBytes {
			fail("the id %.40q is longer than %d bytes", peer.ID, maxIDBytes)
		}
		switch {
		case i == 0:
		case beyondLoopback && !peer.Host.IsValid():
			fail("%s is beyond loopback, so the peer %v needs the host from which it connects", l.Listen, peer.PointCode)
		case l.Connect != "" && peer.Host.IsValid():
			fail("the peer %v is reached at %s: only the peers of a listener have a host", peer.PointCode, l.Connect)
		case l.Listen != "" && !beyondLoopback && peer.Host.IsValid() && !peer.Host.IsLoopback():
			fail("the peer at %v cannot reach %s: listen on an address of this machine that it can", peer.Host, l.Listen)
		}
	}
}

func (l Link) checkAddress(fail func(string, ...any)) (listensBeyondLoopback bool) {
	switch {
	case (l.Connect == "") == (l.Listen == ""):
		fail("give an address to connect to or one to listen on, and not both")
	case l.Listen != "":
		address, err := netip.ParseAddrPort(l.Listen)
		if err != nil {
			fail("cannot listen on %.60q: give an IP address and a port, or a port alone for loopback, as in :2905", l.Listen)
		}
		return err == nil && !address.Addr().IsLoopback()
	default:
		host, port, _ := net.SplitHostPort(l.Connect)
		if value, err := strconv.ParseUint(port, 10, 16); err != nil || value == 0 || host == "" {
			fail("cannot connect to %.60q: give a host and a port, as in 127.0.0.1:2905", l.Connect)
		}
	}
	return false
}
