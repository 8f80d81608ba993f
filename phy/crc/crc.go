// Package crc holds the checks that protect frames and messages on the air.
package crc

// Code is a CRC whose register starts as all ones and takes bits in sending order.
type Code struct {
	width      int
	polynomial uint32
	inverted   bool
}

// Message30 ends every message on the sync, paging and access channels.
var Message30 = Code{width: 30, polynomial: 0x2030B9C7, inverted: true}

// Message16 ends every message on a traffic channel.
var Message16 = Code{width: 16, polynomial: 0x1021, inverted: true}

// The frame quality indicators of the fundamental channel, by width.
var (
	Frame12   = Code{width: 12, polynomial: 0xF13}
	Frame10   = Code{width: 10, polynomial: 0x3D9}
	Frame8    = Code{width: 8, polynomial: 0x9B}
	Frame6RC2 = Code{width: 6, polynomial: 0x07}
	Frame6RC3 = Code{width: 6, polynomial: 0x27}
)

// Width returns the number of check bits.
func (c Code) Width() int { return c.width }

// Sum returns the check of the first count bits of octets, top bit first.
func (c Code) Sum(octets []byte, count int) uint32 {
	register := c.ones()
	for i := range count {
		register = c.step(register, octets[i/8]>>(7-i%8)&1)
	}
	return c.finish(register)
}

// SumBits returns the check of bits that are held one to a byte.
func (c Code) SumBits(bits []byte) uint32 {
	// At the top of a word, the register needs no mask.
	spare := (32 - c.width) & 31
	register, polynomial := c.ones()<<spare, c.polynomial<<spare
	for _, bit := range bits {
		register = register<<1 ^ -(register>>31^uint32(bit))&polynomial
	}
	return c.finish(register >> spare)
}

// Valid reports whether octets end with the check of all the bits before it.
func (c Code) Valid(octets []byte) bool {
	covered := 8*len(octets) - c.width
	if covered < 0 {
		return false
	}
	var sent uint32
	for _, octet := range octets[covered/8:] {
		sent = sent<<8 | uint32(octet)
	}
	return sent&c.ones() == c.Sum(octets, covered)
}

func (c Code) ones() uint32 { return 1<<c.width - 1 }

func (c Code) step(register uint32, bit byte) uint32 {
	feedback := register>>(c.width-1) ^ uint32(bit)
	return (register<<1 ^ -feedback&c.polynomial) & c.ones()
}

func (c Code) finish(register uint32) uint32 {
	if c.inverted {
		return register ^ c.ones()
	}
	return register
}
