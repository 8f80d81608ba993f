package config

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// SIP is the gateway to a PBX, a trunk and other cells.
type SIP struct {
	Listen         string    `toml:"listen"`
	Server         string    `toml:"server"`
	Domain         string    `toml:"domain"`
	User           string    `toml:"user"`
	AuthUser       string    `toml:"auth_user"`
	Password       Password  `toml:"password" json:"-"`
	Register       bool      `toml:"register"`
	RegisterPeriod Seconds   `toml:"register_period_s"`
	TakesUnknown   bool      `toml:"takes_unknown"`
	Peers          []string  `toml:"peers"`
	Cells          []SIPCell `toml:"cell"`
}

// SIPCell is where another cell takes calls.
type SIPCell struct {
	SwitchNumber int    `toml:"switch_number"`
	SID          int    `toml:"sid"`
	Address      string `toml:"address"`
}

// Password does not show when it is printed.
type Password string

// Format implements fmt.Formatter.
func (Password) Format(f fmt.State, _ rune) { fmt.Fprint(f, "(hidden)") }

const sipPort = 5060

// On reports whether there is any SIP.
func (s SIP) On() bool { return s.Listen != "" || s.Server != "" || len(s.Peers)+len(s.Cells) > 0 }

var hostName = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_.-]{0,252}$`)

// splitAddress takes a host, a port after a colon, or both. With no host it is loopback.
func splitAddress(text string) (host string, port uint16, _ error) {
	host, digits, err := net.SplitHostPort(strings.TrimPrefix(strings.TrimSpace(text), "sip:"))
	if err != nil {
		host, digits = strings.Trim(strings.TrimPrefix(strings.TrimSpace(text), "sip:"), "[]"), strconv.Itoa(sipPort)
	}
	host = cmp.Or(host, "127.0.0.1")
	number, err := strconv.ParseUint(digits, 10, 16)
	address, notNumeric := netip.ParseAddr(host)
	switch {
	case err != nil || notNumeric != nil && !hostName.MatchString(host):
		return "", 0, fmt.Errorf("%.60q is not a host with a port, such as \"192.0.2.7:5060\"", text)
	case address.IsUnspecified():
		return "", 0, fmt.Errorf("%s is no one address: SIP tells peers where to send, so name the one that they can reach", host)
	}
	return host, uint16(number), nil
}

func parsePeer(text string) (msc.SIPPeer, error) {
	text = strings.TrimSpace(text)
	if hosts, err := netip.ParsePrefix(text); err == nil {
		return msc.SIPPeer{Hosts: hosts.Masked()}, nil
	}
	at, err := netip.ParseAddrPort(text)
	if err != nil {
		host, err := netip.ParseAddr(text)
		if err != nil {
			return msc.SIPPeer{}, fmt.Errorf("%.60q is not an IP address, one with a port, or a network such as \"192.0.2.0/24\"", text)
		}
		at = netip.AddrPortFrom(host, 0)
	}
	host := at.Addr().Unmap()
	return msc.SIPPeer{Hosts: netip.PrefixFrom(host, host.BitLen()), Port: at.Port()}, nil
}

func (s SIP) check(c checker) {
	address := func(key, text string, portNeeded bool) {
		if _, port, err := splitAddress(text); err != nil {
			c.fail(key, "%v", err)
		} else if port == 0 && portNeeded {
			c.fail(key, "the port is 0: leave it out for %d", sipPort)
		}
	}
	address("listen", s.Listen, false)
	address("server", s.Server, true)
	if s.Domain != "" && !hostName.MatchString(s.Domain) {
		c.fail("domain", "%.60q is not a host name", s.Domain)
	}
	if strings.ContainsFunc(s.User+s.AuthUser, func(r rune) bool { return unicode.IsControl(r) || r == '"' || r == '\\' }) || len(s.User+s.AuthUser) > 256 {
		c.fail("user", "it and auth_user may have 256 characters in all, and no quote, backslash or control character")
	}
	switch {
	case s.Server == "" && (s.Register || s.TakesUnknown):
		c.fail("server", "is missing, and register and takes_unknown need it")
	case s.Register && s.User == "":
		c.fail("user", "is missing, and register needs it")
	case s.Password != "" && s.User+s.AuthUser == "":
		c.fail("user", "is missing, and the password needs it or auth_user")
	}
	within(c, "register_period_s", s.RegisterPeriod, 10, 86400)
	for _, peer := range s.Peers {
		if _, err := parsePeer(peer); err != nil {
			c.fail("peers", "%v", err)
		}
	}
	for _, cell := range s.Cells {
		within(c, "cell.switch_number", cell.SwitchNumber, 0, 255)
		within(c, "cell.sid", cell.SID, 0, 32767)
		if address("cell.address", cell.Address, true); cell.Address == "" {
			c.fail("cell.address", "is missing")
		}
	}
}

// Switch returns checked settings as the switch takes them. lookUp finds a host by its name.
func (s SIP) Switch(sid int, lookUp func(network, host string) (netip.Addr, error)) (*msc.SIPConfig, error) {
	var faults []error
	config, network := &msc.SIPConfig{TakesUnknown: s.TakesUnknown}, "ip"
	resolve := func(key, text string) netip.AddrPort {
		host, port, _ := splitAddress(text)
		address, err := netip.ParseAddr(host)
		if err != nil {
			address, err = lookUp(network, host)
		}
		switch address = address.Unmap(); {
		case err != nil:
			faults = append(faults, fmt.Errorf("voice.sip.%s: %w", key, err))
		case config.Listen.Addr().IsLoopback() && !address.IsLoopback():
			faults = append(faults, fmt.Errorf("voice.sip.%s: %v cannot be reached from loopback: set voice.sip.listen to this machine's address on that network", key, address))
		}
		return netip.AddrPortFrom(address, port)
	}
	if config.Listen, network = resolve("listen", s.Listen), "ip4"; config.Listen.Addr().Is6() {
		network = "ip6"
	}
	config.Account = msc.SIPAccount{Domain: s.Domain, User: s.User, AuthUser: s.AuthUser, Password: string(s.Password)}
	if s.Server != "" {
		config.Account.Server = resolve("server", s.Server)
		if host, _, _ := splitAddress(s.Server); host != config.Account.Server.Addr().String() && hostName.MatchString(host) {
			config.Account.Domain = cmp.Or(s.Domain, host)
		}
	}
	if s.Register {
		config.Account.Expiry = s.RegisterPeriod.Duration()
	}
	for _, text := range s.Peers {
		peer, _ := parsePeer(text)
		config.Peers = append(config.Peers, peer)
	}
	for _, cell := range s.Cells {
		id := ansi41.Switch{MarketID: uint16(cmp.Or(cell.SID, sid)), Number: uint8(cell.SwitchNumber)}
		config.Cells = append(config.Cells, msc.SIPCell{Switch: id, Address: resolve("cell.address", cell.Address)})
	}
	return config, errors.Join(faults...)
}
