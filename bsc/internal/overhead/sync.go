package overhead

import (
	"fmt"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// syncCapsule is the Sync Channel Message now on the air.
type syncCapsule struct {
	start  systime.Chips
	lead   systime.Chips // from start to the instant that the message describes
	frames []uint32
}

func (t *Train) prepareSync() error {
	octets, err := t.encodeSync(0)
	if err != nil {
		return fmt.Errorf("sync channel: %w", err)
	}
	t.sync = syncCapsule{lead: capsule.SyncLead(len(octets), int(t.config.PilotPN)), frames: capsule.SyncFrames(octets)}
	return nil
}

// SyncFrame returns the sync frame that starts at the given time. Capsules run
// back to back from the start of System Time, so a gap loses no place.
func (t *Train) SyncFrame(start systime.Chips) uint32 {
	offset := systime.Chips(t.config.PilotPN) * systime.WalshSymbol
	first := (start - offset).Floor(systime.Chips(len(t.sync.frames))*systime.PNPeriod) + offset
	if first != t.sync.start {
		t.sync.start, t.sync.frames = first, capsule.SyncFrames(mustEncode(t.encodeSync(first+t.sync.lead)))
	}
	return t.sync.frames[(start-first)/systime.PNPeriod]
}

func (t *Train) encodeSync(validAt systime.Chips) ([]byte, error) {
	c := t.config
	m := &message.Sync{
		PRev: c.PRev, MinPRev: 1, SID: c.SID, NID: c.NID, PilotPN: c.PilotPN,
		LCState: uint64(longcode.StateAt(validAt)), SysTime: uint64(validAt / systime.Slot),
		LPSec: systime.LeapSeconds, LTMOff: c.LTMOff, CDMAFreq: c.Channel, ExtCDMAFreq: c.Channel,
	}
	if c.PagingRate == forward.Paging4800 {
		m.PRAT = message.PRAT4800
	}
	return lac.EncodeSync(lac.SyncPDU{Message: m}, t.cell)
}
