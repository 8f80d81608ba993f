package bts

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	// From this part of the converter's full scale on, every handset is told to lower its power.
	nearClipping = 0.7

	// RC3's fast forward power control. The step is small because the loop is
	// as late as the radio, and the range is against the controller's gain.
	fastStepDB                   = 0.125
	minFastGainDB, maxFastGainDB = -12, 3
)

// calls is the radio loop's side of the traffic channels.
type calls struct {
	modulator *forward.Modulator
	receiver  *reverse.Receiver
	opened    chan *call
	up        []*call

	load      float64 // of the calls that are heard, were each at an Eb/Nt of 0 dB
	ceilingDB float64 // of their set points
	clipping  bool

	late, dropped atomic.Int64
}

// prepare runs before each block.
func (t *calls) prepare() {
	// Whatever was closed before these were opened is gone before they come in.
	opened := len(t.opened)
	t.up = slices.DeleteFunc(t.up, t.release)
	for range opened {
		// Station.Open has seen to it that the code is free.
		if c := <-t.opened; !c.closed.Load() && t.modulator.Open(c.forward) == nil && t.receiver.Open(c.reverse) == nil {
			t.up = append(t.up, c)
		}
	}
	t.load = 0
	for _, c := range t.up {
		c.forward.SetGainDB(math.Float64frombits(c.gainDB.Load()) + c.fastGainDB)
		if c.heard() {
			t.load += c.outer.load()
		}
	}
	t.ceilingDB = max(setPointFor(maxLoad, t.load), minSetPointDB)
	t.clipping = t.receiver.Peak() >= nearClipping
}

func (t *calls) release(c *call) bool {
	closed := c.closed.Load()
	if closed {
		t.modulator.Close(c.forward)
		t.receiver.Close(c.reverse)
	}
	return closed
}

// call is the radio loop's end of a channel element.
type call struct {
	*element
	traffic    *calls
	rc         traffic.RC
	forward    *forward.Traffic
	reverse    *reverse.Channel
	firstFrame systime.Chips // that the link is asked for

	gating     gating
	inner      innerLoop
	outer      outerLoop
	fastGainDB float64
}

func (c *call) heard() bool { return c.acquired.Load() && !c.outer.lost() }

func (c *call) setPointDB() float64 { return min(c.outer.setPointDB, c.traffic.ceilingDB) }

// TrafficFrame implements forward.TrafficSource. A frame that is late goes out as null traffic.
func (c *call) TrafficFrame(start systime.Chips) traffic.Frame {
	frame := c.frames.take(start)
	if frame == nil && start >= c.firstFrame {
		c.traffic.late.Add(1)
	}
	if frame == nil || frame.Rate == traffic.Erased {
		return c.rc.NullFrame()
	}
	return *frame
}

// PowerControl implements forward.TrafficSource.
func (c *call) PowerControl(group systime.Chips) forward.PowerCommand {
	bit := command{group: group, lowest: c.gating.lowestRate(group - answerDelay)}
	switch {
	case c.traffic.clipping:
		bit.step = forward.Lower
	case c.heard() && c.inner.last != 0:
		bit.step = c.inner.steer(bit.lowest, c.setPointDB())
	default:
		bit.step = c.inner.blind(bit.lowest)
	}
	c.inner.record(bit)
	return bit.step
}

// Acquired implements reverse.Sink.
func (c *call) Acquired(reverse.Acquisition) {
	c.outer.setPointDB = max(leastStartDB, min(setPointFor(startLoad, c.traffic.load+c.outer.load()), startSetPointDB))
	c.acquired.Store(true)
}

// Group implements reverse.Sink.
func (c *call) Group(group reverse.Group) {
	c.inner.measure(group)
	// A preamble carries no bits, so they count from the first good frame.
	if c.outer.rate != traffic.Erased && c.heard() {
		c.fastGainDB = max(minFastGainDB, min(c.fastGainDB+fastStepDB*float64(group.ForwardPower), maxFastGainDB))
	}
}

// Frame implements reverse.Sink.
func (c *call) Frame(r reverse.Report) {
	c.outer.frame(&r, c.traffic.ceilingDB)
	if c.outer.lost() {
		c.inner.last = 0
		c.fastGainDB = max(c.fastGainDB, 0) // a handset falls silent when it cannot hear the cell
	}
	quality := abis.Quality{EbN0DB: toDB(max(float64(r.EbNt), leastEbNt)), SetPointDB: c.setPointDB(), Fingers: r.Fingers}
	select {
	case c.reports <- report{r.Start, r.Frame, quality}:
	default:
		c.traffic.dropped.Add(1)
	}
}
