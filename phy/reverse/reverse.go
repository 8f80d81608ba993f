// Package reverse is the reverse fundamental channel of C.S0002 in RC1, RC2 and
// RC3: a handset's [Modulator], and the cell's [Receiver] of all its handsets.
//
// Samples are I - jQ at [systime.SampleRate], and chip n of the I arm peaks at
// System Time n. RC3's gating mode (REV_FCH_GATING_MODE 1) is not supported.
package reverse

import (
	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/framing"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	frameGroups = int(systime.Frame / systime.PowerGroup)
	// All three configurations are handled 256 chips at a time: a Walsh symbol of
	// RC1 and RC2, or 16 symbols of RC3.
	symbolChips  = despread.SymbolChips
	groupSymbols = int(systime.PowerGroup / symbolChips)
	frameSymbols = frameGroups * groupSymbols

	fullRate = framing.Rates - 1

	// RC3 has a symbol every 16 chips. In a group, the pilot is plain for 72 of
	// them, and carries a power control bit for the rest.
	rc3SymbolChips  = 16
	rc3GroupSymbols = int(systime.PowerGroup / rc3SymbolChips)
	rc3PilotSymbols = 72
)

// rc3GainDB is the power of RC3's traffic over that of its pilot, from eighth to full rate.
var rc3GainDB = [framing.Rates]float64{-5.875, -2.75, -0.25, 3.75}
