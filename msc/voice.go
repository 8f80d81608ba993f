package msc

import (
	"github.com/cdma1x/cdma1x/msc/internal/gateway"
	"github.com/cdma1x/cdma1x/msc/internal/sip"
)

// What joins calls to things other than handsets: see docs/voice.md.
type (
	// VoiceConfig has the Routes of the dial plan, the Denied announcement, the
	// SIP settings, and functions to OpenCard and to Record. Its zero value has none.
	VoiceConfig = gateway.Config
	// Route sends numbers that fit a Pattern To a Destination, after Strip and
	// Prepend. Sound is its announcement.
	Route = gateway.Route
	// Destination is subscriber, sip, operator, echo, tone or announcement.
	Destination = gateway.Destination
	// SoundCard is the operator's phone.
	SoundCard = gateway.Card
	// Recording takes the packets of a call.
	Recording = gateway.Recording

	// SIPConfig says where to Listen, and has the Account, Peers and other Cells.
	SIPConfig = gateway.SIP
	// SIPAccount is who the network is to a PBX or a trunk.
	SIPAccount = sip.Account
	// SIPPeer is the Hosts, and perhaps the Port, from which calls are taken.
	SIPPeer = sip.Peer
	// SIPCell is the Address at which another Switch takes calls.
	SIPCell = gateway.Cell
)

// The destinations.
const (
	ToSubscriber   = gateway.ToSubscriber
	ToSIP          = gateway.ToSIP
	ToOperator     = gateway.ToOperator
	ToEcho         = gateway.ToEcho
	ToTone         = gateway.ToTone
	ToAnnouncement = gateway.ToAnnouncement
)

// NotRecorded is the event of a call whose recording was wanted, and is missing or not complete.
const NotRecorded = gateway.NotRecorded
