// Package layout lets a message state its bit layout once. A layout is a
// function that names each field in sending order, with its width and a pointer
// to its value. Given an encoder it writes the fields; given a decoder it reads
// them, and can list them as it goes.
//
// The first fault sticks and makes every later call do nothing, so layouts have
// no error handling. Encoding never writes through the pointers.
package layout

import (
	"encoding/hex"
	"fmt"
	"strings"
)

// Names under which bits with no meaning are listed.
const (
	ReservedName = "RESERVED"
	PaddingName  = "PADDING"
	UnknownName  = "UNKNOWN"
)

// Field is one line of a listing.
type Field struct {
	Name  string
	Bits  int
	Value uint64 // as sent, unsigned
	Hex   string // in place of Value, for strings of octets and MEIDs
}

// Coder walks layouts in one direction, most significant bit first.
type Coder struct {
	octets   []byte
	position int // in bits, as is end
	end      int // of the innermost block being decoded
	decoding bool
	listing  bool
	fields   []Field
	unread   bool
	err      error
}

// NewEncoder returns a coder that writes.
func NewEncoder() *Coder { return &Coder{octets: make([]byte, 0, 48)} }

// NewDecoder returns a coder that reads. What it decodes shares no memory with octets.
func NewDecoder(octets []byte) *Coder {
	return &Coder{octets: octets, end: 8 * len(octets), decoding: true}
}

// NewLister returns a decoder that also keeps Fields.
func NewLister(octets []byte) *Coder {
	c := NewDecoder(octets)
	c.listing = true
	return c
}

// Decoding reports whether c reads.
func (c *Coder) Decoding() bool { return c.decoding }

// Bytes returns what has been encoded, zero-filled to a whole octet.
func (c *Coder) Bytes() []byte { return c.octets }

// Position returns the number of bits walked.
func (c *Coder) Position() int { return c.position }

// Remaining returns the bits left to decode in the innermost block: none when
// encoding, or after a fault.
func (c *Coder) Remaining() int {
	if !c.decoding || c.err != nil {
		return 0
	}
	return c.end - c.position
}

// Fields returns the listing so far.
func (c *Coder) Fields() []Field { return c.fields }

// Unread reports whether any bits were passed over as unknown.
func (c *Coder) Unread() bool { return c.unread }

// Err returns the first fault.
func (c *Coder) Err() error { return c.err }

// Fail records a fault, unless there is one already.
func (c *Coder) Fail(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

// Uint codes a field of up to 64 bits. It returns the value read or, when
// encoding, the value given.
func (c *Coder) Uint(name string, bits int, value uint64) uint64 {
	if !c.decoding {
		if value>>bits != 0 {
			c.Fail("%s is %d, which does not fit in %d bits", name, value, bits)
		}
		c.write(bits, value)
		return value
	}
	if !c.has(name, bits) {
		return 0
	}
	value = c.read(bits)
	if c.listing && bits > 0 {
		c.fields = append(c.fields, Field{Name: name, Bits: bits, Value: value})
	}
	return value
}

// Hex is Uint for a field that is listed in hexadecimal.
func (c *Coder) Hex(name string, bits int, value uint64) uint64 {
	value = c.Uint(name, bits, value)
	if c.listing && c.err == nil {
		c.fields[len(c.fields)-1] = Field{Name: name, Bits: bits, Hex: fmt.Sprintf("%0*X", (bits+3)/4, value)}
	}
	return value
}

func unsigned[T uint8 | uint16 | uint32 | uint64](c *Coder, name string, bits int, value *T) {
	if got := c.Uint(name, bits, uint64(*value)); c.decoding {
		*value = T(got)
	}
}

func signed[T int8 | int32](c *Coder, name string, bits int, value *T) {
	half := int64(1) << (bits - 1)
	if v := int64(*value); !c.decoding && (v < -half || v >= half) {
		c.Fail("%s is %d, outside %d to %d", name, v, -half, half-1)
	}
	if got := c.Uint(name, bits, uint64(*value)&(1<<bits-1)); c.decoding {
		*value = T((int64(got) ^ half) - half)
	}
}

// U8 codes an unsigned field.
func (c *Coder) U8(name string, bits int, value *uint8) { unsigned(c, name, bits, value) }

// U16 codes an unsigned field.
func (c *Coder) U16(name string, bits int, value *uint16) { unsigned(c, name, bits, value) }

// U32 codes an unsigned field.
func (c *Coder) U32(name string, bits int, value *uint32) { unsigned(c, name, bits, value) }

// U64 codes an unsigned field.
func (c *Coder) U64(name string, bits int, value *uint64) { unsigned(c, name, bits, value) }

// I8 codes a two's complement field.
func (c *Coder) I8(name string, bits int, value *int8) { signed(c, name, bits, value) }

// I32 codes a two's complement field.
func (c *Coder) I32(name string, bits int, value *int32) { signed(c, name, bits, value) }

// Flag codes one bit and returns it, for the fields that depend on it.
func (c *Coder) Flag(name string, value *bool) bool {
	set := c.Uint(name, 1, Bit(*value)) == 1
	Set(c, value, set)
	return set
}

// Bit returns 1 for true.
func Bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}

// Set stores a value that a layout worked out from its fields, if c is decoding.
func Set[T any](c *Coder, place *T, value T) {
	if c.decoding {
		*place = value
	}
}

// Reserved codes bits that are sent as zero and ignored on receipt.
func (c *Coder) Reserved(bits int) { c.Uint(ReservedName, bits, 0) }

// Octets codes a string of count octets. When encoding, it writes as many as there are.
func (c *Coder) Octets(name string, count int, value *[]byte) {
	if !c.decoding {
		count = len(*value)
	}
	c.bitString(name, 8*count, value)
}

// bitString codes bits that are packed from the top of the first octet.
func (c *Coder) bitString(name string, bits int, value *[]byte) {
	if !c.decoding {
		for done := 0; done < bits; done += 8 {
			width := min(8, bits-done)
			c.write(width, uint64((*value)[done/8]>>(8-width)))
		}
		return
	}
	*value = nil
	if bits == 0 || !c.has(name, bits) {
		return
	}
	*value = make([]byte, (bits+7)/8)
	for i := range *value {
		width := min(8, bits-8*i)
		(*value)[i] = byte(c.read(width) << (8 - width))
	}
	if c.listing {
		c.fields = append(c.fields, Field{Name: name, Bits: bits, Hex: strings.ToUpper(hex.EncodeToString(*value))})
	}
}

func (c *Coder) has(name string, bits int) bool {
	if left := c.Remaining(); bits > left {
		c.Fail("%s needs %d bits, but %d are left", name, bits, left)
	}
	return c.err == nil
}

func (c *Coder) read(bits int) (value uint64) {
	for bits > 0 {
		free := 8 - c.position%8
		width := min(free, bits)
		value = value<<width | uint64(c.octets[c.position/8]>>(free-width))&(1<<width-1)
		c.position += width
		bits -= width
	}
	return value
}

func (c *Coder) write(bits int, value uint64) {
	for 8*len(c.octets) < c.position+bits {
		c.octets = append(c.octets, 0)
	}
	c.fill(c.position, bits, value)
	c.position += bits
}

// fill puts value into bits that are still zero.
func (c *Coder) fill(position, bits int, value uint64) {
	for bits > 0 {
		free := 8 - position%8
		width := min(free, bits)
		bits -= width
		c.octets[position/8] |= byte(value>>bits&(1<<width-1)) << (free - width)
		position += width
	}
}
