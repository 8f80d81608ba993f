package message

// AccessParameters is the Access Parameters Message.
type AccessParameters struct {
	PilotPN   uint16
	AccMsgSeq uint8
	AccChan   uint8 // one less than the number of access channels

	NomPwr, InitPwr int8  // dB
	PwrStep         uint8 // dB
	NumStep         uint8 // one less than the probes in a sequence
	MaxCapSz        uint8 // a capsule has up to 3 + MaxCapSz frames
	PamSz           uint8 // a preamble has 1 + PamSz frames

	Psist09                                              uint8 // for overload classes 0 to 9
	Psist10, Psist11, Psist12, Psist13, Psist14, Psist15 uint8
	MsgPsist, RegPsist                                   uint8

	ProbePNRan           uint8
	AccTmo               uint8 // a handset waits (2 + AccTmo) x 80 ms for its acknowledgement
	ProbeBkoff, Bkoff    uint8
	MaxReqSeq, MaxRspSeq uint8
	Auth                 uint8 // 1 asks handsets to sign RAND
	RAND                 uint32
	NomPwrExt            bool

	// Sent by a cell whose P_REV is above 6.
	PsistEmgIncl bool
	PsistEmg     uint8
	AcctIncl     bool
}

// Name returns "Access Parameters".
func (*AccessParameters) Name() string { return "Access Parameters" }

func (m *AccessParameters) fields(c coder) {
	c.U16("PILOT_PN", 9, &m.PilotPN)
	c.U8("ACC_MSG_SEQ", 6, &m.AccMsgSeq)
	c.U8("ACC_CHAN", 5, &m.AccChan)
	c.I8("NOM_PWR", 4, &m.NomPwr)
	c.I8("INIT_PWR", 5, &m.InitPwr)
	c.U8("PWR_STEP", 3, &m.PwrStep)
	c.U8("NUM_STEP", 4, &m.NumStep)
	c.U8("MAX_CAP_SZ", 3, &m.MaxCapSz)
	c.U8("PAM_SZ", 4, &m.PamSz)
	c.U8("PSIST_0_9", 6, &m.Psist09)
	c.U8("PSIST_10", 3, &m.Psist10)
	c.U8("PSIST_11", 3, &m.Psist11)
	c.U8("PSIST_12", 3, &m.Psist12)
	c.U8("PSIST_13", 3, &m.Psist13)
	c.U8("PSIST_14", 3, &m.Psist14)
	c.U8("PSIST_15", 3, &m.Psist15)
	c.U8("MSG_PSIST", 3, &m.MsgPsist)
	c.U8("REG_PSIST", 3, &m.RegPsist)
	c.U8("PROBE_PN_RAN", 4, &m.ProbePNRan)
	c.U8("ACC_TMO", 4, &m.AccTmo)
	c.U8("PROBE_BKOFF", 4, &m.ProbeBkoff)
	c.U8("BKOFF", 4, &m.Bkoff)
	c.U8("MAX_REQ_SEQ", 4, &m.MaxReqSeq)
	c.U8("MAX_RSP_SEQ", 4, &m.MaxRspSeq)
	c.U8("AUTH", 2, &m.Auth)
	if m.Auth == 1 {
		c.U32("RAND", 32, &m.RAND)
	}
	c.Flag("NOM_PWR_EXT", &m.NomPwrExt)
	if c.PRev <= 6 {
		return
	}
	appended(c, m, func() {
		if c.Flag("PSIST_EMG_INCL", &m.PsistEmgIncl) {
			c.U8("PSIST_EMG", 3, &m.PsistEmg)
		}
		c.Flag("ACCT_INCL", &m.AcctIncl)
	})
}
