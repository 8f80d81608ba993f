package message

// BurstType says what a Data Burst carries.
type BurstType uint8

// Values of BURST_TYPE.
const (
	BurstSMS          BurstType = 3
	BurstProvisioning BurstType = 4
)

// DataBurst is the Data Burst Message, in either direction. A lone burst is number 1 of 1.
type DataBurst struct {
	MsgNumber uint8
	BurstType BurstType
	NumMsgs   uint8
	Data      []byte
}

// Name returns "Data Burst".
func (*DataBurst) Name() string { return "Data Burst" }

func (m *DataBurst) fields(c coder) {
	c.U8("MSG_NUMBER", 8, &m.MsgNumber)
	c.U8("BURST_TYPE", 6, (*uint8)(&m.BurstType))
	c.U8("NUM_MSGS", 8, &m.NumMsgs)
	c.Octets("CHARi", c.Count("NUM_FIELDS", 8, len(m.Data)), &m.Data)
}
