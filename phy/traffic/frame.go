// Package traffic holds what both directions of a fundamental channel share
// (C.S0002): radio configurations, rates, frames, their coding, and long code masks.
package traffic

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/walsh"
)

// RC is a radio configuration. A channel has the same one in both directions.
type RC uint8

// The radio configurations. RC2 carries rate set 2, and the others rate set 1.
const (
	RC1 RC = iota + 1
	RC2
	RC3
)

func (rc RC) validate() error {
	if rc < RC1 || rc > RC3 {
		return fmt.Errorf("radio configuration %d is not supported (valid: 1-3)", rc)
	}
	return nil
}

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

// NullFrame returns null traffic: the lowest rate, with every primary bit 1.
func (rc RC) NullFrame() Frame {
	if rc == RC2 {
		return Frame{Rate: Eighth, Bits: [34]byte{0x7F, 0xFF, 0xF8}}
	}
	return Frame{Rate: Eighth, Bits: [34]byte{0xFF, 0xFF}}
}

// Channel describes a fundamental channel, in both directions.
type Channel struct {
	RC          RC
	Mask        longcode.Mask
	FrameOffset int // 0 to 15, in power control groups
	Walsh       int // of the forward channel
}

// Validate names the first field that is out of range.
func (c Channel) Validate() error {
	switch {
	case c.Mask>>42 != 0:
		return fmt.Errorf("long code mask %#x is not valid (valid: 42 bits)", uint64(c.Mask))
	case c.FrameOffset < 0 || c.FrameOffset > 15:
		return fmt.Errorf("FRAME_OFFSET %d is not valid (valid: 0-15)", c.FrameOffset)
	case c.Walsh < 0 || c.Walsh >= walsh.Length:
		return fmt.Errorf("code channel %d is not valid (valid: up to %d)", c.Walsh, walsh.Length-1)
	}
	return c.RC.validate()
}

// FrameStart returns the start of the channel's frame that holds time t.
func (c Channel) FrameStart(t systime.Chips) systime.Chips {
	return t - (t - systime.Chips(c.FrameOffset)*systime.PowerGroup).Mod(systime.Frame)
}
