package message

import "github.com/cdma1x/cdma1x/internal/layout"

// SystemParameters is the System Parameters Message.
type SystemParameters struct {
	PilotPN      uint16
	ConfigMsgSeq uint8
	SID, NID     uint16

	RegZone               uint16
	TotalZones, ZoneTimer uint8
	MultSIDs, MultNIDs    bool

	BaseID            uint16
	BaseClass         uint8
	PageChan          uint8
	MaxSlotCycleIndex uint8

	HomeReg, ForSIDReg, ForNIDReg          bool
	PowerUpReg, PowerDownReg, ParameterReg bool
	RegPrd                                 uint8 // register every 2^(RegPrd/4) x 80 ms: 29 to 85, or 0 for never
	BaseLat, BaseLong                      int32 // in quarter seconds of arc
	RegDist                                uint16

	SrchWinA, SrchWinN, SrchWinR     uint8
	NghbrMaxAge                      uint8
	PwrRepThresh, PwrRepFrames       uint8
	PwrThreshEnable, PwrPeriodEnable bool
	PwrRepDelay                      uint8
	Rescan                           bool
	TAdd, TDrop, TComp, TTDrop       uint8

	// Each of these promises another overhead message, which handsets then wait for.
	ExtSysParameter, ExtNghbrLst, GenNghbrLst, GlobalRedirect bool
	PriNghbrLst, UserZoneID, ExtGlobalRedirect, ExtChanLst    bool

	// Sent by a cell whose P_REV is above 6.
	TTDropRangeIncl      bool
	TTDropRange          uint8
	NegSlotCycleIndexSup bool
	CRRMMsgInd           bool
	OptMsgBits           []bool
	AddLocInfoIncl       bool
}

// Name returns "System Parameters".
func (*SystemParameters) Name() string { return "System Parameters" }

func (m *SystemParameters) fields(c coder) {
	c.U16("PILOT_PN", 9, &m.PilotPN)
	c.U8("CONFIG_MSG_SEQ", 6, &m.ConfigMsgSeq)
	c.U16("SID", 15, &m.SID)
	c.U16("NID", 16, &m.NID)
	c.U16("REG_ZONE", 12, &m.RegZone)
	c.U8("TOTAL_ZONES", 3, &m.TotalZones)
	c.U8("ZONE_TIMER", 3, &m.ZoneTimer)
	c.Flag("MULT_SIDS", &m.MultSIDs)
	c.Flag("MULT_NIDS", &m.MultNIDs)
	c.U16("BASE_ID", 16, &m.BaseID)
	c.U8("BASE_CLASS", 4, &m.BaseClass)
	c.U8("PAGE_CHAN", 3, &m.PageChan)
	c.U8("MAX_SLOT_CYCLE_INDEX", 3, &m.MaxSlotCycleIndex)
	c.Flag("HOME_REG", &m.HomeReg)
	c.Flag("FOR_SID_REG", &m.ForSIDReg)
	c.Flag("FOR_NID_REG", &m.ForNIDReg)
	c.Flag("POWER_UP_REG", &m.PowerUpReg)
	c.Flag("POWER_DOWN_REG", &m.PowerDownReg)
	c.Flag("PARAMETER_REG", &m.ParameterReg)
	c.U8("REG_PRD", 7, &m.RegPrd)
	c.I32("BASE_LAT", 22, &m.BaseLat)
	c.I32("BASE_LONG", 23, &m.BaseLong)
	c.U16("REG_DIST", 11, &m.RegDist)
	c.U8("SRCH_WIN_A", 4, &m.SrchWinA)
	c.U8("SRCH_WIN_N", 4, &m.SrchWinN)
	c.U8("SRCH_WIN_R", 4, &m.SrchWinR)
	c.U8("NGHBR_MAX_AGE", 4, &m.NghbrMaxAge)
	c.U8("PWR_REP_THRESH", 5, &m.PwrRepThresh)
	c.U8("PWR_REP_FRAMES", 4, &m.PwrRepFrames)
	c.Flag("PWR_THRESH_ENABLE", &m.PwrThreshEnable)
	c.Flag("PWR_PERIOD_ENABLE", &m.PwrPeriodEnable)
	c.U8("PWR_REP_DELAY", 5, &m.PwrRepDelay)
	c.Flag("RESCAN", &m.Rescan)
	c.U8("T_ADD", 6, &m.TAdd)
	c.U8("T_DROP", 6, &m.TDrop)
	c.U8("T_COMP", 4, &m.TComp)
	c.U8("T_TDROP", 4, &m.TTDrop)
	c.Flag("EXT_SYS_PARAMETER", &m.ExtSysParameter)
	c.Flag("EXT_NGHBR_LST", &m.ExtNghbrLst)
	c.Flag("GEN_NGHBR_LST", &m.GenNghbrLst)
	c.Flag("GLOBAL_REDIRECT", &m.GlobalRedirect)
	c.Flag("PRI_NGHBR_LST", &m.PriNghbrLst)
	c.Flag("USER_ZONE_ID", &m.UserZoneID)
	c.Flag("EXT_GLOBAL_REDIRECT", &m.ExtGlobalRedirect)
	c.Flag("EXT_CHAN_LST", &m.ExtChanLst)
	if c.PRev <= 6 {
		return
	}
	appended(c, m, func() {
		if c.Flag("T_TDROP_RANGE_INCL", &m.TTDropRangeIncl) {
			c.U8("T_TDROP_RANGE", 4, &m.TTDropRange)
		}
		c.Flag("NEG_SLOT_CYCLE_INDEX_SUP", &m.NegSlotCycleIndexSup)
		c.Flag("CRRM_MSG_IND", &m.CRRMMsgInd)
		layout.Counted(c.Coder, "NUM_OPT_MSG_BITS", 4, &m.OptMsgBits, func(bit *bool) { c.Flag("OPT_MSG_BIT", bit) })
		c.Flag("ADD_LOC_INFO_INCL", &m.AddLocInfoIncl)
	})
}
