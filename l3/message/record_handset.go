package message

import (
	"cmp"

	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// MEIDRecord returns the record in which a handset gives its MEID.
func MEIDRecord(meid ident.MEID) Record { return Record{Type: RecordMEID, Info: &MEIDInfo{meid}} }

// ESNRecord returns the record in which a handset gives its ESN.
func ESNRecord(esn ident.ESN) Record { return Record{Type: RecordESN, Info: &ESNInfo{esn}} }

// IMSIRecord returns the record in which a handset gives its IMSI.
func IMSIRecord(imsi ident.IMSI) Record { return Record{Type: RecordIMSI, Info: &IMSIInfo{imsi}} }

// TerminalRecord returns a Terminal Information record.
func TerminalRecord(terminal TerminalInfo) Record {
	return Record{Type: RecordTerminal, Info: &terminal}
}

// Identity returns the identity that the record gives, if any. The identifier of a card is none.
func (r Record) Identity() ident.Identity {
	switch info := r.Info.(type) {
	case *MEIDInfo:
		return ident.Identity{MEID: info.MEID}
	case *ESNInfo:
		return ident.Identity{ESN: info.ESN}
	case *ESNMEInfo:
		return ident.Identity{ESN: info.ESN}
	case *IMSIInfo:
		return ident.Identity{IMSI: info.IMSI, MIN: info.IMSI.MIN()}
	}
	return ident.Identity{}
}

// Identity gathers the identities in use, from the MEID, ESN and IMSI records.
// IMSI_M, or else IMSI_T, stands in for a missing IMSI.
func (r Records) Identity() ident.Identity {
	of := func(t RecordType) ident.Identity { return Record{Info: r.Find(t)}.Identity() }
	identity := cmp.Or(of(RecordIMSI), of(RecordIMSIM), of(RecordIMSIT))
	identity.ESN, identity.MEID = of(RecordESN).ESN, of(RecordMEID).MEID
	return identity
}

// Terminal returns the Terminal Information, or nil.
func (r Records) Terminal() *TerminalInfo {
	terminal, _ := r.Find(RecordTerminal).(*TerminalInfo)
	return terminal
}

// MEIDInfo is the contents of an MEID or MEID_ME record.
type MEIDInfo struct{ MEID ident.MEID }

func (m *MEIDInfo) contents(c coder) {
	c.fixedLength("MEID_LEN", 7)
	c.MEID("MEID", &m.MEID)
}

// ESNInfo is the contents of an ESN record.
type ESNInfo struct{ ESN ident.ESN }

func (m *ESNInfo) contents(c coder) { c.ESN("ESN", &m.ESN) }

// ESNMEInfo is the contents of an ESN_ME record.
type ESNMEInfo struct{ ESN ident.ESN }

func (m *ESNMEInfo) contents(c coder) {
	c.fixedLength("ESN_ME_LEN", 4)
	c.ESN("ESN_ME", &m.ESN)
}

// UIMIDInfo is the contents of a UIM_ID record.
type UIMIDInfo struct{ UIMID []byte }

func (m *UIMIDInfo) contents(c coder) {
	c.Octets("UIM_ID", c.Count("UIM_ID_LEN", 4, len(m.UIMID)), &m.UIMID)
}

func (c coder) fixedLength(name string, octets int) {
	if got := c.Count(name, 4, octets); got != octets {
		c.Fail("%s is %d, not %d", name, got, octets)
	}
}

// IMSIInfo is the contents of an IMSI, IMSI_M or IMSI_T record.
type IMSIInfo struct{ IMSI ident.IMSI }

func (m *IMSIInfo) contents(c coder) {
	class := c.Uint("IMSI_CLASS", 1, uint64(m.IMSI.Class()))
	addrNum := uint8(c.Uint("IMSI_ADDR_NUM", 3, uint64(m.IMSI.AddrNum())))
	mcc := ident.MCC(c.Uint("MCC", 10, uint64(m.IMSI.MCC())))
	imsi1112 := ident.IMSI1112(c.Uint("IMSI_11_12", 7, uint64(m.IMSI.IMSI1112())))
	imsiS, err := ident.NewMIN(c.Uint("IMSI_S", 34, m.IMSI.MIN().IMSIS()))
	var imsi ident.IMSI
	switch {
	case err != nil:
	case class == 0:
		imsi, err = ident.NewIMSI(mcc, imsi1112, imsiS)
	default:
		imsi, err = ident.NewClass1IMSI(mcc, imsi1112, imsiS, addrNum)
	}
	if err != nil {
		c.Fail("the IMSI record holds no IMSI: %w", err)
	}
	layout.Set(c.Coder, &m.IMSI, imsi)
}

// TerminalInfo is the contents of a Terminal Information record.
type TerminalInfo struct {
	MobPRev              uint8
	MobMFGCode, MobModel uint8
	MobFirmRev           uint16
	SCM                  SCM
	LocalCtrl            bool
	SlotCycleIndex       uint8
	ServiceOptions       []uint16
}

func (m *TerminalInfo) contents(c coder) {
	c.U8("MOB_P_REV", 8, &m.MobPRev)
	c.U8("MOB_MFG_CODE", 8, &m.MobMFGCode)
	c.U8("MOB_MODEL", 8, &m.MobModel)
	c.U16("MOB_FIRM_REV", 16, &m.MobFirmRev)
	c.U8("SCM", 8, (*uint8)(&m.SCM))
	c.Flag("LOCAL_CTRL", &m.LocalCtrl)
	c.U8("SLOT_CYCLE_INDEX", 3, &m.SlotCycleIndex)
	layout.While(c.Coder, 16, &m.ServiceOptions, func(option *uint16) { c.U16("SERVICE_OPTION", 16, option) })
}

// KeypadInfo is the contents of a Keypad Facility record.
type KeypadInfo struct{ Keys string }

func (m *KeypadInfo) contents(c coder) { c.textToEnd(&m.Keys) }
