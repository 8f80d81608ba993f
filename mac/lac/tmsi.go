package lac

import (
	"bytes"
	"cmp"
	"math/bits"

	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// TMSIAddress is a TMSI as it crosses the air.
type TMSIAddress struct {
	// TMSI has no zone where that is the cell's.
	TMSI ident.TMSI
	// CodeOctets is how much of the code is sent: 2, 3, or (also as 0) all 4. With a zone it is all.
	CodeOctets uint8
}

// newTMSIAddress leaves out the cell's own zone, and then leading zero octets.
func newTMSIAddress(tmsi ident.TMSI, cell Cell) TMSIAddress {
	if zone := tmsi.Zone(); tmsi.IsZero() || len(zone) > 0 && !bytes.Equal(zone, cell.TMSIZone) {
		return TMSIAddress{TMSI: tmsi, CodeOctets: 4}
	}
	return TMSIAddress{ident.NewTMSI(tmsi.Code(), nil), uint8(max(2, (bits.Len32(tmsi.Code())+7)/8))}
}

// inZone gives a TMSI that has no zone the cell's.
func inZone(tmsi ident.TMSI, cell Cell) ident.TMSI {
	if tmsi.IsZero() || len(tmsi.Zone()) > 0 {
		return tmsi
	}
	return ident.NewTMSI(tmsi.Code(), cell.TMSIZone)
}

func (a TMSIAddress) codeOctets() uint8 {
	if len(a.TMSI.Zone()) > 0 {
		return 4
	}
	return cmp.Or(a.CodeOctets, 4)
}

// fields codes a TMSI that fills its block.
func (a *TMSIAddress) fields(c *layout.Coder) {
	if c.Decoding() {
		octets := c.Remaining() / 8
		a.parts(c, max(octets-4, 0), min(octets, 4))
	} else {
		a.parts(c, len(a.TMSI.Zone()), int(a.codeOctets()))
	}
}

func (a *TMSIAddress) parts(c *layout.Coder, zoneOctets, codeOctets int) {
	if !c.Decoding() && a.TMSI.IsZero() {
		c.Fail("the address needs a TMSI, and none was given")
	}
	if zoneOctets > 8 || codeOctets < 2 || codeOctets > 4 {
		c.Fail("a TMSI has up to 8 octets of zone and 2 to 4 of code, not %d and %d", zoneOctets, codeOctets)
		return
	}
	zone, code := a.TMSI.Zone(), a.TMSI.Code()
	c.Octets("TMSI_ZONE", zoneOctets, &zone)
	c.U32("TMSI_CODE_ADDR", 8*codeOctets, &code)
	layout.Set(c, a, TMSIAddress{ident.NewTMSI(code, zone), uint8(codeOctets)})
}
