package reverse

import (
	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/framing"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/internal/search"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Work that a channel can do without is counted, never timed, so that overload
// costs sensitivity and not real time, and does so alike on every machine.
const (
	// frameSearches is how many searches for a handset fit in a frame.
	frameSearches = 6
	searchCost    = frameSymbols / frameSearches
	// Further passes over failed frames are paid for in units of about a microsecond.
	// Each block of samples earns blockWork, less one for every workFingers fingers
	// in use, down to leastWork. A frame's worth can be saved.
	blockWork   = 32
	workFingers = 6
	leastWork   = 8
	maxWork     = frameSymbols * blockWork
)

// bank runs the open channels, and holds what they take turns to use.
type bank struct {
	channels [MaxChannels]*Channel
	front    *frontend.FrontEnd
	// epoch counts the jumps in time.
	epoch int

	searchCredit int
	tickets      int64
	searcher     *search.Searcher
	energies     [profileCells]float32
	blocks       [groupSymbols]despread.Block

	walsh    *walshDecoder
	detector *framing.Detector
	soft     [framing.MaxSymbols]float32
}

func newBank() *bank {
	return &bank{
		searchCredit: frameSymbols,
		searcher:     search.New(-profileChips/2, profileChips/2-2, searchHz),
		walsh:        newWalshDecoder(),
		detector:     framing.NewDetector(framing.Reverse[traffic.RC3]),
	}
}

// HistoryChips covers a frame at the far end of the widest window.
func (*bank) HistoryChips() int {
	return int(systime.Frame) + 2*(MaxWindowChips+2*profileChips) + 2*frontend.BlockChips
}

func (b *bank) SpanChips() int { return b.searcher.SpanChips() }

func (b *bank) Restart() { b.epoch++ }

func (b *bank) Advance(front *frontend.FrontEnd) {
	b.front = front
	b.searchCredit = min(b.searchCredit+1, frameSymbols)
	fingers := 0
	for i := range b.channels {
		if c := b.channels[i]; c != nil {
			fingers += len(c.rake.fingers)
			if c.epoch != b.epoch || front.End() >= c.due {
				c.advance(b)
			}
		}
	}
	b.walsh.credit = min(b.walsh.credit+max(blockWork-fingers/workFingers, leastWork), maxWork)
}

// maySearch serves the channels that seek their handsets in the order that they asked.
func (b *bank) maySearch(c *Channel) bool {
	if c.ticket == 0 {
		b.tickets++
		c.ticket = b.tickets
	}
	ahead := 0
	for _, other := range &b.channels {
		if other != nil && other.ticket != 0 && other.ticket < c.ticket {
			ahead++
		}
	}
	if b.searchCredit < searchCost || ahead >= frameSearches {
		return false
	}
	c.ticket, b.searchCredit = 0, b.searchCredit-searchCost
	return true
}
