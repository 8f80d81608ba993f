package config

import (
	"maps"
	"math"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// Network says which nodes run here, and how the others are reached.
type Network struct {
	Role          site.Role          `toml:"role"`
	PointCode     PointCode          `toml:"point_code"`
	SwitchNumber  int                `toml:"switch_number"`
	HomePointCode PointCode          `toml:"home_point_code"`
	EIRPointCode  PointCode          `toml:"eir_point_code"`
	MCPointCode   PointCode          `toml:"mc_point_code"`
	Timers        map[string]Seconds `toml:"timers"`
	Links         []Link             `toml:"link"`
}

// Link is a connection to another site or an STP, or a listener for them.
type Link struct {
	Protocol       site.Protocol  `toml:"protocol"`
	Connect        string         `toml:"connect"`
	Listen         string         `toml:"listen"`
	Addresses      site.Addresses `toml:"addresses"`
	ID             string         `toml:"id"`
	RoutingContext int            `toml:"routing_context"`
	Heartbeat      Seconds        `toml:"heartbeat_s"`
	Peers          []Peer         `toml:"peers"`
}

// Peer is a site that a link serves.
type Peer struct {
	PointCode PointCode  `toml:"point_code"`
	Host      netip.Addr `toml:"host"`
	ID        string     `toml:"id"`
}

// PointCode is a point code as it is typed. Empty text is none.
type PointCode ansi41.PointCode

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *PointCode) UnmarshalText(text []byte) error {
	code, err := site.ParsePointCode(string(text))
	if *p = PointCode(code); len(text) == 0 {
		return nil
	}
	return err
}

var timerKeys = map[string]ansi41.Operation{
	"registration_notification_s":    ansi41.RegistrationNotification,
	"registration_cancellation_s":    ansi41.RegistrationCancellation,
	"qualification_request_s":        ansi41.QualificationRequest,
	"qualification_directive_s":      ansi41.QualificationDirective,
	"authentication_request_s":       ansi41.AuthenticationRequest,
	"authentication_directive_s":     ansi41.AuthenticationDirective,
	"authentication_status_report_s": ansi41.AuthenticationStatusReport,
	"base_station_challenge_s":       ansi41.BaseStationChallenge,
	"ms_inactive_s":                  ansi41.MSInactive,
	"check_meid_s":                   ansi41.CheckMEID,
	"status_request_s":               ansi41.StatusRequest,
	"location_request_s":             ansi41.LocationRequest,
	"routing_request_s":              ansi41.RoutingRequest,
	"sms_delivery_s":                 ansi41.SMSDeliveryPointToPoint,
	"sms_request_s":                  ansi41.SMSRequest,
	"sms_notification_s":             ansi41.SMSNotification,
}

func (n Network) check(c checker, _ File) {
	within(c, "switch_number", n.SwitchNumber, 0, math.MaxUint8)
	for _, key := range slices.Sorted(maps.Keys(n.Timers)) {
		if _, ok := timerKeys[key]; ok {
			within(c, "timers."+key, n.Timers[key], 0.1, 600)
			continue
		}
		c.fail("timers", "unknown key %.40q; the nearest is %q", key, Nearest(key, slices.Collect(maps.Keys(timerKeys))))
	}
	for _, link := range n.Links {
		within(c, "link.routing_context", link.RoutingContext, 0, math.MaxUint32)
	}
	if err := n.Site().Validate(); err != nil {
		for fault := range strings.SplitSeq(err.Error(), "\n") {
			checker{"network", c.faults}.fail("", "%s", fault)
		}
	}
}

// HomeOnly reports whether this process runs the home network and no cell.
func (n Network) HomeOnly() bool { return n.Role == site.Home }

// HasHome reports whether the HLR, the EIR and the message centre run in this process, on its store.
func (n Network) HasHome() bool { return n.Role != site.Cell }

// OperationTimers returns how long the answer to each operation is waited for.
func (n Network) OperationTimers() map[ansi41.Operation]time.Duration {
	timers := map[ansi41.Operation]time.Duration{}
	for key, timer := range n.Timers {
		timers[timerKeys[key]] = timer.Duration()
	}
	return timers
}

// Site converts n.
func (n Network) Site() site.Config {
	config := site.Config{
		Role: n.Role, PointCode: ansi41.PointCode(n.PointCode), SwitchNumber: uint8(n.SwitchNumber),
		Home: ansi41.PointCode(n.HomePointCode), EIR: ansi41.PointCode(n.EIRPointCode), MC: ansi41.PointCode(n.MCPointCode),
	}
	for _, l := range n.Links {
		link := site.Link{
			Protocol: l.Protocol, Connect: l.Connect, Listen: l.Listen, Addresses: l.Addresses,
			ID: l.ID, RoutingContext: uint32(l.RoutingContext), Heartbeat: l.Heartbeat.Duration(),
		}
		for _, peer := range l.Peers {
			link.Peers = append(link.Peers, site.Peer{PointCode: ansi41.PointCode(peer.PointCode), Host: peer.Host, ID: peer.ID})
		}
		config.Links = append(config.Links, link)
	}
	return config
}
