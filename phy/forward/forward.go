// Package forward sends and receives the forward link's pilot, sync, paging and
// fundamental traffic channels (C.S0002, spreading rate 1).
//
// Samples are I - jQ at [systime.SampleRate], and chip n peaks at System Time n.
// A string of bits holds one bit, 0 or 1, in each byte. Neither a [Modulator]
// nor a [Receiver] is safe for concurrent use.
package forward

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// PagingRate is a paging channel's data rate in bit/s.
type PagingRate int

// The paging rates. PRAT is 0 for the first and 1 for the second.
const (
	Paging9600 PagingRate = 9600
	Paging4800 PagingRate = 4800
)

// FrameBits returns the number of bits in a 20 ms frame.
func (r PagingRate) FrameBits() int { return int(r) / int(systime.Second/systime.Frame) }

// BitChips returns how long one bit lasts.
func (r PagingRate) BitChips() systime.Chips { return systime.Second / systime.Chips(r) }

// Config describes a cell's forward link.
type Config struct {
	PilotPN    int        // the pilot offset, 0 to 511
	PCN        int        // the paging channel, 1 to 7; 0 means 1, the primary
	PagingRate PagingRate // 0 means 9600
	Equaliser  bool       // transmit through the phase equaliser; a receiver takes either
}

// complete fills in the defaults and checks the ranges.
func (c Config) complete() (Config, error) {
	if c.PCN == 0 {
		c.PCN = 1
	}
	if c.PagingRate == 0 {
		c.PagingRate = Paging9600
	}
	switch {
	case c.PilotPN < 0 || c.PilotPN > shortpn.MaxPilotPN:
		return c, fmt.Errorf("PILOT_PN %d is not valid (valid: 0-%d)", c.PilotPN, shortpn.MaxPilotPN)
	case c.PCN < 1 || c.PCN > 7:
		return c, fmt.Errorf("paging channel %d is not valid (valid: 1-7)", c.PCN)
	case c.PagingRate != Paging9600 && c.PagingRate != Paging4800:
		return c, fmt.Errorf("paging rate %d is not valid (valid: 9600, 4800)", c.PagingRate)
	}
	return c, nil
}

// Sizes of the frames. A Walsh symbol is 64 chips, and one sync symbol lasts four of them.
const (
	symbolChips     = int(systime.WalshSymbol)
	groupChips      = int(systime.PowerGroup)
	syncBits        = 32
	syncSymbols     = 128
	syncSymbolChips = systime.PNPeriod / syncSymbols
	pagingSymbols   = int(systime.Frame / systime.WalshSymbol)
	maxPagingBits   = pagingSymbols / 2
	samplesPerChip  = systime.SamplesPerChip
)

// syncFrameStart returns the start of the sync frame that holds t. Sync frames
// follow the pilot offset, while paging frames follow System Time.
func syncFrameStart(t systime.Chips, pilotPN int) systime.Chips {
	return t - systime.Chips(shortpn.Index(t, pilotPN))
}
