package lac

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
)

// MSIDType is MSID_TYPE in its low three bits, and EXT_MSID_TYPE above them.
type MSIDType uint8

// The forms in which a handset names itself. Those with an MEID need P_REV_IN_USE 11.
const (
	MSIDIMSISAndESN    MSIDType = 0
	MSIDESN            MSIDType = 1
	MSIDIMSI           MSIDType = 2
	MSIDIMSIAndESN     MSIDType = 3
	MSIDMEID           MSIDType = msidExtended
	MSIDIMSIAndMEID    MSIDType = msidExtended | 1<<3
	MSIDIMSIESNAndMEID MSIDType = msidExtended | 2<<3
	MSIDTMSI           MSIDType = 5

	msidExtended = 4
)

// MSID says who sent an access message. Type says which other fields count. It is comparable.
type MSID struct {
	Type   MSIDType
	ESN    ident.ESN
	MEID   ident.MEID
	IMSI   IMSIAddress // for MSIDIMSISAndESN, only its IMSIS
	TMSI   TMSIAddress
	Octets string // of an unknown type
}

func (t MSIDType) hasESN() bool {
	return t == MSIDIMSISAndESN || t == MSIDESN || t == MSIDIMSIAndESN || t == MSIDIMSIESNAndMEID
}

func (t MSIDType) hasMEID() bool {
	return t == MSIDMEID || t == MSIDIMSIAndMEID || t == MSIDIMSIESNAndMEID
}

func (t MSIDType) hasIMSI() bool {
	return t == MSIDIMSI || t == MSIDIMSIAndESN || t == MSIDIMSIAndMEID || t == MSIDIMSIESNAndMEID
}

// NewMSID returns the shortest MSID of that type for the handset id in the cell.
// A handset with an MEID and no ESN sends its pseudo-ESN.
func NewMSID(t MSIDType, id ident.Identity, cell Cell) MSID {
	m := MSID{Type: t}
	if t.hasESN() {
		m.ESN = esnOf(id)
	}
	if t.hasMEID() {
		m.MEID = id.MEID
	}
	switch {
	case t.hasIMSI():
		m.IMSI = newIMSIAddress(id, cell)
	case t == MSIDIMSISAndESN:
		m.IMSI.IMSIS = newIMSIAddress(id, cell).IMSIS
	case t == MSIDTMSI:
		m.TMSI = newTMSIAddress(id.TMSI, cell)
	}
	return m
}

// PreferredMSID returns the MSID that the handset id, of that MOB_P_REV, sends
// to a cell with these parameters.
func PreferredMSID(id ident.Identity, mobPRev uint8, parameters *message.ExtendedSystemParameters) MSID {
	var cell Cell
	cell.Learn(parameters)
	extended := min(mobPRev, parameters.PRev) >= 11 && !id.MEID.IsZero()
	t := MSIDIMSIAndESN
	switch {
	case parameters.UseTMSI && !id.TMSI.IsZero() && parameters.PrefMSIDType != message.PreferIMSISAndESN:
		t = MSIDTMSI
	case extended && parameters.ExtPrefMSIDType == message.PreferMEIDForESN:
		t = MSIDIMSIAndMEID
	case extended && (parameters.ExtPrefMSIDType == message.PreferMEIDAndESN || parameters.MEIDReqd):
		t = MSIDIMSIESNAndMEID
	case parameters.PrefMSIDType == message.PreferIMSISAndESN:
		t = MSIDIMSISAndESN
	case parameters.PrefMSIDType == message.PreferIMSI:
		t = MSIDIMSI
	}
	return NewMSID(t, id, cell)
}

// Identity returns what the MSID says of its handset, as Address.Identity does.
// It does not add the pseudo-ESN to an MEID that came without it.
func (m MSID) Identity(cell Cell) ident.Identity {
	var id ident.Identity
	if m.Type.hasIMSI() || m.Type == MSIDIMSISAndESN || m.Type == MSIDTMSI {
		address, _ := m.ReplyAddress()
		id = address.Identity(cell)
	}
	if m.Type.hasESN() {
		id.ESN = m.ESN
	}
	if m.Type.hasMEID() {
		id.MEID = m.MEID
	}
	return id
}

// ReplyAddress returns an address that reaches the sender: its IMSI, MIN or TMSI
// in the very form that it sent, or else its ESN. An MSID of unknown type has none.
func (m MSID) ReplyAddress() (Address, bool) {
	switch {
	case m.Type.hasIMSI():
		return Address{Type: AddrIMSI, IMSI: m.IMSI}, true
	case m.Type == MSIDIMSISAndESN:
		return Address{Type: AddrIMSIS, IMSI: m.IMSI}, true
	case m.Type == MSIDTMSI:
		return Address{Type: AddrTMSI, TMSI: m.TMSI}, true
	case m.Type == MSIDESN, m.Type == MSIDMEID:
		return Address{Type: AddrESN, ESN: esnOf(ident.Identity{ESN: m.ESN, MEID: m.MEID})}, true
	}
	return Address{}, false
}

func (m *MSID) fields(c *layout.Coder) {
	t := MSIDType(c.Uint("MSID_TYPE", 3, uint64(m.Type&7)))
	if t == msidExtended {
		t |= MSIDType(c.Uint("EXT_MSID_TYPE", 3, uint64(m.Type>>3))) << 3
	}
	layout.Set(c, &m.Type, t)
	length := layout.Length{Name: "MSID_LEN", Bits: 4}
	if t == MSIDIMSIESNAndMEID {
		length.Offset = 16
	}
	c.Block(length, nil, func() {
		switch {
		case t == MSIDIMSISAndESN:
			m.IMSI.minFields(c)
		case t == MSIDTMSI:
			m.TMSI.fields(c)
		case !t.hasESN() && !t.hasMEID() && !t.hasIMSI():
			unknownAddress(c, &m.Octets)
		}
		if t.hasESN() {
			c.ESN("ESN", &m.ESN)
		}
		if t.hasMEID() {
			c.MEID("MEID", &m.MEID)
		}
		if t.hasIMSI() {
			m.IMSI.fields(c)
		}
	})
}
