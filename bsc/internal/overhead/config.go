package overhead

import (
	"math"
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/band"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Config is what a cell broadcasts, under the standard's names.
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
