package bts

import (
	"cmp"
	"errors"
	"fmt"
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
	// The signalling loop may stall for a second before reverse frames are dropped.
	maxQueuedReports = 50
	maxTargetFER     = 0.5
)

var (
	_ abis.Station = (*Station)(nil)

	errRadioBehind = errors.New("the radio loop has not taken the channels opened before this one")
)

// element is the signalling loop's end of a channel element, and all that the two loops share of it.
type element struct {
	link  abis.Link
	walsh int
	told  bool // of the acquisition

	frames   frameQueue[traffic.Frame]
	reports  chan report
	acquired atomic.Bool
	closed   atomic.Bool
	gainDB   atomic.Uint64 // as a float64
}

type report struct {
	start   systime.Chips
	frame   traffic.Frame
	quality abis.Quality
}

// Open implements abis.Station. It builds the whole channel, so that the radio
// loop has only to take it. Feed and Capsules make the link's calls.
func (s *Station) Open(assignment abis.Assignment, link abis.Link) (abis.Element, error) {
	s.forgetClosed()
	if code := assignment.Walsh; code == cmp.Or(s.config.Forward.PCN, 1) ||
		slices.ContainsFunc(s.elements, func(e *element) bool { return e.walsh == code }) {
		return nil, fmt.Errorf("code channel %d is in use", code)
	}
	if fer := assignment.TargetFER; !(fer >= 0 && fer <= maxTargetFER) {
		return nil, fmt.Errorf("a target frame error rate of %v is not valid (valid: up to %v, or 0 for %v)", fer, maxTargetFER, defaultTargetFER)
	}
	e := &element{
		link: link, walsh: assignment.Walsh, reports: make(chan report, maxQueuedReports),
		frames: newFrameQueue[traffic.Frame](systime.Frame, systime.Chips(assignment.FrameOffset)*systime.PowerGroup, s.config.ahead()),
	}
	// The link is not asked for a frame whose samples may have left already.
	e.frames.next = assignment.FrameStart(s.Now()+s.config.latency()) + systime.Frame
	c := &call{
		element: e, traffic: &s.traffic, rc: assignment.RC, firstFrame: e.frames.next,
		gating: gating{channel: assignment.Channel},
		inner:  newInnerLoop(assignment.Channel, s.config.latency()+systime.Chips(s.config.Access.WindowChips)),
		outer:  outerLoop{rc: assignment.RC, targetFER: cmp.Or(assignment.TargetFER, defaultTargetFER)},
	}
	var err error
	if c.forward, err = forward.NewTraffic(forward.TrafficConfig{Channel: assignment.Channel, SubchannelGainDB: assignment.SubchannelGainDB}, c); err != nil {
		return nil, err
	}
	c.reverse, err = reverse.NewChannel(reverse.ChannelConfig{Channel: assignment.Channel, DelayChips: assignment.DelayChips, FreqHz: assignment.FreqHz, Sink: c})
	if err != nil {
		return nil, err
	}
	select {
	case s.traffic.opened <- c:
	default:
		return nil, errRadioBehind
	}
	s.elements = append(s.elements, e)
	return e, nil
}

// forgetClosed leaves the old slice as it was: a link may open a channel while it is being walked.
func (s *Station) forgetClosed() {
	if closed := func(e *element) bool { return e.closed.Load() }; slices.ContainsFunc(s.elements, closed) {
		s.elements = slices.DeleteFunc(slices.Clone(s.elements), closed)
	}
}

// SetForwardGainDB implements abis.Element.
func (e *element) SetForwardGainDB(gainDB float64) { e.gainDB.Store(math.Float64bits(gainDB)) }

// Close implements abis.Element. The radio loop sees it before its next block.
func (e *element) Close() { e.closed.Store(true) }

func (e *element) feed(now, until systime.Chips) {
	e.frames.fill(now, until, func(start systime.Chips) traffic.Frame {
		if e.closed.Load() {
			return traffic.Frame{}
		}
		return e.link.ForwardFrame(start)
	})
}

func (e *element) deliver() {
	queued := len(e.reports) // read first, so that no frame overtakes the acquisition
	if !e.told && e.acquired.Load() && !e.closed.Load() {
		e.told = true
		e.link.Acquired()
	}
	for ; queued > 0 && !e.closed.Load(); queued-- {
		r := <-e.reports
		e.link.ReverseFrame(r.start, r.frame, r.quality)
	}
}
