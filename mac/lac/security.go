package lac

import "github.com/cdma1x/cdma1x/internal/layout"

// Security is the authentication, integrity and encryption fields of an access
// message. The zero value sends AUTH_MODE 00. Nothing here computes or checks them.
type Security struct {
	AuthIncl bool // AUTH_MODE 01
	AUTHR    uint32
	RANDC    uint8 // the top octet of the RAND that was signed
	COUNT    uint8

	// The rest belongs to revisions above 6.
	MACIIncl         bool
	SDUKeyID         uint8
	SDUIntegrityAlgo uint8
	SDUSSeqOrSSeqH   bool // SDUSSeq is the high 24 bits of the sequence number, not the low 8
	SDUSSeq          uint32
	MACI             uint32
	EncFieldsIncl    bool
	SDUEncryptMode   uint8 // if not 0, the message is left raw
}

func (s *Security) fields(c *layout.Coder) {
	mode := c.Uint("AUTH_MODE", 2, layout.Bit(s.MACIIncl)<<1|layout.Bit(s.AuthIncl))
	layout.Set(c, s, Security{MACIIncl: mode&2 != 0, AuthIncl: mode&1 != 0})
	if s.AuthIncl {
		c.U32("AUTHR", 18, &s.AUTHR)
	}
	if mode != 0 {
		c.U8("RANDC", 8, &s.RANDC)
	}
	if s.AuthIncl {
		c.U8("COUNT", 6, &s.COUNT)
	}
	if !s.MACIIncl {
		return
	}
	c.U8("SDU_KEY_ID", 2, &s.SDUKeyID)
	c.U8("SDU_INTEGRITY_ALGO", 3, &s.SDUIntegrityAlgo)
	if c.Flag("SDU_SSEQ_OR_SSEQH", &s.SDUSSeqOrSSeqH) {
		c.U32("SDU_SSEQ_H", 24, &s.SDUSSeq)
	} else {
		c.U32("SDU_SSEQ", 8, &s.SDUSSeq)
	}
}

// encryption codes the last fields under LAC_LENGTH. Their layout is unconfirmed,
// so a header with no room for them is still good.
func (s *Security) encryption(c *layout.Coder) {
	_ = layout.Try(c, s, func() {
		if c.Flag("ENC_FIELDS_INCL", &s.EncFieldsIncl) {
			c.U8("SDU_ENCRYPT_MODE", 3, &s.SDUEncryptMode)
		}
	})
}

// around codes the message and its padding, and then the MACI if there is one.
func (s *Security) around(c *layout.Coder, message func()) {
	if !s.MACIIncl {
		message()
		return
	}
	c.Before(32, message)
	c.U32("MACI", 32, &s.MACI)
}
