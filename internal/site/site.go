// Package site describes one process of a network that spans several machines:
// which nodes it runs, its point code, and its links to the others.
package site

import (
	"cmp"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// Config describes a site. Its zero value runs every node, with no links.
type Config struct {
	Role Role
	// PointCode is that of every node here. A site with links needs one.
	PointCode ansi41.PointCode
	// Home is where a Cell finds the HLR and AC. EIR and MC, the message centre, are there too unless they are set.
	Home, EIR, MC ansi41.PointCode
	// SwitchNumber tells this MSC from others of its market. Zero takes the last part of PointCode.
	SwitchNumber uint8
	Links        []Link
}

// Role says which nodes a site runs.
type Role string

// The roles. The empty one is All.
const (
	All  Role = "all"
	Cell Role = "cell" // the MSC and the VLR
	Home Role = "home" // the HLR with its AC, the EIR and the message centre
)

// Link is a connection to another site or an STP, or a listener for such connections.
type Link struct {
	Protocol Protocol
	// Connect or Listen is a host and a port. Listen with no host is loopback.
	Connect, Listen string
	Addresses       Addresses
	// ID is the IPA unit name or M3UA ASP Identifier by which a link that connects
	// names itself. By default it follows from the site's point code.
	ID string
	// RoutingContext is sent and expected on M3UA, unless it is zero.
	RoutingContext uint32
	// Heartbeat is how often the far end is tested: 5 s if zero. Three silent periods end a connection.
	Heartbeat time.Duration
	// Peers are all the point codes that are reached and served by this link. A
	// Cell's only link has its home network for peers, if none is listed.
	Peers []Peer
}

// Protocol is what carries SCCP over IP.
type Protocol string

// The protocols. The empty one is M3UA.
const (
	M3UA     Protocol = "m3ua"      // on TCP
	M3UASCTP Protocol = "m3ua-sctp" // on the kernel's SCTP
	IPA      Protocol = "ipa"       // on TCP; also called SCCPlite
)

// Addresses is the variant of SCCP addresses. Messages do not show it, so both ends must be told.
type Addresses string

// The variants. The empty one is ANSI.
const (
	ANSI Addresses = "ansi"
	ITU  Addresses = "itu"
)

// Peer is another site.
type Peer struct {
	PointCode ansi41.PointCode
	// Host is the address from which the peer may connect to a listener. If it is absent, that is loopback.
	Host netip.Addr
	// ID is how the peer names itself to a listener: see Link.ID. Peers behind one connection share it.
	ID string
}

// ParsePointCode reads NETWORK-CLUSTER-MEMBER, or one number, which is how to give an ITU point code.
func ParsePointCode(text string) (ansi41.PointCode, error) {
	parts := strings.Split(text, "-")
	var value uint64
	for _, part := range parts {
		number, err := strconv.ParseUint(strings.TrimSpace(part), 10, 24/min(len(parts), 3))
		if err != nil || len(parts) != 1 && len(parts) != 3 {
			value = 0
			break
		}
		value = value<<8 | number
	}
	if value == 0 {
		return ansi41.PointCode{}, fmt.Errorf("%.40q is not a point code: give three numbers up to 255, as in 1-1-2, or one number other than 0", text)
	}
	return ansi41.PointCode{Network: uint8(value >> 16), Cluster: uint8(value >> 8), Member: uint8(value)}, nil
}

func number(code ansi41.PointCode) int {
	return int(code.Network)<<16 | int(code.Cluster)<<8 | int(code.Member)
}

func (p Protocol) defaultID(code ansi41.PointCode) string {
	if p == IPA {
		return code.String()
	}
	return strconv.Itoa(number(code))
}

// WithDefaults returns a copy in which what was left out is filled in.
func (c Config) WithDefaults() Config {
	c.Role = cmp.Or(c.Role, All)
	c.EIR, c.MC = cmp.Or(c.EIR, c.Home), cmp.Or(c.MC, c.Home)
	c.SwitchNumber = cmp.Or(c.SwitchNumber, c.PointCode.Member, 1)
	links := c.Links
	c.Links = nil
	for _, link := range links {
		link.Protocol, link.Addresses = cmp.Or(link.Protocol, M3UA), cmp.Or(link.Addresses, ANSI)
		link.Heartbeat, link.ID = cmp.Or(link.Heartbeat, 5*time.Second), cmp.Or(link.ID, link.Protocol.defaultID(c.PointCode))
		if port, ok := strings.CutPrefix(strings.TrimPrefix(link.Listen, "localhost"), ":"); ok {
			link.Listen = "127.0.0.1:" + port
		}
		link.Peers = append([]Peer(nil), link.Peers...)
		if len(link.Peers) == 0 && len(links) == 1 && c.Role == Cell {
			for _, code := range c.homeCodes() {
				link.Peers = append(link.Peers, Peer{PointCode: code})
			}
		}
		for i := range link.Peers {
			peer := &link.Peers[i]
			peer.Host, peer.ID = peer.Host.Unmap(), cmp.Or(peer.ID, link.Protocol.defaultID(peer.PointCode))
		}
		c.Links = append(c.Links, link)
	}
	return c
}
