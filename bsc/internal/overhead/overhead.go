// Package overhead makes the messages that a cell sends to everyone.
package overhead

import (
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/cdma1x/cdma1x/bsc/internal/pch"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/band"
)

// Train is a cell's overhead messages.
type Train struct {
	config       Config
	cell         lac.Cell
	configMsgSeq uint8
	accMsgSeq    uint8
	rand         uint32
	messages     [][]byte
	sync         syncCapsule
}

// New fails if a setting does not fit its field. The RAND is sent only if the cell authenticates.
func New(config Config, rand uint32) (*Train, error) {
	t := &Train{config: config, rand: rand, cell: lac.Cell{
		PRev: config.PRev, MCC: config.MCC, IMSI1112: config.IMSI1112,
		TMSIZone: []byte{byte(config.SID >> 8), byte(config.SID)},
	}}
	if err := t.encode(); err != nil {
		return nil, err
	}
	// A handset keeps overhead for ten minutes under its sequence number, even
	// across our restart. So the numbers follow the contents, not a counter.
	digest := crc32.ChecksumIEEE(slices.Concat(t.messages...))
	t.configMsgSeq, t.accMsgSeq = uint8(digest%64), uint8(digest>>8%64)
	if err := t.encode(); err != nil {
		return nil, err
	}
	return t, t.prepareSync()
}

// SetRAND changes the Access Parameters Message, and so its sequence number.
func (t *Train) SetRAND(rand uint32) {
	t.rand, t.accMsgSeq = rand, (t.accMsgSeq+1)%64
	mustEncode(nil, t.encode())
}

// Cell returns what layouts and addresses depend on.
func (t *Train) Cell() lac.Cell { return t.cell }

// Messages returns the paging channel's overhead messages, encoded.
func (t *Train) Messages() [][]byte { return t.messages }

// GeneralPage encodes a General Page. The records must be few enough for one message.
func (t *Train) GeneralPage(pages []lac.Page, pending pch.Audience) []byte {
	return mustEncode(lac.EncodePaging(lac.PagingPDU{Pages: pages, Message: &message.GeneralPage{
		ConfigMsgSeq: t.configMsgSeq, AccMsgSeq: t.accMsgSeq,
		Class0Done: pending&pch.Class0 == 0, Class1Done: pending&pch.Class1 == 0,
		TMSIDone: pending&pch.TMSI == 0, BroadcastDone: true,
	}}, t.cell))
}

// mustEncode is for messages whose every field was checked, or cannot overflow.
func mustEncode(octets []byte, err error) []byte {
	if err != nil {
		panic(fmt.Sprint("overhead: ", err))
	}
	return octets
}

func (t *Train) encode() error {
	t.messages = nil
	for _, m := range []message.Message{
		t.systemParameters(), t.accessParameters(), t.neighborList(), t.channelList(), t.extendedSystemParameters(),
	} {
		octets, err := lac.EncodePaging(lac.PagingPDU{Message: m}, t.cell)
		if err != nil {
			return fmt.Errorf("%s: %w", m.Name(), err)
		}
		t.messages = append(t.messages, octets)
	}
	return nil
}

// The values that no setting gives are ones on which real handsets are known to register.

func (t *Train) systemParameters() *message.SystemParameters {
	c := t.config
	m := &message.SystemParameters{
		PilotPN: c.PilotPN, ConfigMsgSeq: t.configMsgSeq, SID: c.SID, NID: c.NID, BaseID: c.BaseID,
		TotalZones: 2, MultNIDs: true, PageChan: 1, MaxSlotCycleIndex: c.MaxSlotCycleIndex,
		HomeReg: true, ForSIDReg: true, ForNIDReg: true,
		PowerUpReg: true, PowerDownReg: true, ParameterReg: true, RegPrd: c.RegPrd,
		SrchWinA: 6, SrchWinN: 8, SrchWinR: 9,
		PwrRepThresh: 2, PwrRepFrames: 9, PwrThreshEnable: true, PwrPeriodEnable: true, PwrRepDelay: 2,
		TAdd: 18, TDrop: 28, TComp: 8, TTDrop: 3,
		ExtSysParameter: true,
	}
	if c.BandClass != band.Cellular {
		m.BaseClass, m.ExtNghbrLst = 1, true
	}
	return m
}

func (t *Train) accessParameters() *message.AccessParameters {
	c := t.config
	m := &message.AccessParameters{
		PilotPN: c.PilotPN, AccMsgSeq: t.accMsgSeq,
		NomPwr: c.NomPwr, InitPwr: c.InitPwr, PwrStep: c.PwrStep, NumStep: c.NumStep,
		MaxCapSz: c.MaxCapSz, PamSz: c.PamSz, ProbePNRan: c.ProbePNRan, AccTmo: c.AccTmo,
		// Some back-off parts handsets whose probes have collided.
		ProbeBkoff: 2, Bkoff: 3, MaxReqSeq: 3, MaxRspSeq: 3,
	}
	if c.Authenticate {
		m.Auth, m.RAND = 1, t.rand
	}
	return m
}

// neighborList is empty: there is no handoff.
func (t *Train) neighborList() message.Message {
	const pilotInc = 4
	if t.config.BandClass == band.Cellular {
		return &message.NeighborList{PilotPN: t.config.PilotPN, ConfigMsgSeq: t.configMsgSeq, PilotInc: pilotInc}
	}
	return &message.ExtendedNeighborList{PilotPN: t.config.PilotPN, ConfigMsgSeq: t.configMsgSeq, PilotInc: pilotInc}
}

func (t *Train) channelList() *message.CDMAChannelList {
	return &message.CDMAChannelList{PilotPN: t.config.PilotPN, ConfigMsgSeq: t.configMsgSeq, CDMAFreqs: []uint16{t.config.Channel}}
}

func (t *Train) extendedSystemParameters() *message.ExtendedSystemParameters {
	c := t.config
	return &message.ExtendedSystemParameters{
		PilotPN: c.PilotPN, ConfigMsgSeq: t.configMsgSeq,
		UseTMSI: c.UseTMSI, PrefMSIDType: c.PrefMSIDType, ExtPrefMSIDType: c.ExtPrefMSIDType,
		MCC: c.MCC, IMSI1112: c.IMSI1112, TMSIZone: t.cell.TMSIZone,
		PRev: c.PRev, MinPRev: 1, SoftSlope: 16, AddIntercept: 8, DropIntercept: 6,
	}
}
