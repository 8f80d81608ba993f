package capacity

import (
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// A Sync Channel Message fills three superframes.
const syncOctets, syncPeriod = 28, 3 * systime.Slot

// beacon is the common channels: a sync message, and noise for paging.
type beacon struct {
	start  systime.Chips
	frames []uint32
	random rand.PCG
	err    error
}

func (b *beacon) SyncFrame(start systime.Chips) uint32 {
	into := (start - pilotPN*systime.WalshSymbol).Mod(syncPeriod)
	if start-into != b.start {
		described := start - into + capsule.SyncLead(syncOctets, pilotPN)
		octets, err := lac.EncodeSync(lac.SyncPDU{Message: &message.Sync{
			PRev: 6, MinPRev: 1, PilotPN: pilotPN, LCState: uint64(longcode.StateAt(described)), SysTime: uint64(described / systime.Slot),
		}}, lac.Cell{PRev: 6})
		if err != nil {
			b.err = err
			return 0
		}
		b.start, b.frames = start-into, capsule.SyncFrames(octets)
	}
	return b.frames[into/systime.PNPeriod]
}

func (b *beacon) PagingFrame(_ systime.Chips, bits []byte) {
	for i := range bits {
		bits[i] = byte(b.random.Uint64() & 1)
	}
}
