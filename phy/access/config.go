// Package access is the access channel of C.S0002: the probes that a handset
// sends, and the base station's receiver of them.
//
// Samples are I - jQ at [systime.SampleRate], and chip n of the I arm peaks at
// System Time n. Messages are octets from MSG_LENGTH to the CRC.
package access

import (
	"fmt"

	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Config describes one access channel, as the cell's overhead messages do.
type Config struct {
	PilotPN  int // 0 to 511
	BaseID   int // 0 to 65535
	PCN      int // paging channel number, 1 to 7
	ACN      int // access channel number, 0 to 31
	PamSz    int // 0 to 15: the preamble has 1 + PAM_SZ frames
	MaxCapSz int // 0 to 7: a capsule has at most 3 + MAX_CAP_SZ frames
}

// Validate names the first field that is out of range.
func (c Config) Validate() error {
	for _, f := range []struct {
		name             string
		value, low, high int
	}{
		{"PILOT_PN", c.PilotPN, 0, shortpn.MaxPilotPN},
		{"BASE_ID", c.BaseID, 0, 65535},
		{"PCN", c.PCN, 1, 7},
		{"ACN", c.ACN, 0, 31},
		{"PAM_SZ", c.PamSz, 0, 15},
		{"MAX_CAP_SZ", c.MaxCapSz, 0, maxCapsuleFrames - 3},
	} {
		if f.value < f.low || f.value > f.high {
			return fmt.Errorf("%s %d is not valid on an access channel (valid: %d-%d)", f.name, f.value, f.low, f.high)
		}
	}
	return nil
}

// Slot returns the length of an access slot. Slots start at its multiples.
func (c Config) Slot() systime.Chips {
	return c.preamble() + systime.Chips(c.capsuleFrames())*systime.Frame
}

// MaxMessageOctets returns the length of the longest message that fits a slot.
func (c Config) MaxMessageOctets() int { return c.capsuleFrames() * frameOctets }

func (c Config) preamble() systime.Chips { return systime.Chips(1+c.PamSz) * systime.Frame }

func (c Config) capsuleFrames() int { return 3 + c.MaxCapSz }

func (c Config) mask() longcode.Mask { return longcode.AccessMask(c.ACN, c.PCN, c.BaseID, c.PilotPN) }
