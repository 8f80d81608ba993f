package lac

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
)

// AddrType is ADDR_TYPE, and the ACK_TYPE with which a handset answers it.
type AddrType uint8

// Values of ADDR_TYPE.
const (
	AddrIMSIS     AddrType = 0
	AddrESN       AddrType = 1
	AddrIMSI      AddrType = 2
	AddrTMSI      AddrType = 3
	addrExtended  AddrType = 4
	AddrBroadcast AddrType = 5
)

// Address says whom a paging channel message is for. Type says which other
// field counts. Addresses are comparable, and so can key a map.
type Address struct {
	Type   AddrType
	ESN    ident.ESN
	IMSI   IMSIAddress // for AddrIMSIS, only its IMSIS
	TMSI   TMSIAddress
	Octets string // of a broadcast address, or one of an unknown type
}

// NewAddress returns the shortest address that reaches a handset in the cell, by
// the first of these that id has: IMSI, MIN, TMSI, ESN. To choose, pass only that one.
func NewAddress(id ident.Identity, cell Cell) Address {
	switch {
	case !id.IMSI.IsZero():
		return Address{Type: AddrIMSI, IMSI: newIMSIAddress(id, cell)}
	case !id.MIN.IsZero():
		return Address{Type: AddrIMSIS, IMSI: newIMSIAddress(id, cell)}
	case !id.TMSI.IsZero():
		return Address{Type: AddrTMSI, TMSI: newTMSIAddress(id.TMSI, cell)}
	}
	return Address{Type: AddrESN, ESN: id.ESN}
}

// Identity returns what the address says of its handset, with the parts that were left
// out taken from the cell. Where the cell broadcasts a wildcard there is a MIN but no IMSI.
func (a Address) Identity(cell Cell) ident.Identity {
	switch a.Type {
	case AddrIMSIS:
		return a.IMSI.minOnly()
	case AddrESN:
		return ident.Identity{ESN: a.ESN}
	case AddrIMSI:
		return a.IMSI.identity(cell)
	case AddrTMSI:
		return ident.Identity{TMSI: inZone(a.TMSI.TMSI, cell)}
	}
	return ident.Identity{}
}

// Matches reports whether the handset id would take the address as its own.
func (a Address) Matches(id ident.Identity, cell Cell) bool {
	switch a.Type {
	case AddrIMSIS:
		return a.IMSI.matchesMIN(id)
	case AddrESN:
		return !a.ESN.IsZero() && a.ESN == esnOf(id)
	case AddrIMSI:
		return a.IMSI.matches(id, cell)
	case AddrTMSI:
		return !id.TMSI.IsZero() && inZone(a.TMSI.TMSI, cell) == inZone(id.TMSI, cell)
	}
	return false
}

// esnOf returns what the handset puts in an ESN field.
func esnOf(id ident.Identity) ident.ESN {
	if id.ESN.IsZero() {
		return id.MEID.PseudoESN()
	}
	return id.ESN
}

func (a *Address) fields(c *layout.Coder) {
	c.U8("ADDR_TYPE", 3, (*uint8)(&a.Type))
	if a.Type == addrExtended {
		c.Fail("ADDR_TYPE 100, the extended address of the last revisions, is not supported")
	}
	c.Block(layout.Length{Name: "ADDR_LEN", Bits: 4}, nil, func() {
		switch a.Type {
		case AddrIMSIS:
			a.IMSI.minFields(c)
		case AddrESN:
			c.ESN("ESN", &a.ESN)
		case AddrIMSI:
			a.IMSI.fields(c)
		case AddrTMSI:
			a.TMSI.fields(c)
		case AddrBroadcast:
			octets := []byte(a.Octets)
			c.Octets("BC_ADDR", c.Remaining()/8, &octets)
			layout.Set(c, &a.Octets, string(octets))
		default:
			unknownAddress(c, &a.Octets)
		}
	})
}

func unknownAddress(c *layout.Coder, octets *string) {
	raw := message.Raw{Octets: []byte(*octets), Bits: 8 * len(*octets)}
	c.Rest(&raw)
	layout.Set(c, octets, string(raw.Octets))
}
