package reverse

import (
	"slices"

	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/systime"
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

// grant is what a channel may spend on the frame that it ends in this turn.
type grant struct {
	search bool
	// So many channels share the credit equally.
	credit, sharers int
	spent           int
}

// afford takes the cost of some work from the channel's share, if that leaves its share of the reserve.
func (g *grant) afford(cost, reserve int) bool {
	if g.credit-(g.spent+cost)*g.sharers < reserve {
		return false
	}
	g.spent += cost
	return true
}

// bank runs the open channels in turns of one power control group. Each is given
// its share of the work as a turn starts, and from then on none depends on
// another, so they can run in any order and on any core.
type bank struct {
	channels [MaxChannels]*Channel
	crew     *crew
	front    *frontend.FrontEnd
	// epoch counts the jumps in time.
	epoch   int
	turnEnd int64 // a sample time
	inTurn  bool
	due     []*Channel

	credit, searchCredit int
	tickets              int64
}

func newBank(workers int) *bank {
	return &bank{crew: newCrew(workers), due: make([]*Channel, 0, MaxChannels), searchCredit: frameSymbols}
}

// HistoryChips covers a frame at the far end of the widest window, at the end of a turn.
func (*bank) HistoryChips() int {
	return int(systime.Frame+systime.PowerGroup) + 2*(MaxWindowChips+2*profileChips) + 2*frontend.BlockChips
}

func (b *bank) SpanChips() int { return b.crew.tools[0].searcher.SpanChips() }

func (b *bank) Restart() { b.epoch, b.inTurn = b.epoch+1, false }

func (b *bank) Advance(front *frontend.FrontEnd) {
	if b.front = front; !b.inTurn || front.End() >= b.turnEnd {
		b.catchUp()
		b.beginTurn(systime.Chips(front.End() / systime.SamplesPerChip))
	}
}

// catchUp does all that the samples so far allow, and then tells the sinks.
func (b *bank) catchUp() {
	if !b.inTurn {
		return
	}
	for _, c := range &b.channels {
		if c != nil && c.epoch == b.epoch && b.front.End() >= c.due {
			b.due = append(b.due, c)
		}
	}
	b.crew.advance(b.due, b.front)
	for _, c := range b.due {
		b.credit -= c.grant.spent
		c.grant.spent = 0
		c.tell()
	}
	b.due = slices.Delete(b.due, 0, len(b.due))
}

func (b *bank) beginTurn(now systime.Chips) {
	b.turnEnd, b.inTurn = (now + 1).Ceil(systime.PowerGroup).Samples(), true
	fingers, sharers := 0, 0
	for _, c := range &b.channels {
		if c == nil {
			continue
		}
		if c.epoch != b.epoch {
			c.epoch = b.epoch
			c.resume(now)
		}
		fingers += len(c.rake.fingers)
		if c.acquired() && !c.rc3 && c.frameDue() <= b.turnEnd {
			sharers++
		}
	}
	b.searchCredit = min(b.searchCredit+groupSymbols, frameSymbols)
	b.credit = min(b.credit+groupSymbols*max(blockWork-fingers/workFingers, leastWork), maxWork)
	for _, c := range &b.channels {
		if c != nil && c.frameDue() <= b.turnEnd {
			c.grant = grant{search: c.seeking() && b.maySearch(c), credit: b.credit, sharers: sharers}
		}
	}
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
