package message

// PRAT is the rate of the paging channel.
type PRAT uint8

// The paging rates, in bit/s.
const (
	PRAT9600 PRAT = 0
	PRAT4800 PRAT = 1
)

// Sync is the Sync Channel Message.
type Sync struct {
	PRev, MinPRev uint8
	SID, NID      uint16
	PilotPN       uint16
	// LCState is the long code state at SysTime, which counts 80 ms from the start of
	// System Time. That is 320 ms after the message's last superframe, less the pilot offset.
	LCState, SysTime uint64
	LPSec            uint8 // GPS time minus UTC, in seconds
	LTMOff           int8  // local time minus UTC, in half hours
	Daylt            bool
	PRAT             PRAT
	CDMAFreq         uint16
	ExtCDMAFreq      uint16 // from P_REV 6
}

// Name returns "Sync Channel".
func (*Sync) Name() string { return "Sync Channel" }

func (m *Sync) fields(c coder) {
	c.U8("P_REV", 8, &m.PRev)
	c.U8("MIN_P_REV", 8, &m.MinPRev)
	c.U16("SID", 15, &m.SID)
	c.U16("NID", 16, &m.NID)
	c.U16("PILOT_PN", 9, &m.PilotPN)
	c.U64("LC_STATE", 42, &m.LCState)
	c.U64("SYS_TIME", 36, &m.SysTime)
	c.U8("LP_SEC", 8, &m.LPSec)
	c.I8("LTM_OFF", 6, &m.LTMOff)
	c.Flag("DAYLT", &m.Daylt)
	c.U8("PRAT", 2, (*uint8)(&m.PRAT))
	c.U16("CDMA_FREQ", 11, &m.CDMAFreq)
	if m.PRev >= 6 {
		appended(c, m, func() { c.U16("EXT_CDMA_FREQ", 11, &m.ExtCDMAFreq) })
	}
}
