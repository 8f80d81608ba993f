package layout

import "github.com/cdma1x/cdma1x/l3/ident"

// ESN codes a 32-bit ESN, which must not be absent.
func (c *Coder) ESN(name string, esn *ident.ESN) {
	if !c.decoding && esn.IsZero() {
		c.Fail("%s is needed, and none was given", name)
	}
	Set(c, esn, ident.NewESN(uint32(c.Uint(name, 32, uint64(esn.Uint32())))))
}

// MEID codes a 56-bit MEID, which must not be absent.
func (c *Coder) MEID(name string, meid *ident.MEID) {
	if !c.decoding && meid.IsZero() {
		c.Fail("%s is needed, and none was given", name)
	}
	Set(c, meid, ident.NewMEID(c.Hex(name, 56, meid.Uint64())))
}
