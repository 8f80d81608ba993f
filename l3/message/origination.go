package message

import "github.com/cdma1x/cdma1x/internal/layout"

// Origination is the Origination Message.
type Origination struct {
	Station
	RequestMode    uint8
	SpecialService bool // without it the service option is 1
	ServiceOption  uint16
	PM             bool

	DigitMode              bool // the digits go as ASCII, not as 4-bit codes for 0-9, * and #
	NumberType, NumberPlan uint8
	MoreFields             bool
	Digits                 string // a 4-bit code that is reserved decodes as '?'
	NarAnCap               bool

	// From P_REV_IN_USE 4.
	PACAReorig          bool
	ReturnCause         uint8
	MoreRecords         bool
	EncryptionSupported uint8
	PACASupported       bool
	AltSO               []uint16

	// From P_REV_IN_USE 6.
	DRS             bool
	UZIDIncl        bool
	UZID            uint16
	CHInd           uint8
	SRID            uint8
	Radio           Radio
	GeoLocIncl      bool
	GeoLocType      uint8
	RevFCHGatingReq bool
}

// Name returns "Origination".
func (*Origination) Name() string { return "Origination" }

func (m *Origination) fields(c coder) {
	c.Flag("MOB_TERM", &m.MobTerm)
	revision := m.class(c)
	c.U8("REQUEST_MODE", 3, &m.RequestMode)
	if c.Flag("SPECIAL_SERVICE", &m.SpecialService) {
		c.U16("SERVICE_OPTION", 16, &m.ServiceOption)
	}
	c.Flag("PM", &m.PM)
	if c.Flag("DIGIT_MODE", &m.DigitMode) || revision >= 11 {
		c.U8("NUMBER_TYPE", 3, &m.NumberType)
	}
	if m.DigitMode {
		c.U8("NUMBER_PLAN", 4, &m.NumberPlan)
	}
	c.Flag("MORE_FIELDS", &m.MoreFields)
	c.digits(m.DigitMode, &m.Digits)
	c.Flag("NAR_AN_CAP", &m.NarAnCap)
	if revision >= 4 && appended(c, m, func() { m.revision4(c, revision) }) && revision >= 6 {
		appended(c, m, func() { m.revision6(c) })
	}
}

func (m *Origination) revision4(c coder, revision uint8) {
	c.Flag("PACA_REORIG", &m.PACAReorig)
	c.U8("RETURN_CAUSE", 4, &m.ReturnCause)
	c.Flag("MORE_RECORDS", &m.MoreRecords)
	c.encryptionSupported(revision, &m.EncryptionSupported)
	c.Flag("PACA_SUPPORTED", &m.PACASupported)
	c.alternativeOptions(&m.AltSO)
}

func (m *Origination) revision6(c coder) {
	c.Flag("DRS", &m.DRS)
	if c.Flag("UZID_INCL", &m.UZIDIncl) {
		c.U16("UZID", 16, &m.UZID)
	}
	c.U8("CH_IND", 2, &m.CHInd)
	c.U8("SR_ID", 3, &m.SRID)
	m.Radio.fields(c)
	if c.Flag("GEO_LOC_INCL", &m.GeoLocIncl) {
		c.U8("GEO_LOC_TYPE", 3, &m.GeoLocType)
	}
	c.Flag("REV_FCH_GATING_REQ", &m.RevFCHGatingReq)
}

// dtmfKeys holds the key of each 4-bit code.
const dtmfKeys = "?1234567890*#???"

// digits codes NUM_FIELDS and the dialled digits.
func (c coder) digits(ascii bool, digits *string) {
	keys := []byte(*digits)
	layout.Counted(c.Coder, "NUM_FIELDS", 8, &keys, func(key *byte) {
		if ascii {
			c.U8("DIGIT", 8, key)
		} else {
			c.key(key)
		}
	})
	layout.Set(c.Coder, digits, string(keys))
}
