// Package capsule puts messages into the frames of the sync and traffic channels, and
// takes them out of those and of the paging channel (C.S0004).
//
// A message is its octets from MSG_LENGTH to the CRC.
package capsule

import (
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Message is a received message whose CRC is good.
type Message struct {
	// Start is that of the frame or paging half frame in which it begins.
	Start systime.Chips
	// Octets are valid until the reassembler is next used.
	Octets []byte
}

// minOctets holds MSG_LENGTH and the CRC. A lower MSG_LENGTH is padding or noise.
const minOctets = 5

// collector gathers the bits of one message.
type collector struct {
	open   bool
	start  systime.Chips
	bits   int
	octets [255]byte
	badCRC int
}

func (c *collector) begin(start systime.Chips) { c.open, c.start, c.bits = true, start, 0 }

// add takes a bit of an open message, and reports whether it was the last.
func (c *collector) add(bit byte) bool {
	c.octets[c.bits/8] = c.octets[c.bits/8]<<1 | bit&1
	c.bits++
	if c.bits < 8 {
		return false
	}
	length := int(c.octets[0])
	c.open = length >= minOctets && c.bits < 8*length
	return c.bits == 8*length && length >= minOctets
}

// check returns the message that has just ended, if its CRC is good.
func (c *collector) check(code crc.Code) (Message, bool) {
	octets := c.octets[:c.octets[0]]
	if !code.Valid(octets) {
		c.badCRC++
		return Message{}, false
	}
	return Message{c.start, octets}, true
}
