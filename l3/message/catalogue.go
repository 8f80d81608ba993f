package message

import (
	"errors"
	"fmt"
)

// kind is a line of the catalogue.
type kind struct {
	id       uint8
	directed bool
	make     func() Message
}

func of[T any, P interface {
	*T
	Message
}]() Message {
	return P(new(T))
}

// named stands for a message that is recognised, but whose fields are left raw.
func named(id uint8, title string) kind {
	return kind{id, true, func() Message { return &Unknown{Type: id, Title: title} }}
}

var catalogue = map[Channel][]kind{
	SyncChannel: {{1, false, of[Sync]}},
	PagingChannel: {
		{1, false, of[SystemParameters]},
		{2, false, of[AccessParameters]},
		{3, false, of[NeighborList]},
		{4, false, of[CDMAChannelList]},
		{7, true, of[Order]},
		{8, true, of[ChannelAssignment]},
		{9, true, of[DataBurst]},
		{10, true, of[AuthenticationChallenge]},
		{11, true, of[SSDUpdate]},
		{12, true, of[FeatureNotification]},
		{13, false, of[ExtendedSystemParameters]},
		{14, false, of[ExtendedNeighborList]},
		{15, true, of[StatusRequest]},
		{17, false, of[GeneralPage]},
		{19, true, of[TMSIAssignment]},
		{21, true, of[ExtendedChannelAssignment]},
		{27, false, of[ExtendedCDMAChannelList]},
		{46, true, of[MEIDExtendedChannelAssignment]},
	},
	AccessChannel: {
		{1, true, of[Registration]},
		{2, true, of[Order]},
		{3, true, of[DataBurst]},
		{4, true, of[Origination]},
		{5, true, of[PageResponse]},
		{6, true, of[AuthenticationChallengeResponse]},
		{7, true, of[StatusResponse]},
		{8, true, of[TMSIAssignmentCompletion]},
		named(9, "PACA Cancel"),
		{10, true, of[ExtendedStatusResponse]},
	},
	ForwardTrafficChannel: {
		{0x01, true, of[Order]},
		{0x02, true, of[AuthenticationChallenge]},
		{0x03, true, of[AlertWithInformation]},
		{0x04, true, of[DataBurst]},
		named(0x07, "In-Traffic System Parameters"),
		{0x09, true, of[SendBurstDTMF]},
		named(0x0A, "Power Control Parameters"),
		{0x0D, true, of[SSDUpdate]},
		{0x0E, true, of[FlashWithInformation]},
		{0x10, true, of[StatusRequest]},
		{0x12, true, of[ServiceRequest]},
		{0x13, true, of[ServiceResponse]},
		{0x14, true, of[ServiceConnect]},
	},
	ReverseTrafficChannel: {
		{0x01, true, of[Order]},
		{0x02, true, of[AuthenticationChallengeResponse]},
		{0x03, true, of[FlashWithInformation]},
		{0x04, true, of[DataBurst]},
		{0x05, true, of[PilotStrengthMeasurement]},
		{0x06, true, of[PowerMeasurementReport]},
		{0x07, true, of[SendBurstDTMF]},
		{0x08, true, of[Status]},
		{0x09, true, of[OriginationContinuation]},
		named(0x0A, "Handoff Completion"),
		{0x0C, true, of[ServiceRequest]},
		{0x0D, true, of[ServiceResponse]},
		{0x0E, true, of[ServiceConnectCompletion]},
		{0x10, true, of[StatusResponse]},
		named(0x15, "Periodic Pilot Strength Measurement"),
		named(0x16, "Outer Loop Report"),
	},
}

// ids finds a MSG_ID by the message's name.
var ids = func() map[Channel]map[string]uint8 {
	ids := map[Channel]map[string]uint8{}
	for channel, kinds := range catalogue {
		ids[channel] = map[string]uint8{}
		for _, k := range kinds {
			ids[channel][k.make().Name()] = k.id
		}
	}
	return ids
}()

func (c Channel) kind(id uint8) kind {
	for _, k := range catalogue[c] {
		if k.id == id {
			return k
		}
	}
	return kind{id, false, func() Message { return &Unknown{Type: id} }}
}

// New returns an empty message of the kind that has this MSG_ID on the channel, or an *Unknown.
func (c Channel) New(id uint8) Message { return c.kind(id).make() }

// Directed reports whether this MSG_ID is known to go with a handset's address.
func (c Channel) Directed(id uint8) bool { return c.kind(id).directed }

// ID returns the MSG_ID that m has on the channel.
func (c Channel) ID(m Message) (uint8, error) {
	switch m := m.(type) {
	case nil:
		return 0, errors.New("the PDU has no message")
	case *Unknown:
		return m.Type, nil
	}
	id, ok := ids[c][m.Name()]
	if !ok {
		return 0, fmt.Errorf("the %s channel has no %s message", c, m.Name())
	}
	return id, nil
}
