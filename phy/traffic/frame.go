// Package traffic holds what both directions of a fundamental channel share
// (C.S0002): radio configurations, rates, frames and long code masks.
package traffic

import "github.com/cdma1x/cdma1x/phy/longcode"

// RC is a radio configuration. A channel has the same one in both directions.
type RC uint8

// The radio configurations. RC2 carries rate set 2, and the others rate set 1.
const (
	RC1 RC = iota + 1
	RC2
	RC3
)

// Rate is the data rate of one frame.
type Rate uint8

// The rates. Erased stands for a frame that could not be decoded.
const (
	Erased Rate = iota
	Eighth
	Quarter
	Half
	Full
)

// InfoBits returns how many information bits a frame has, without RC2's leading bit.
func (rc RC) InfoBits(rate Rate) int {
	if rc == RC2 {
		return [...]int{0, 21, 55, 125, 267}[rate]
	}
	return [...]int{0, 16, 40, 80, 172}[rate]
}

// Frame is the information bits of 20 ms. The zero value is an erasure.
type Frame struct {
	Rate Rate
	// Bits are packed, the first at the top of Bits[0]. Those past the rate's count are 0.
	Bits [34]byte
	// ErasureIndicator is the leading bit of a reverse RC2 frame: a forward frame was bad.
	ErasureIndicator bool
}

// Channel describes a fundamental channel, in both directions.
type Channel struct {
	RC          RC
	Mask        longcode.Mask
	FrameOffset int // 0 to 15, in power control groups
	Walsh       int // of the forward channel
}
