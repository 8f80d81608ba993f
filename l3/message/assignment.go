package message

import "github.com/cdma1x/cdma1x/internal/layout"

// AssignMode is ASSIGN_MODE. The record of any mode not named here is left raw, in Extra.
type AssignMode uint8

// Values of ASSIGN_MODE.
const (
	AssignTraffic         AssignMode = 0
	AssignExtendedTraffic AssignMode = 4
)

// Values of DEFAULT_CONFIG, forward then reverse.
const (
	DefaultRC1      = 0
	DefaultRC2      = 1
	DefaultRC1RC2   = 2
	DefaultRC2RC1   = 3
	DefaultAsStated = 4 // by FOR_RC and REV_RC
)

// Values of GRANTED_MODE, which says on what a handset starts.
const (
	GrantDefaultConfig = 0
	GrantAskedOption   = 1 // the default multiplex option of the service option it asked for
	GrantAndWait       = 2 // the same, and it does not negotiate before the first Service Connect
)

// Carrier names a frequency in an assignment. Without FreqIncl the handset stays on its own.
type Carrier struct {
	FreqIncl  bool
	BandClass uint8
	CDMAFreq  uint16
}

func (m *Carrier) frequency(c coder) {
	if m.FreqIncl {
		c.U8("BAND_CLASS", 5, &m.BandClass)
		c.U16("CDMA_FREQ", 11, &m.CDMAFreq)
	}
}

// ChannelAssignment is the Channel Assignment Message.
type ChannelAssignment struct {
	Mode AssignMode
	Carrier
	CodeChan, FrameOffset, EncryptMode uint8

	// With AssignExtendedTraffic, as is the band class.
	BypassAlertAnswer          bool
	DefaultConfig, GrantedMode uint8

	Extra Raw
}

// Name returns "Channel Assignment".
func (*ChannelAssignment) Name() string { return "Channel Assignment" }

func (m *ChannelAssignment) fields(c coder) {
	c.U8("ASSIGN_MODE", 3, (*uint8)(&m.Mode))
	c.Block(layout.Length{Name: "ADD_RECORD_LEN", Bits: 3}, &m.Extra, func() {
		switch m.Mode {
		case AssignTraffic:
			c.Flag("FREQ_INCL", &m.FreqIncl)
			c.U8("CODE_CHAN", 8, &m.CodeChan)
			if m.FreqIncl {
				c.U16("CDMA_FREQ", 11, &m.CDMAFreq)
			}
			c.U8("FRAME_OFFSET", 4, &m.FrameOffset)
			c.U8("ENCRYPT_MODE", 2, &m.EncryptMode)
		case AssignExtendedTraffic:
			c.Flag("FREQ_INCL", &m.FreqIncl)
			c.Reserved(3)
			c.Flag("BYPASS_ALERT_ANSWER", &m.BypassAlertAnswer)
			c.U8("DEFAULT_CONFIG", 3, &m.DefaultConfig)
			c.U8("GRANTED_MODE", 2, &m.GrantedMode)
			c.U8("CODE_CHAN", 8, &m.CodeChan)
			c.U8("FRAME_OFFSET", 4, &m.FrameOffset)
			c.U8("ENCRYPT_MODE", 2, &m.EncryptMode)
			m.frequency(c)
		}
	})
}

// ExtendedChannelAssignment is the Extended Channel Assignment Message. Mode
// AssignExtendedTraffic is laid out for a fundamental channel alone.
type ExtendedChannelAssignment struct {
	Mode AssignMode
	Carrier
	BypassAlertAnswer          bool
	GrantedMode, DefaultConfig uint8
	FrameOffset, EncryptMode   uint8
	Pilots                     []AssignedPilot // at least one

	// With AssignExtendedTraffic.
	ForRC, RevRC   uint8
	FPCSubchanGain int8 // 0.25 dB
	RLGainAdj      int8 // dB
	// The handset's outer loop: set points in 0.125 dB, and a target of 2 for 1%.
	FPCInitSetpt, FPCMinSetpt, FPCMaxSetpt, FPCFER uint8
	RevFCHGatingMode, RevPwrCntlDelayIncl          bool
	RevPwrCntlDelay                                uint8

	Extra Raw
}

// AssignedPilot is a cell that carries the forward channel.
type AssignedPilot struct {
	PilotPN    uint16
	PwrCombInd bool
	CodeChan   uint16
	QOFMaskID  uint8
}

// Name returns "Extended Channel Assignment".
func (*ExtendedChannelAssignment) Name() string { return "Extended Channel Assignment" }

func (m *ExtendedChannelAssignment) fields(c coder) { m.record(c, func() {}) }

func (m *ExtendedChannelAssignment) record(c coder, ending func()) {
	c.Reserved(1)
	c.Block(layout.Length{Name: "ADD_RECORD_LEN", Bits: 8}, &m.Extra, func() {
		c.U8("ASSIGN_MODE", 3, (*uint8)(&m.Mode))
		c.Reserved(5)
		switch m.Mode {
		case AssignTraffic:
			m.revision4(c)
		case AssignExtendedTraffic:
			m.revision6(c)
			ending()
		}
	})
}

func (m *ExtendedChannelAssignment) pilotCount(c coder) int {
	if !c.Decoding() && len(m.Pilots) == 0 {
		c.Fail("an assignment needs a pilot")
	}
	return c.Count("NUM_PILOTS", 3, max(len(m.Pilots)-1, 0)) + 1
}

func (m *ExtendedChannelAssignment) revision4(c coder) {
	c.Flag("FREQ_INCL", &m.FreqIncl)
	c.U8("DEFAULT_CONFIG", 3, &m.DefaultConfig)
	c.Flag("BYPASS_ALERT_ANSWER", &m.BypassAlertAnswer)
	c.Reserved(1)
	pilots := m.pilotCount(c)
	c.U8("GRANTED_MODE", 2, &m.GrantedMode)
	c.U8("FRAME_OFFSET", 4, &m.FrameOffset)
	c.U8("ENCRYPT_MODE", 2, &m.EncryptMode)
	m.frequency(c)
	layout.Each(c.Coder, pilots, &m.Pilots, func(p *AssignedPilot) {
		c.U16("PILOT_PN", 9, &p.PilotPN)
		c.Flag("PWR_COMB_IND", &p.PwrCombInd)
		c.U16("CODE_CHAN", 8, &p.CodeChan)
	})
}

func (m *ExtendedChannelAssignment) revision6(c coder) {
	c.Flag("FREQ_INCL", &m.FreqIncl)
	m.frequency(c)
	c.Flag("BYPASS_ALERT_ANSWER", &m.BypassAlertAnswer)
	c.U8("GRANTED_MODE", 2, &m.GrantedMode)
	c.U8("DEFAULT_CONFIG", 3, &m.DefaultConfig)
	c.U8("FOR_RC", 5, &m.ForRC)
	c.U8("REV_RC", 5, &m.RevRC)
	c.U8("FRAME_OFFSET", 4, &m.FrameOffset)
	c.U8("ENCRYPT_MODE", 2, &m.EncryptMode)
	c.I8("FPC_SUBCHAN_GAIN", 5, &m.FPCSubchanGain)
	c.I8("RLGAIN_ADJ", 4, &m.RLGainAdj)
	pilots := m.pilotCount(c)
	c.only("CH_IND", 2, ChannelFCH)
	c.Block(layout.Length{Name: "CH_RECORD_LEN", Bits: 5}, nil, func() {
		c.U8("FPC_FCH_INIT_SETPT", 8, &m.FPCInitSetpt)
		c.U8("FPC_FCH_FER", 5, &m.FPCFER)
		c.U8("FPC_FCH_MIN_SETPT", 8, &m.FPCMinSetpt)
		c.U8("FPC_FCH_MAX_SETPT", 8, &m.FPCMaxSetpt)
		layout.Each(c.Coder, pilots, &m.Pilots, func(p *AssignedPilot) {
			c.U16("PILOT_PN", 9, &p.PilotPN)
			c.only("ADD_PILOT_REC_INCL", 1, 0)
			c.Flag("PWR_COMB_IND", &p.PwrCombInd)
			c.U16("CODE_CHAN_FCH", 11, &p.CodeChan)
			c.U8("QOF_MASK_ID_FCH", 2, &p.QOFMaskID)
		})
		c.only("3X_FCH_INFO_INCL", 1, 0)
	})
	appended(c, m, func() {
		if c.Flag("REV_FCH_GATING_MODE", &m.RevFCHGatingMode) && c.Flag("REV_PWR_CNTL_DELAY_INCL", &m.RevPwrCntlDelayIncl) {
			c.U8("REV_PWR_CNTL_DELAY", 2, &m.RevPwrCntlDelay)
		}
	})
}

// only codes a field of which one value has a known layout.
func (c coder) only(name string, bits int, value uint64) {
	if got := c.Uint(name, bits, value); got != value {
		c.Fail("%s is %d, and the layout is known only for %d", name, got, value)
	}
}

// PLCMType says from what a public long code mask is made.
type PLCMType uint8

// Values of PLCM_TYPE.
const (
	PLCMFromESN PLCMType = iota
	PLCMGiven
	PLCMFromIMSIM
	PLCMFromIMSIT
	PLCMFromMEID
)

// bitsBeforePLCM is inferred from later revisions, and not confirmed by C.S0072 or a handset.
const bitsBeforePLCM = 3

// MEIDExtendedChannelAssignment is the MEID Extended Channel Assignment Message,
// which also chooses the long code mask. The place of its own fields is unconfirmed.
type MEIDExtendedChannelAssignment struct {
	ExtendedChannelAssignment
	PLCMTypeIncl bool
	PLCMType     PLCMType
	PLCM39       uint64 // with PLCMGiven
}

// Name returns "MEID Extended Channel Assignment".
func (*MEIDExtendedChannelAssignment) Name() string { return "MEID Extended Channel Assignment" }

func (m *MEIDExtendedChannelAssignment) fields(c coder) {
	m.record(c, func() {
		c.Reserved(bitsBeforePLCM)
		if !c.Flag("PLCM_TYPE_INCL", &m.PLCMTypeIncl) {
			return
		}
		if c.U8("PLCM_TYPE", 4, (*uint8)(&m.PLCMType)); m.PLCMType == PLCMGiven {
			c.U64("PLCM_39", 39, &m.PLCM39)
		}
	})
}
