package lac

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/message"
)

// AccessPDU is a message on the access channel.
type AccessPDU struct {
	// PRevInUse chooses PD and the layout. When encoding, 0 means the lower of the cell's
	// P_REV and the message's MOB_P_REV; set it for messages that have none. When decoding
	// those, it is the highest revision that fits the PDU.
	PRevInUse uint8
	ARQ
	AckType    AddrType // of the address being acknowledged
	ExtAckType uint8    // with ACK_TYPE 100
	MSID       MSID
	Security   Security
	Pilots     PilotReport // from P_REV_IN_USE 4
	Message    message.Message
	Remainder
}

// Values of PD, the protocol discriminator.
const (
	pdIS95     = 0
	pdRelease0 = 1
	pdLater    = 2
	pdReserved = 3

	// firstLaterRevision is where PD 10 is taken to begin. Sources differ between 7
	// and 9, so decoding accepts 01 and 10 at any revision.
	firstLaterRevision = 7
)

// EncodeAccess returns the octets of p.
func EncodeAccess(p AccessPDU, cell Cell) ([]byte, error) {
	if p.PRevInUse == 0 {
		p.PRevInUse = inUse(cell.revision(), p.Message)
	}
	return encode(message.AccessChannel, &p, cell)
}

// DecodeAccess reads one access channel message. With the reserved PD there is no
// header to read, and all is in a *message.Unknown.
func DecodeAccess(octets []byte, cell Cell) (AccessPDU, error) {
	var p AccessPDU
	if err := decode(message.AccessChannel, layout.NewDecoder(octets), octets, &p, cell); err != nil {
		return AccessPDU{}, err
	}
	return p, nil
}

func inUse(revision uint8, m message.Message) uint8 {
	if station, ok := message.StationOf(m); ok {
		return min(revision, station.MobPRev)
	}
	return revision
}

func discriminator(revision uint8) uint8 {
	switch {
	case revision >= firstLaterRevision:
		return pdLater
	case revision == 6:
		return pdRelease0
	}
	return pdIS95
}

// revisions returns the range of P_REV_IN_USE that a PD allows. A PD that the cell
// could not have caused outranks what we were told of the cell.
func revisions(pd uint8, cell Cell) (lowest, highest uint8) {
	switch {
	case pd == pdIS95:
		return 1, min(cell.revision(), 5)
	case pd == pdRelease0:
		return 6, max(cell.revision(), 6)
	case cell.revision() < firstLaterRevision:
		return firstLaterRevision, 11
	}
	return firstLaterRevision, cell.revision()
}

func (p *AccessPDU) fields(c *layout.Coder, cell Cell) {
	pd, id := messageType(c, message.AccessChannel, discriminator(p.PRevInUse), p.Message)
	lowest, highest := revisions(pd, cell)
	layout.Set(c, &p.PRevInUse, highest)
	context := message.Context{Channel: message.AccessChannel, PRev: p.PRevInUse}
	switch pd {
	case pdReserved:
		p.body(c, pd<<6|id, &p.Message, context)
		c.Pad(&p.Tail, crcBits)
		return
	case pdIS95:
		p.header(c)
	default:
		c.Block(layout.Length{Name: "LAC_LENGTH", Bits: 5, Inclusive: true}, nil, func() {
			p.header(c)
			if pd == pdLater {
				p.Security.encryption(c)
			}
		})
		p.Pilots.fields(c)
	}
	context.Authenticated = p.Security.AuthIncl || p.Security.MACIIncl
	p.Security.around(c, func() {
		if c.Decoding() && p.Security.SDUEncryptMode != 0 {
			p.Message, p.Unread = &message.Unknown{Type: id, Title: context.Channel.New(id).Name()}, true
			message.Layout(c, p.Message, context)
		} else {
			p.body(c, id, &p.Message, context)
		}
		if _, stated := message.StationOf(p.Message); pd == pdRelease0 && !stated {
			layout.Set(c, &p.PRevInUse, lowest)
		}
		layout.Set(c, &p.PRevInUse, max(lowest, inUse(p.PRevInUse, p.Message)))
		if pd == pdIS95 && p.PRevInUse >= 4 {
			p.trailingReport(c)
		}
		c.Pad(&p.Tail, crcBits)
	})
}

func (p *AccessPDU) header(c *layout.Coder) {
	p.arq(c)
	c.U8("ACK_TYPE", 3, (*uint8)(&p.AckType))
	if p.AckType == addrExtended {
		c.U8("EXT_ACK_TYPE", 3, &p.ExtAckType)
	}
	p.MSID.fields(c)
	p.Security.fields(c)
}

// trailingReport codes the pilot report where revisions 4 and 5 have it. In a
// message with no MOB_P_REV, its absence is the only sign of an older handset.
func (p *AccessPDU) trailingReport(c *layout.Coder) {
	switch p.Message.(type) {
	case *message.Unknown, *message.StatusResponse: // these run to the end of the PDU
	default:
		if layout.Try(c, &p.Pilots, func() { p.Pilots.fields(c) }) == nil {
			return
		}
	}
	if _, stated := message.StationOf(p.Message); !stated {
		layout.Set(c, &p.PRevInUse, 3)
	}
}

// PilotReport is what the handset hears. A strength is -2 x Ec/Io in dB.
type PilotReport struct {
	ActivePilotStrength       uint8
	FirstIsActive, FirstIsPTA bool
	Others                    []Pilot
}

// Pilot is a pilot other than the active one.
type Pilot struct {
	PNPhase                     uint16 // in chips
	Strength                    uint8
	AccessHOEn, AccessAttempted bool
}

func (r *PilotReport) fields(c *layout.Coder) {
	c.U8("ACTIVE_PILOT_STRENGTH", 6, &r.ActivePilotStrength)
	c.Flag("FIRST_IS_ACTIVE", &r.FirstIsActive)
	c.Flag("FIRST_IS_PTA", &r.FirstIsPTA)
	layout.Counted(c, "NUM_ADD_PILOTS", 3, &r.Others, func(p *Pilot) {
		c.U16("PILOT_PN_PHASE", 15, &p.PNPhase)
		c.U8("PILOT_STRENGTH", 6, &p.Strength)
		c.Flag("ACCESS_HO_EN", &p.AccessHOEn)
		c.Flag("ACCESS_ATTEMPTED", &p.AccessAttempted)
	})
}
