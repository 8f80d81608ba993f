package message

import "github.com/cdma1x/cdma1x/internal/layout"

// NeighborList is the Neighbor List Message of band class 0.
type NeighborList struct {
	PilotPN      uint16
	ConfigMsgSeq uint8
	PilotInc     uint8 // 1 to 15
	Neighbors    []Neighbor
}

// Neighbor is an entry of a neighbor list.
type Neighbor struct {
	NghbrConfig uint8
	NghbrPN     uint16

	// Sent only in the Extended Neighbor List.
	SearchPriority uint8
	FreqIncl       bool
	NghbrBand      uint8
	NghbrFreq      uint16
}

// Name returns "Neighbor List".
func (*NeighborList) Name() string { return "Neighbor List" }

func (m *NeighborList) fields(c coder) {
	c.U16("PILOT_PN", 9, &m.PilotPN)
	c.U8("CONFIG_MSG_SEQ", 6, &m.ConfigMsgSeq)
	c.U8("PILOT_INC", 4, &m.PilotInc)
	layout.While(c.Coder, 12, &m.Neighbors, func(m *Neighbor) {
		c.U8("NGHBR_CONFIG", 3, &m.NghbrConfig)
		c.U16("NGHBR_PN", 9, &m.NghbrPN)
	})
}

// ExtendedNeighborList is the Extended Neighbor List Message.
type ExtendedNeighborList struct {
	PilotPN      uint16
	ConfigMsgSeq uint8
	PilotInc     uint8 // 1 to 15
	Neighbors    []Neighbor
}

// Name returns "Extended Neighbor List".
func (*ExtendedNeighborList) Name() string { return "Extended Neighbor List" }

func (m *ExtendedNeighborList) fields(c coder) {
	c.U16("PILOT_PN", 9, &m.PilotPN)
	c.U8("CONFIG_MSG_SEQ", 6, &m.ConfigMsgSeq)
	c.U8("PILOT_INC", 4, &m.PilotInc)
	layout.While(c.Coder, 15, &m.Neighbors, func(m *Neighbor) {
		c.U8("NGHBR_CONFIG", 3, &m.NghbrConfig)
		c.U16("NGHBR_PN", 9, &m.NghbrPN)
		c.U8("SEARCH_PRIORITY", 2, &m.SearchPriority)
		if c.Flag("FREQ_INCL", &m.FreqIncl) {
			c.U8("NGHBR_BAND", 5, &m.NghbrBand)
			c.U16("NGHBR_FREQ", 11, &m.NghbrFreq)
		}
	})
}

// CDMAChannelList is the CDMA Channel List Message. A handset hashes over the
// list and retunes, so it must hold only carriers that are on the air.
type CDMAChannelList struct {
	PilotPN      uint16
	ConfigMsgSeq uint8
	CDMAFreqs    []uint16
}

// Name returns "CDMA Channel List".
func (*CDMAChannelList) Name() string { return "CDMA Channel List" }

func (m *CDMAChannelList) fields(c coder) {
	c.U16("PILOT_PN", 9, &m.PilotPN)
	c.U8("CONFIG_MSG_SEQ", 6, &m.ConfigMsgSeq)
	layout.While(c.Coder, 11, &m.CDMAFreqs, func(freq *uint16) { c.U16("CDMA_FREQ", 11, freq) })
}

// ExtendedCDMAChannelList is the Extended CDMA Channel List Message.
type ExtendedCDMAChannelList struct {
	PilotPN       uint16
	ConfigMsgSeq  uint8
	CDMAFreqs     []uint16
	RCQPCHSelIncl bool
	RCQPCHHashInd []bool // one for each carrier
}

// Name returns "Extended CDMA Channel List".
func (*ExtendedCDMAChannelList) Name() string { return "Extended CDMA Channel List" }

func (m *ExtendedCDMAChannelList) fields(c coder) {
	c.U16("PILOT_PN", 9, &m.PilotPN)
	c.U8("CONFIG_MSG_SEQ", 6, &m.ConfigMsgSeq)
	layout.Counted(c.Coder, "NUM_FREQ", 4, &m.CDMAFreqs, func(freq *uint16) { c.U16("CDMA_FREQ", 11, freq) })
	if c.Flag("RC_QPCH_SEL_INCL", &m.RCQPCHSelIncl) {
		layout.Each(c.Coder, len(m.CDMAFreqs), &m.RCQPCHHashInd, func(bit *bool) { c.Flag("RC_QPCH_HASH_IND", bit) })
	}
}
