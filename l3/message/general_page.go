package message

// GeneralPage is the head of the General Page Message. Its page records hold
// addresses, and so belong to mac/lac.
type GeneralPage struct {
	ConfigMsgSeq, AccMsgSeq uint8
	// A done flag lets that kind of handset sleep: nothing more for it follows in this slot.
	Class0Done, Class1Done, TMSIDone, BroadcastDone bool
	OrderedTMSIs                                    bool
	AddPfield                                       []byte
}

// Name returns "General Page".
func (*GeneralPage) Name() string { return "General Page" }

func (m *GeneralPage) fields(c coder) {
	c.U8("CONFIG_MSG_SEQ", 6, &m.ConfigMsgSeq)
	c.U8("ACC_MSG_SEQ", 6, &m.AccMsgSeq)
	c.Flag("CLASS_0_DONE", &m.Class0Done)
	c.Flag("CLASS_1_DONE", &m.Class1Done)
	c.Flag("TMSI_DONE", &m.TMSIDone)
	c.Flag("ORDERED_TMSIS", &m.OrderedTMSIs)
	c.Flag("BROADCAST_DONE", &m.BroadcastDone)
	c.Reserved(4)
	c.Octets("ADD_PFIELD", c.Count("ADD_LENGTH", 3, len(m.AddPfield)), &m.AddPfield)
}
