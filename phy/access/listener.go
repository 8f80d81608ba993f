package access

import (
	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/internal/search"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// searchFrames is how much of the end of a preamble is searched. Two frames
	// find paths 10 dB too weak to decode, so more would only cost time.
	searchFrames = 2
	// guardChips is searched on either side of the window, so that a sidelobe of
	// a probe outside it is not taken for a probe inside.
	guardChips = 12
)

// listener is a receiver without its front end, which it only reads and so can
// share. It searches each preamble and hands the peaks to the slot.
type listener struct {
	config   ReceiverConfig
	searcher *search.Searcher
	slot     *slot
	peaks    [maxFingers]search.Peak

	slotStart systime.Chips   // of the preamble being searched
	codes     []despread.Code // of its searched symbols
	searched  int
}

func newListener(config ReceiverConfig) *listener {
	return &listener{
		config:   config,
		searcher: search.New(-EarlyChips-guardChips, config.WindowChips+guardChips, config.MaxFreqHz),
		slot:     newSlot(config),
		codes:    make([]despread.Code, min(1+config.PamSz, searchFrames)*frameSymbols),
	}
}

// historyChips returns how far behind the end of the front end the listener reads.
func (l *listener) historyChips() int {
	symbols := (l.config.capsuleFrames() + 1) * frameSymbols // a capsule is read again for a probe that it hid
	return (symbols+2)*symbolChips + int(l.searcher.Reach()/systime.SamplesPerChip) + EarlyChips + guardChips
}

// restart drops the slot in progress and turns to the first preamble that has
// not ended by the given sample time.
func (l *listener) restart(now int64) {
	l.slot.open = false
	l.await((systime.Chips(now/systime.SamplesPerChip) - l.config.preamble()).Ceil(l.config.Slot()))
}

func (l *listener) await(slotStart systime.Chips) {
	l.slotStart, l.searched = slotStart, 0
	l.searcher.Reset()
	despread.Codes(l.codes, l.config.mask(), l.symbolStart())
}

func (l *listener) symbolStart() systime.Chips {
	return l.slotStart + l.config.preamble() - systime.Chips((len(l.codes)-l.searched)*symbolChips)
}

// advance must be called each time the front end has grown by a block.
func (l *listener) advance(front *frontend.FrontEnd, found func(*Capsule)) {
	l.slot.advance(front, found)
	for front.End() >= l.symbolStart().Samples()+l.searcher.Reach() {
		l.searcher.Add(front, &l.codes[l.searched], l.symbolStart())
		if l.searched++; l.searched == len(l.codes) {
			l.slot.begin(l.slotStart, l.searcher.Peaks(l.peaks[:0]), front, l.codes)
			l.await(l.slotStart + l.config.Slot())
		}
	}
}
