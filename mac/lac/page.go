package lac

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// Page is a record of a General Page. No record can page by ESN or MEID.
type Page struct {
	MsgSeq uint8
	// Address is of type AddrIMSI or AddrTMSI. One of type AddrIMSIS is sent as
	// a class 0 IMSI with nothing but its IMSI_S.
	Address       Address
	SDUIncluded   bool
	ServiceOption uint16
}

// Values of PAGE_CLASS after those of the two IMSI classes, and of PAGE_SUBCLASS for a TMSI.
const (
	pageClassTMSI    = 2
	subclassWithZone = 3
)

func (p *Page) fields(c *layout.Coder) {
	var class, subclass uint8
	imsi, tmsi := p.Address.IMSI, p.Address.TMSI
	switch {
	case c.Decoding():
	case p.Address.Type == AddrIMSIS:
		imsi = IMSIAddress{IMSIS: imsi.IMSIS}
	case p.Address.Type == AddrIMSI:
		class, subclass = imsi.Class, imsi.form()
	case p.Address.Type != AddrTMSI:
		c.Fail("a page needs an IMSI, a MIN or a TMSI")
	case len(tmsi.TMSI.Zone()) > 0:
		class, subclass = pageClassTMSI, subclassWithZone
	default:
		class, subclass = pageClassTMSI, 4-tmsi.codeOctets()
	}
	c.U8("PAGE_CLASS", 2, &class)
	c.U8("PAGE_SUBCLASS", 2, &subclass)
	c.U8("MSG_SEQ", 3, &p.MsgSeq)
	switch {
	case class == 0, class == 1 && subclass <= 1:
		imsi.parts(c, class, subclass)
		layout.Set(c, &p.Address, Address{Type: AddrIMSI, IMSI: imsi})
	case class == pageClassTMSI && subclass == subclassWithZone:
		tmsi.parts(c, c.Count("TMSI_ZONE_LEN", 4, len(tmsi.TMSI.Zone())), 4)
		layout.Set(c, &p.Address, Address{Type: AddrTMSI, TMSI: tmsi})
	case class == pageClassTMSI:
		tmsi.parts(c, 0, 4-int(subclass))
		layout.Set(c, &p.Address, Address{Type: AddrTMSI, TMSI: tmsi})
	default:
		c.Fail("PAGE_CLASS %d with PAGE_SUBCLASS %d is not known", class, subclass)
	}
	if c.Flag("SDU_INCLUDED", &p.SDUIncluded) {
		c.U16("SERVICE_OPTION", 16, &p.ServiceOption)
	}
}

// Identity returns who is paged.
func (p Page) Identity(cell Cell) ident.Identity { return p.Address.Identity(cell) }
