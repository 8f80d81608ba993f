package message

import "github.com/cdma1x/cdma1x/internal/layout"

// SCM is the station class mark. Its two lowest bits are the analog power class.
type SCM uint8

// Bits of the SCM.
const (
	SCMExtended      SCM = 0x80 // band class 1, 4 or 14
	SCMDualMode      SCM = 0x40
	SCMSlotted       SCM = 0x20
	SCMHasMEID       SCM = 0x10 // from MOB_P_REV 6; before that, an IS-54 power class
	SCM25MHz         SCM = 0x08 // always set
	SCMDiscontinuous SCM = 0x04
)

// Station is what a handset says of itself in a Registration, an Origination or a Page Response.
type Station struct {
	MobTerm        bool // it takes incoming calls
	SlotCycleIndex uint8
	MobPRev        uint8
	SCM            SCM
}

// StationOf returns the Station in m, if it is of a kind that has one.
func StationOf(m Message) (Station, bool) {
	if m, ok := m.(interface{ station() Station }); ok {
		return m.station(), true
	}
	return Station{}, false
}

func (s Station) station() Station { return s }

// HasMEID reports whether the handset has an MEID to ask for (C.S0072).
func (s Station) HasMEID() bool { return s.MobPRev >= 11 || s.MobPRev >= 6 && s.SCM&SCMHasMEID != 0 }

// Slotted reports whether the handset sleeps outside its paging slots.
func (s Station) Slotted() bool { return s.SCM&SCMSlotted != 0 }

// class codes the run of fields that all three messages share, and returns P_REV_IN_USE.
func (s *Station) class(c coder) uint8 {
	c.U8("SLOT_CYCLE_INDEX", 3, &s.SlotCycleIndex)
	c.U8("MOB_P_REV", 8, &s.MobPRev)
	c.U8("SCM", 8, (*uint8)(&s.SCM))
	return min(c.PRev, s.MobPRev)
}

// Values of REQUEST_MODE.
const (
	RequestCDMAOnly     = 1
	RequestCDMAOrAnalog = 3
)

// Bits of CH_IND.
const (
	ChannelFCH  = 1
	ChannelDCCH = 2
)

// Radio is what a handset's radio can do, as told from P_REV_IN_USE 6 on.
type Radio struct {
	OTDSupported, QPCHSupported, EnhancedRC bool
	ForRCPref, RevRCPref                    uint8
	FCH, DCCH                               ChannelSupport
}

// ChannelSupport describes the fundamental or the dedicated control channel.
type ChannelSupport struct {
	Supported        bool
	FrameSize        uint8
	Forward, Reverse RCMap
}

// RCMap is a set of radio configurations. It is sent as 3 x Len bits, the highest for RC1.
type RCMap struct {
	Len uint8
	Map uint32
}

// NewRCMap returns the shortest map of those radio configurations. It leaves out any not in 1 to 21.
func NewRCMap(configurations ...int) RCMap {
	const most = 21
	var m RCMap
	for _, rc := range configurations {
		if 1 <= rc && rc <= most {
			m.Len = max(m.Len, uint8(rc+2)/3)
			m.Map |= 1 << (most - rc)
		}
	}
	m.Map >>= most - 3*m.Len
	return m
}

// Has reports whether the radio configuration is in the set.
func (m RCMap) Has(rc int) bool {
	bits := 3 * int(m.Len)
	return 1 <= rc && rc <= bits && m.Map>>(bits-rc)&1 == 1
}

func (m *Radio) fields(c coder) {
	c.Flag("OTD_SUPPORTED", &m.OTDSupported)
	c.Flag("QPCH_SUPPORTED", &m.QPCHSupported)
	c.Flag("ENHANCED_RC", &m.EnhancedRC)
	c.U8("FOR_RC_PREF", 5, &m.ForRCPref)
	c.U8("REV_RC_PREF", 5, &m.RevRCPref)
	m.FCH.fields(c, "FCH", 1)
	m.DCCH.fields(c, "DCCH", 2)
}

func (m *ChannelSupport) fields(c coder, channel string, frameSizeBits int) {
	if c.Flag(channel+"_SUPPORTED", &m.Supported) {
		c.U8(channel+"_FRAME_SIZE", frameSizeBits, &m.FrameSize)
		m.Forward.fields(c, "FOR_"+channel)
		m.Reverse.fields(c, "REV_"+channel)
	}
}

func (m *RCMap) fields(c coder, prefix string) {
	c.U8(prefix+"_LEN", 3, &m.Len)
	c.U32(prefix+"_RC_MAP", 3*int(m.Len), &m.Map)
}

func (c coder) encryptionSupported(revision uint8, value *uint8) {
	if revision < 7 && c.Authenticated {
		c.U8("ENCRYPTION_SUPPORTED", 4, value)
	}
}

func (c coder) alternativeOptions(options *[]uint16) {
	layout.Counted(c.Coder, "NUM_ALT_SO", 3, options, func(option *uint16) { c.U16("ALT_SO", 16, option) })
}
