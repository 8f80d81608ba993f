package bts

import (
	"cmp"
	"sync/atomic"

	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const maxPagingFrameBits = 192

// frameQueue carries one channel's frames from the signalling loop to the radio loop.
type frameQueue[Frame any] struct {
	frames         chan timed[Frame]
	length, offset systime.Chips
	next           systime.Chips // the signalling loop's: the next frame to make
	head           timed[Frame]  // the radio loop's: the last frame taken
}

type timed[Frame any] struct {
	start systime.Chips
	frame Frame
}

func newFrameQueue[Frame any](length, offset, ahead systime.Chips) frameQueue[Frame] {
	return frameQueue[Frame]{frames: make(chan timed[Frame], ahead/length+8), length: length, offset: offset}
}

// fill makes the frames that start before until, but none that is over by now.
func (q *frameQueue[Frame]) fill(now, until systime.Chips, frameAt func(systime.Chips) Frame) {
	q.next = max(q.next, (now-q.offset).Floor(q.length)+q.offset)
	for ; q.next < until && len(q.frames) < cap(q.frames); q.next += q.length {
		q.frames <- timed[Frame]{q.next, frameAt(q.next)}
	}
}

// take returns the frame that starts at start, or nil if it is not there.
func (q *frameQueue[Frame]) take(start systime.Chips) *Frame {
	for q.head.start < start && len(q.frames) > 0 {
		q.head = <-q.frames
	}
	if q.head.start != start {
		return nil
	}
	return &q.head.frame
}

// frameQueues is the modulator's source. A frame that is late goes out as padding.
type frameQueues struct {
	sync       frameQueue[uint32]
	paging     frameQueue[[maxPagingFrameBits]byte]
	pagingBits int
	made       [maxPagingFrameBits]byte // a local one would escape through the source
	late       atomic.Int64
}

func newFrameQueues(config Config) *frameQueues {
	ahead := config.ahead()
	return &frameQueues{
		sync:       newFrameQueue[uint32](systime.PNPeriod, systime.Chips(config.Forward.PilotPN)*systime.WalshSymbol, ahead),
		paging:     newFrameQueue[[maxPagingFrameBits]byte](systime.Frame, 0, ahead),
		pagingBits: cmp.Or(config.Forward.PagingRate, forward.Paging9600).FrameBits(),
	}
}

func (f *frameQueues) feed(source forward.Source, now, until systime.Chips) {
	f.sync.fill(now, until, source.SyncFrame)
	f.paging.fill(now, until, func(start systime.Chips) [maxPagingFrameBits]byte {
		clear(f.made[:])
		source.PagingFrame(start, f.made[:f.pagingBits])
		return f.made
	})
}

func (f *frameQueues) SyncFrame(start systime.Chips) uint32 {
	if frame := f.sync.take(start); frame != nil {
		return *frame
	}
	f.late.Add(1)
	return 0
}

func (f *frameQueues) PagingFrame(start systime.Chips, bits []byte) {
	if frame := f.paging.take(start); frame != nil {
		copy(bits, frame[:])
		return
	}
	f.late.Add(1)
}
