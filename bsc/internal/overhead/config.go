package overhead

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/band"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Config is what a cell broadcasts, under the standard's names, and how it treats calls.
type Config struct {
	BandClass       band.Class
	Channel         uint16
	SID, NID        uint16
	PilotPN, BaseID uint16
	MCC             ident.MCC
	IMSI1112        ident.IMSI1112
	PRev            uint8
	PagingRate      forward.PagingRate
	LTMOff          int8

	PrefMSIDType      message.PrefMSIDType
	ExtPrefMSIDType   message.ExtPrefMSIDType
	UseTMSI           bool
	MaxSlotCycleIndex uint8
	RegPrd            uint8

	NomPwr, InitPwr    int8
	PwrStep, NumStep   uint8
	PamSz, MaxCapSz    uint8
	ProbePNRan, AccTmo uint8

	// Authenticate has handsets sign a RAND, which changes every RANDPeriod (0 for
	// 10 minutes, else at least a minute) and is drawn from Random (nil for crypto/rand).
	Authenticate bool
	RANDPeriod   time.Duration
	Random       io.Reader

	// MaxCalls limits the traffic channels in use at once. 0 allows all 61.
	MaxCalls int
	// TargetFER is the frame error rate at which power control aims. 0 means 0.01.
	TargetFER float64
	// MECAM gives a handset whose pESN is in another call a long code mask from
	// its IMSI. It is experimental: that message's layout is unconfirmed.
	MECAM bool
}

// Validate checks the settings that no message's field bounds, for a cell with so many traffic codes.
func Validate(c Config, codes int) error {
	switch {
	case c.RANDPeriod != 0 && c.RANDPeriod < time.Minute:
		return fmt.Errorf("a RAND period of %v is not valid (valid: a minute or more)", c.RANDPeriod)
	case c.MaxCalls < 0 || c.MaxCalls > codes:
		return fmt.Errorf("a limit of %d calls is not valid (valid: up to %d)", c.MaxCalls, codes)
	case !(c.TargetFER >= 0 && c.TargetFER <= 0.5):
		return fmt.Errorf("a target frame error rate of %v is not valid (valid: up to 0.5)", c.TargetFER)
	}
	return nil
}

// RegistrationPeriod returns the period that RegPrd stands for, or 0 for none.
func (c Config) RegistrationPeriod() time.Duration {
	if c.RegPrd == 0 {
		return 0
	}
	return (systime.Chips(math.Exp2(float64(c.RegPrd)/4)) * systime.Slot).Duration()
}

// AccessPatience returns the longest that a handset listens for an
// acknowledgement after its probe: the rest of the slot, then its timeout.
func (c Config) AccessPatience() systime.Chips {
	return systime.Chips(2+c.MaxCapSz)*systime.Frame + systime.Chips(2+c.AccTmo)*systime.Slot
}
