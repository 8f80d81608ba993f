// Package mux is the multiplex sublayer of a fundamental channel (C.S0003):
// option 1 for RC1 and RC3, and option 2 for RC2. It shares a frame's bits
// between primary traffic, signalling and secondary traffic.
package mux

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Packet is 20 ms of primary traffic, with the first bit at the top of Bits[0].
// The zero value, whose rate is traffic.Erased, is no packet.
type Packet struct {
	Rate traffic.Rate
	Bits [34]byte
}

// Content is what a frame carries. The zero value is null traffic.
type Content struct {
	Primary Packet
	// Signalling, which starts with SOM, and Secondary hold one bit to an element.
	Signalling, Secondary []byte
}

// PrimaryBits returns the size of a packet.
func PrimaryBits(rc traffic.RC, rate traffic.Rate) int {
	if rc == traffic.RC2 {
		return [...]int{0, 20, 54, 124, 266}[rate]
	}
	return [...]int{0, 16, 40, 80, 171}[rate]
}

// SignallingRoom returns how many signalling bits fit in a frame of one rate beside a packet of another.
func SignallingRoom(rc traffic.RC, frame, primary traffic.Rate) int {
	for _, l := range layoutsOf(rc) {
		if l.frame == frame && l.primary == primary && l.secondary == 0 {
			return l.signalling
		}
	}
	return 0
}

// Pack makes a frame. The sizes of the parts choose its layout and its rate.
func Pack(rc traffic.RC, content Content) (traffic.Frame, error) {
	if content.Primary.Rate == none && len(content.Signalling)+len(content.Secondary) == 0 {
		return rc.NullFrame(), nil
	}
	for _, l := range layoutsOf(rc) {
		if l.primary != content.Primary.Rate || l.signalling != len(content.Signalling) || l.secondary != len(content.Secondary) {
			continue
		}
		frame, at := traffic.Frame{Rate: l.frame}, 0
		put := func(bit byte) {
			frame.Bits[at/8] |= bit & 1 << (7 - at%8)
			at++
		}
		for i := range len(l.header) {
			put(l.header[i] - '0')
		}
		for i := range PrimaryBits(rc, l.primary) {
			put(bitAt(&content.Primary.Bits, i))
		}
		for _, part := range [...][]byte{content.Signalling, content.Secondary} {
			for _, bit := range part {
				put(bit)
			}
		}
		return frame, nil
	}
	return traffic.Frame{}, fmt.Errorf("no frame of RC%d holds a packet of rate %d with %d signalling and %d secondary bits",
		rc, content.Primary.Rate, len(content.Signalling), len(content.Secondary))
}

// Unpack takes a frame apart. It reports false for an erasure or a reserved header.
func Unpack(rc traffic.RC, frame traffic.Frame) (Content, bool) {
	var content Content
	if null := rc.NullFrame(); frame.Rate == null.Rate && frame.Bits == null.Bits {
		return content, true
	}
	for _, l := range layoutsOf(rc) {
		if !l.describes(&frame) {
			continue
		}
		at := len(l.header)
		content.Primary.Rate = l.primary
		for i := range PrimaryBits(rc, l.primary) {
			content.Primary.Bits[i/8] |= bitAt(&frame.Bits, at) << (7 - i%8)
			at++
		}
		content.Signalling = spread(&frame.Bits, at, l.signalling)
		content.Secondary = spread(&frame.Bits, at+l.signalling, l.secondary)
		return content, true
	}
	return content, false
}

func bitAt(packed *[34]byte, i int) byte { return packed[i/8] >> (7 - i%8) & 1 }

func spread(packed *[34]byte, from, count int) []byte {
	if count == 0 {
		return nil
	}
	bits := make([]byte, count)
	for i := range bits {
		bits[i] = bitAt(packed, from+i)
	}
	return bits
}
