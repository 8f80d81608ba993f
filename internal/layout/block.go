package layout

// Raw is a string of bits that no layout describes, packed from the top of the first octet.
type Raw struct {
	Octets []byte
	Bits   int
}

// Length describes a field that gives the size, in octets, of the block after it.
type Length struct {
	Name      string
	Bits      int
	Inclusive bool // the count starts at this field's own first bit
	Offset    int  // octets that the count leaves out
}

// Block codes a length field and the fields of body, zero-filled to a whole
// number of octets. Decoding cannot run past the block, and resumes after it.
// Whatever body leaves, if more than fill, goes to extra, which may be nil.
func (c *Coder) Block(length Length, extra *Raw, body func()) {
	if extra == nil {
		extra = new(Raw)
	}
	lengthAt := c.position
	octets := int(c.Uint(length.Name, length.Bits, 0)) + length.Offset
	start := c.position
	if length.Inclusive {
		start = lengthAt
	}
	if !c.decoding {
		body()
		c.Rest(extra)
		c.write(-(c.position-start)&7, 0)
		octets = (c.position-start)/8 - length.Offset
		if octets < 0 || octets>>length.Bits != 0 {
			c.Fail("%s would be %d, which does not fit in %d bits", length.Name, octets, length.Bits)
		}
		c.fill(lengthAt, length.Bits, uint64(octets))
		return
	}
	end := start + 8*octets
	if end < c.position || end > c.end {
		c.Fail("%s gives %d octets, but %d bits are left", length.Name, octets, c.end-start)
		return
	}
	c.Before(c.end-end, func() {
		body()
		if left := c.Remaining(); left < 8 {
			c.Reserved(left)
		} else {
			c.Rest(extra)
		}
	})
}

// Before keeps the decoding of body away from the last bits, such as a CRC.
func (c *Coder) Before(trailerBits int, body func()) {
	outer := c.end
	if c.decoding && c.has("the trailer", trailerBits) {
		c.end -= trailerBits
	}
	body()
	c.end = outer
}

// Rest codes all that is left of the block as unknown.
func (c *Coder) Rest(raw *Raw) {
	Set(c, &raw.Bits, c.Remaining())
	if !c.decoding && (raw.Bits < 0 || raw.Bits > 8*len(raw.Octets)) {
		c.Fail("%d raw bits cannot come from %d octets", raw.Bits, len(raw.Octets))
		return
	}
	c.bitString(UnknownName, raw.Bits, &raw.Octets)
	c.unread = c.unread || raw.Bits > 0
}

// Pad ends a message. It codes tail, then the fewest zeros that leave room for
// trailerBits before an octet boundary. When decoding, an octet or more goes to
// tail as unknown. Less is padding, and is kept there only if it is not zero.
func (c *Coder) Pad(tail *Raw, trailerBits int) {
	left := c.Remaining()
	switch {
	case !c.decoding:
		c.Rest(tail)
		c.write(-(c.position+trailerBits)&7, 0)
	case left >= 8:
		c.Rest(tail)
	default:
		if padding := c.Uint(PaddingName, left, 0); padding != 0 {
			*tail = Raw{Octets: []byte{byte(padding << (8 - left))}, Bits: left}
		}
	}
}

// Try decodes fields that may not be there. If they fail, it takes back all
// that they did to the coder and to *value, and returns the fault. When
// encoding, or after an earlier fault, it just walks them.
func Try[T any](c *Coder, value *T, fields func()) error {
	if canUndo := c.decoding && c.err == nil; !canUndo {
		fields()
		return nil
	}
	coder, saved := *c, *value
	fields()
	err := c.err
	if err != nil {
		*c, *value = coder, saved
	}
	return err
}
