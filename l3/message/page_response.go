package message

// PageResponse is the Page Response Message.
type PageResponse struct {
	Station
	RequestMode   uint8
	ServiceOption uint16
	PM, NarAnCap  bool

	// From P_REV_IN_USE 4.
	EncryptionSupported uint8
	AltSO               []uint16

	// From P_REV_IN_USE 6.
	UZIDIncl        bool
	UZID            uint16
	CHInd           uint8
	Radio           Radio
	RevFCHGatingReq bool
}

// Name returns "Page Response".
func (*PageResponse) Name() string { return "Page Response" }

func (m *PageResponse) fields(c coder) {
	c.Flag("MOB_TERM", &m.MobTerm)
	revision := m.class(c)
	c.U8("REQUEST_MODE", 3, &m.RequestMode)
	c.U16("SERVICE_OPTION", 16, &m.ServiceOption)
	c.Flag("PM", &m.PM)
	c.Flag("NAR_AN_CAP", &m.NarAnCap)
	if revision >= 4 && appended(c, m, func() { m.revision4(c, revision) }) && revision >= 6 {
		appended(c, m, func() { m.revision6(c) })
	}
}

func (m *PageResponse) revision4(c coder, revision uint8) {
	c.encryptionSupported(revision, &m.EncryptionSupported)
	c.alternativeOptions(&m.AltSO)
}

func (m *PageResponse) revision6(c coder) {
	if c.Flag("UZID_INCL", &m.UZIDIncl) {
		c.U16("UZID", 16, &m.UZID)
	}
	c.U8("CH_IND", 2, &m.CHInd)
	m.Radio.fields(c)
	c.Flag("REV_FCH_GATING_REQ", &m.RevFCHGatingReq)
}
