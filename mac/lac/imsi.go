package lac

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// IMSIAddress is an IMSI as it crosses the air, without the parts that the cell broadcasts.
type IMSIAddress struct {
	Class       uint8
	AddrNum     uint8 // class 1 only
	HasMCC      bool
	MCC         ident.MCC
	HasIMSI1112 bool // always so in class 1
	IMSI1112    ident.IMSI1112
	IMSIS       uint64 // as coded, since a handset may send a value that codes no digits
}

// newIMSIAddress returns the shortest form that is right in the cell. With only
// a MIN to go on, it takes the rest to be the cell's.
func newIMSIAddress(id ident.Identity, cell Cell) IMSIAddress {
	imsi := id.IMSI
	if imsi.IsZero() {
		return IMSIAddress{IMSIS: id.MIN.IMSIS()}
	}
	a := IMSIAddress{Class: imsi.Class(), AddrNum: imsi.AddrNum(), IMSIS: imsi.MIN().IMSIS()}
	if cell.MCC != ident.AnyMCC && cell.MCC != imsi.MCC() {
		a.HasMCC, a.MCC = true, imsi.MCC()
	}
	if a.Class == 1 || cell.IMSI1112 != ident.AnyIMSI1112 && cell.IMSI1112 != imsi.IMSI1112() {
		a.HasIMSI1112, a.IMSI1112 = true, imsi.IMSI1112()
	}
	return a
}

// completed returns the MCC and IMSI_11_12, from the cell where they were left out.
func (a IMSIAddress) completed(cell Cell) (ident.MCC, ident.IMSI1112) {
	if a.HasMCC {
		cell.MCC = a.MCC
	}
	if a.HasIMSI1112 {
		cell.IMSI1112 = a.IMSI1112
	}
	return cell.MCC, cell.IMSI1112
}

// identity lacks the IMSI if a wildcard hides part of it, and the MIN too if IMSI_S codes no digits.
func (a IMSIAddress) identity(cell Cell) ident.Identity {
	id := a.minOnly()
	if mcc, imsi1112 := a.completed(cell); a.Class == 0 {
		id.IMSI, _ = ident.NewIMSI(mcc, imsi1112, id.MIN)
	} else {
		id.IMSI, _ = ident.NewClass1IMSI(mcc, imsi1112, id.MIN, a.AddrNum)
	}
	return id
}

func (a IMSIAddress) minOnly() ident.Identity {
	imsiS, _ := ident.NewMIN(a.IMSIS)
	return ident.Identity{MIN: imsiS}
}

func (a IMSIAddress) matchesMIN(id ident.Identity) bool {
	return a.IMSIS != 0 && a.IMSIS == newIMSIAddress(id, Cell{}).IMSIS
}

func (a IMSIAddress) matches(id ident.Identity, cell Cell) bool {
	if !a.matchesMIN(id) || id.IMSI.IsZero() {
		return a.matchesMIN(id)
	}
	mcc, imsi1112 := a.completed(cell)
	return a.Class == id.IMSI.Class() && a.AddrNum == id.IMSI.AddrNum() &&
		(mcc == ident.AnyMCC || mcc == id.IMSI.MCC()) &&
		(imsi1112 == ident.AnyIMSI1112 || imsi1112 == id.IMSI.IMSI1112())
}

// form returns IMSI_CLASS_0_TYPE or IMSI_CLASS_1_TYPE, which is also PAGE_SUBCLASS.
func (a IMSIAddress) form() uint8 {
	if a.Class == 1 {
		return uint8(layout.Bit(a.HasMCC))
	}
	return uint8(layout.Bit(a.HasMCC)<<1 | layout.Bit(a.HasIMSI1112))
}

func (a *IMSIAddress) fields(c *layout.Coder) {
	class, form := a.Class, a.form()
	c.U8("IMSI_CLASS", 1, &class)
	if class == 0 {
		c.U8("IMSI_CLASS_0_TYPE", 2, &form)
		c.Reserved([]int{3, 4, 1, 2}[form])
	} else {
		c.U8("IMSI_CLASS_1_TYPE", 1, &form)
		if form == 0 {
			c.Reserved(2)
		}
	}
	a.parts(c, class, form)
}

// parts codes what addresses and page records have in common.
func (a *IMSIAddress) parts(c *layout.Coder, class, form uint8) {
	hasMCC, hasIMSI1112 := form&2 != 0, form&1 != 0
	if class == 1 {
		hasMCC, hasIMSI1112 = form == 1, true
	}
	layout.Set(c, a, IMSIAddress{Class: class, HasMCC: hasMCC, HasIMSI1112: hasIMSI1112})
	if class == 1 {
		c.U8("IMSI_ADDR_NUM", 3, &a.AddrNum)
	}
	if hasMCC {
		c.U16("MCC", 10, (*uint16)(&a.MCC))
	}
	if hasIMSI1112 {
		c.U8("IMSI_11_12", 7, (*uint8)(&a.IMSI1112))
	}
	a.require(c)
	c.U64("IMSI_S", 34, &a.IMSIS)
}

// minFields codes the oldest form, which has the halves of IMSI_S the other way round.
func (a *IMSIAddress) minFields(c *layout.Coder) {
	a.require(c)
	s1 := c.Uint("IMSI_M_S1", 24, a.IMSIS&(1<<24-1))
	s2 := c.Uint("IMSI_M_S2", 10, a.IMSIS>>24)
	layout.Set(c, &a.IMSIS, s2<<24|s1)
}

func (a *IMSIAddress) require(c *layout.Coder) {
	if !c.Decoding() && a.IMSIS == 0 {
		c.Fail("the address needs an IMSI or a MIN, and none was given")
	}
}
