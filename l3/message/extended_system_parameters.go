package message

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// PrefMSIDType is the identity that a cell wants on its access channel.
type PrefMSIDType uint8

// Values of PREF_MSID_TYPE.
const (
	PreferIMSISAndESN PrefMSIDType = 0
	PreferIMSI        PrefMSIDType = 2
	PreferIMSIAndESN  PrefMSIDType = 3
)

// ExtPrefMSIDType is what a cell wants done with the MEID, at P_REV_IN_USE 11 and above.
type ExtPrefMSIDType uint8

// Values of EXT_PREF_MSID_TYPE.
const (
	PreferNoMEID     ExtPrefMSIDType = 0
	PreferMEIDForESN ExtPrefMSIDType = 1
	PreferMEIDAndESN ExtPrefMSIDType = 3
)

// ExtendedSystemParameters is the Extended System Parameters Message.
type ExtendedSystemParameters struct {
	PilotPN                uint16
	ConfigMsgSeq           uint8
	DeleteForTMSI, UseTMSI bool
	PrefMSIDType           PrefMSIDType
	MCC                    ident.MCC
	IMSI1112               ident.IMSI1112
	TMSIZone               []byte // 1 to 8 octets
	BcastIndex             uint8

	IMSITSupported                         bool
	PRev, MinPRev                          uint8 // PRev is 0 if the message is too old to say
	SoftSlope, AddIntercept, DropIntercept uint8
	PacketZoneID                           uint8
	MaxNumAltSO                            uint8
	ReselectIncluded                       bool
	ECThresh, ECI0Thresh                   uint8
	PilotReport                            bool

	NghbrSetEntryInfo, AccEntHOOrder bool
	NghbrSetAccessInfo               bool
	AccessHO, AccessHOMsgRsp         bool
	AccessProbeHO                    bool
	AccHOListUpd, AccProbeHOOtherMsg bool
	MaxNumProbeHO                    uint8
	AccessEntryHO, AccessHOAllowed   []bool // one for each neighbor

	BroadcastGPSAsst     bool
	QPCHSupported        bool
	NumQPCH              uint8
	QPCHRate             bool
	QPCHPowerLevelPage   uint8
	QPCHCCISupported     bool
	QPCHPowerLevelConfig uint8
	SDBSupported         bool
	RLGainTrafficPilot   int8
	RevPwrCntlDelayIncl  bool
	RevPwrCntlDelay      uint8

	// The rest is sent when PRev is above 6.
	AutoMsgSupported            bool
	AutoMsgInterval             uint8
	MobQoS                      bool
	EncSupported                bool
	SigEncryptSup, UIEncryptSup uint8
	UseSyncID                   bool
	CSSupported, BCCHSupported  bool
	MSInitPosLocSupInd          bool
	PilotInfoReqSupported       bool
	QPCHBISupported             bool
	QPCHPowerLevelBcast         uint8
	BandClassInfoReq            bool
	AltBandClass                uint8
	CDMAOffTimeRepSupInd        bool
	CDMAOffTimeRepThresholdUnit bool
	CDMAOffTimeRepThreshold     uint8
	CHMSupported                bool
	ReleaseToIdleInd            bool
	ReconnectMsgInd             bool
	MsgIntegritySup             bool
	SigIntegritySupIncl         bool
	SigIntegritySup             uint8
	IMSI10Incl                  bool
	IMSI10                      uint8
	MaxAddServInstance          uint8
	RERModeSupported            bool
	TKZModeSupported            bool
	TKZID                       uint8
	ExtPrefMSIDType             ExtPrefMSIDType
	MEIDReqd                    bool
	AutoFCSOAllowed             bool
	SDBInRCNMInd                bool
	TXPwrLimitIncl              bool
	TXPwrLimit                  uint8
	BypassRegInd                uint8
}

// Name returns "Extended System Parameters".
func (*ExtendedSystemParameters) Name() string { return "Extended System Parameters" }

func (m *ExtendedSystemParameters) fields(c coder) {
	c.U16("PILOT_PN", 9, &m.PilotPN)
	c.U8("CONFIG_MSG_SEQ", 6, &m.ConfigMsgSeq)
	c.Flag("DELETE_FOR_TMSI", &m.DeleteForTMSI)
	c.Flag("USE_TMSI", &m.UseTMSI)
	c.U8("PREF_MSID_TYPE", 2, (*uint8)(&m.PrefMSIDType))
	c.U16("MCC", 10, (*uint16)(&m.MCC))
	c.U8("IMSI_11_12", 7, (*uint8)(&m.IMSI1112))
	c.tmsiZone(&m.TMSIZone)
	c.U8("BCAST_INDEX", 3, &m.BcastIndex)
	if appended(c, m, func() { m.revision5(c) }) && appended(c, m, func() { m.revision6(c) }) && m.PRev > 6 {
		appended(c, m, func() { m.revision11(c) })
	}
}

func (m *ExtendedSystemParameters) revision5(c coder) {
	c.Flag("IMSI_T_SUPPORTED", &m.IMSITSupported)
	c.U8("P_REV", 8, &m.PRev)
	c.U8("MIN_P_REV", 8, &m.MinPRev)
	c.U8("SOFT_SLOPE", 6, &m.SoftSlope)
	c.U8("ADD_INTERCEPT", 6, &m.AddIntercept)
	c.U8("DROP_INTERCEPT", 6, &m.DropIntercept)
	c.U8("PACKET_ZONE_ID", 8, &m.PacketZoneID)
	c.U8("MAX_NUM_ALT_SO", 3, &m.MaxNumAltSO)
	if c.Flag("RESELECT_INCLUDED", &m.ReselectIncluded) {
		c.U8("EC_THRESH", 5, &m.ECThresh)
		c.U8("EC_I0_THRESH", 5, &m.ECI0Thresh)
	}
	c.Flag("PILOT_REPORT", &m.PilotReport)
	if c.Flag("NGHBR_SET_ENTRY_INFO", &m.NghbrSetEntryInfo) {
		c.Flag("ACC_ENT_HO_ORDER", &m.AccEntHOOrder)
	}
	if c.Flag("NGHBR_SET_ACCESS_INFO", &m.NghbrSetAccessInfo) {
		if c.Flag("ACCESS_HO", &m.AccessHO) {
			c.Flag("ACCESS_HO_MSG_RSP", &m.AccessHOMsgRsp)
		}
		if c.Flag("ACCESS_PROBE_HO", &m.AccessProbeHO) {
			c.Flag("ACC_HO_LIST_UPD", &m.AccHOListUpd)
			c.Flag("ACC_PROBE_HO_OTHER_MSG", &m.AccProbeHOOtherMsg)
			c.U8("MAX_NUM_PROBE_HO", 3, &m.MaxNumProbeHO)
		}
	}
	if !m.NghbrSetEntryInfo && !m.NghbrSetAccessInfo {
		return
	}
	size := c.Count("NGHBR_SET_SIZE", 6, max(len(m.AccessEntryHO), len(m.AccessHOAllowed)))
	if m.NghbrSetEntryInfo {
		layout.Each(c.Coder, size, &m.AccessEntryHO, func(bit *bool) { c.Flag("ACCESS_ENTRY_HO", bit) })
	}
	if m.NghbrSetAccessInfo {
		layout.Each(c.Coder, size, &m.AccessHOAllowed, func(bit *bool) { c.Flag("ACCESS_HO_ALLOWED", bit) })
	}
}

func (m *ExtendedSystemParameters) revision6(c coder) {
	c.Flag("BROADCAST_GPS_ASST", &m.BroadcastGPSAsst)
	if c.Flag("QPCH_SUPPORTED", &m.QPCHSupported) {
		c.U8("NUM_QPCH", 2, &m.NumQPCH)
		c.Flag("QPCH_RATE", &m.QPCHRate)
		c.U8("QPCH_POWER_LEVEL_PAGE", 3, &m.QPCHPowerLevelPage)
		if c.Flag("QPCH_CCI_SUPPORTED", &m.QPCHCCISupported) {
			c.U8("QPCH_POWER_LEVEL_CONFIG", 3, &m.QPCHPowerLevelConfig)
		}
	}
	c.Flag("SDB_SUPPORTED", &m.SDBSupported)
	c.I8("RLGAIN_TRAFFIC_PILOT", 6, &m.RLGainTrafficPilot)
	if c.Flag("REV_PWR_CNTL_DELAY_INCL", &m.RevPwrCntlDelayIncl) {
		c.U8("REV_PWR_CNTL_DELAY", 2, &m.RevPwrCntlDelay)
	}
}

func (m *ExtendedSystemParameters) revision11(c coder) {
	// Fields that are not known here follow each of these flags, if it is set.
	unset := func(name string) {
		if c.Uint(name, 1, 0) != 0 {
			c.Fail("%s is set", name)
		}
	}
	if c.Flag("AUTO_MSG_SUPPORTED", &m.AutoMsgSupported) {
		c.U8("AUTO_MSG_INTERVAL", 3, &m.AutoMsgInterval)
	}
	c.Flag("MOB_QOS", &m.MobQoS)
	if c.Flag("ENC_SUPPORTED", &m.EncSupported) {
		c.U8("SIG_ENCRYPT_SUP", 8, &m.SigEncryptSup)
		c.U8("UI_ENCRYPT_SUP", 8, &m.UIEncryptSup)
	}
	c.Flag("USE_SYNC_ID", &m.UseSyncID)
	c.Flag("CS_SUPPORTED", &m.CSSupported)
	c.Flag("BCCH_SUPPORTED", &m.BCCHSupported)
	c.Flag("MS_INIT_POS_LOC_SUP_IND", &m.MSInitPosLocSupInd)
	c.Flag("PILOT_INFO_REQ_SUPPORTED", &m.PilotInfoReqSupported)
	if m.QPCHSupported && c.Flag("QPCH_BI_SUPPORTED", &m.QPCHBISupported) {
		c.U8("QPCH_POWER_LEVEL_BCAST", 3, &m.QPCHPowerLevelBcast)
	}
	if c.Flag("BAND_CLASS_INFO_REQ", &m.BandClassInfoReq) {
		c.U8("ALT_BAND_CLASS", 5, &m.AltBandClass)
	}
	if c.Flag("CDMA_OFF_TIME_REP_SUP_IND", &m.CDMAOffTimeRepSupInd) {
		c.Flag("CDMA_OFF_TIME_REP_THRESHOLD_UNIT", &m.CDMAOffTimeRepThresholdUnit)
		c.U8("CDMA_OFF_TIME_REP_THRESHOLD", 3, &m.CDMAOffTimeRepThreshold)
	}
	c.Flag("CHM_SUPPORTED", &m.CHMSupported)
	c.Flag("RELEASE_TO_IDLE_IND", &m.ReleaseToIdleInd)
	c.Flag("RECONNECT_MSG_IND", &m.ReconnectMsgInd)
	if c.Flag("MSG_INTEGRITY_SUP", &m.MsgIntegritySup) {
		if c.Flag("SIG_INTEGRITY_SUP_INCL", &m.SigIntegritySupIncl) {
			c.U8("SIG_INTEGRITY_SUP", 8, &m.SigIntegritySup)
		}
	}
	unset("FOR_PDCH_SUPPORTED")
	if c.Flag("IMSI_10_INCL", &m.IMSI10Incl) {
		c.U8("IMSI_10", 4, &m.IMSI10)
	}
	if m.CSSupported {
		c.U8("MAX_ADD_SERV_INSTANCE", 3, &m.MaxAddServInstance)
	}
	c.Flag("RER_MODE_SUPPORTED", &m.RERModeSupported)
	if c.Flag("TKZ_MODE_SUPPORTED", &m.TKZModeSupported) {
		c.U8("TKZ_ID", 8, &m.TKZID)
	}
	if m.PacketZoneID != 0 {
		unset("PZ_HYST_ENABLED")
	}
	c.U8("EXT_PREF_MSID_TYPE", 2, (*uint8)(&m.ExtPrefMSIDType))
	if m.ExtPrefMSIDType != PreferMEIDAndESN || m.PrefMSIDType != PreferIMSISAndESN && m.PrefMSIDType != PreferIMSIAndESN {
		c.Flag("MEID_REQD", &m.MEIDReqd)
	}
	c.Flag("AUTO_FCSO_ALLOWED", &m.AutoFCSOAllowed)
	if m.ReconnectMsgInd && m.SDBSupported {
		c.Flag("SDB_IN_RCNM_IND", &m.SDBInRCNMInd)
	}
	unset("SENDING_BSPM")
	unset("CAND_BAND_INFO_REQ")
	if c.Flag("TX_PWR_LIMIT_INCL", &m.TXPwrLimitIncl) {
		c.U8("TX_PWR_LIMIT", 6, &m.TXPwrLimit)
	}
	c.U8("BYPASS_REG_IND", 2, &m.BypassRegInd)
}
