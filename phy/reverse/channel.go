package reverse

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/framing"
	"github.com/cdma1x/cdma1x/phy/internal/track"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// The limits of a channel.
const (
	DefaultWindowChips = 30
	MaxWindowChips     = 1024
	MaxFingers         = 4

	maxDelayChips = 1 << 14
)

// ChannelConfig says which handset to receive, and where to look for it.
type ChannelConfig struct {
	traffic.Channel
	// DelayChips and FreqHz are where the handset is expected: those of its access
	// probe, less the probe's PN randomisation, which traffic does not have.
	// FreqHz may be 500 Hz off.
	DelayChips float64
	FreqHz     float64
	// WindowChips is how far off DelayChips may be, either way, up to
	// MaxWindowChips. Each further 60 chips of window add a frame to the search.
	// Zero means DefaultWindowChips.
	WindowChips int
	// Fingers is the most paths that are combined. Zero means MaxFingers.
	Fingers int
	Sink    Sink
}

func (c ChannelConfig) validate() error {
	switch {
	case !(math.Abs(c.DelayChips) <= maxDelayChips):
		return fmt.Errorf("a delay of %g chips is not valid (valid: within ±%d)", c.DelayChips, maxDelayChips)
	case !(math.Abs(c.FreqHz) <= track.LimitHz):
		return fmt.Errorf("a frequency offset of %g Hz is not valid (valid: within ±%d)", c.FreqHz, track.LimitHz)
	case c.WindowChips < 0 || c.WindowChips > MaxWindowChips:
		return fmt.Errorf("a search window of ±%d chips is not valid (valid: 1-%d)", c.WindowChips, MaxWindowChips)
	case c.Fingers < 0 || c.Fingers > MaxFingers:
		return fmt.Errorf("%d fingers are not valid (valid: 1-%d)", c.Fingers, MaxFingers)
	case c.Sink == nil:
		return errors.New("a reverse traffic channel needs a Sink")
	}
	return c.Validate()
}

// Channel is the receiver of one handset. It works once [Receiver.Open] has it.
type Channel struct {
	config         ChannelConfig
	rc3            bool
	opened, closed bool

	epoch  int
	due    int64 // the sample time by which the next group is in
	ticket int64 // its place in the queue for a search, or 0
	tile   int   // which part of the window is searched next
	grant  grant
	untold []news

	start    systime.Chips // of the frame
	group    int           // the next to receive
	sequence despread.Sequence
	codes    [frameSymbols]despread.Code
	gating   [framing.Rates]groupSet
	// powers holds each group's signal in one symbol, over the noise in one. In RC1
	// and RC2, excesses holds how far its strongest codes stand above those of noise.
	powers, excesses [frameGroups]float32
	shortfall        float32 // see receiveWalsh

	rake       rake
	goodFrames int
}

// NewChannel does all of a channel's allocation, so call it off the radio loop.
func NewChannel(config ChannelConfig) (*Channel, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	config.WindowChips = cmp.Or(config.WindowChips, DefaultWindowChips)
	c := &Channel{config: config, rc3: config.RC == traffic.RC3, untold: make([]news, 0, turnNews)}
	c.rake.init(cmp.Or(config.Fingers, MaxFingers), c.rc3)
	c.rake.centreChips = int(math.Round(config.DelayChips))
	return c, nil
}

func (c *Channel) acquired() bool { return len(c.rake.fingers) > 0 }

// seeking reports whether the channel wants a search at the end of its frame.
func (c *Channel) seeking() bool { return !c.acquired() || !c.rc3 && c.rake.silent >= lostFrames }

// advance does whatever the samples now in the front end allow.
func (c *Channel) advance(t *tools) {
	for t.front.End() >= c.schedule() {
		if !c.acquired() {
			c.acquire(t)
			c.begin(c.start + systime.Frame)
			continue
		}
		c.untold = append(c.untold, news{kind: groupNews, group: c.receive(t, c.group)})
		if c.group++; c.group == frameGroups {
			c.untold = append(c.untold, news{kind: frameNews, report: c.conclude(t)})
			c.begin(c.start + systime.Frame)
		}
	}
}

// resume turns to the first frame that the samples from now on will hold.
func (c *Channel) resume(now systime.Chips) {
	start := c.config.FrameStart(now - systime.Chips(c.rake.centreChips))
	if c.acquired() {
		start += systime.Frame
		c.rake.skip(int((start - c.start) / systime.Frame))
	}
	c.sequence = despread.NewSequence(c.config.Mask, start, c.rc3)
	c.begin(start)
	c.schedule()
}

func (c *Channel) begin(start systime.Chips) {
	c.start, c.group = start, 0
	c.sequence.Fill(c.codes[:])
	c.gating = gatingOf(c.config.Channel, start)
}

func (c *Channel) schedule() int64 {
	if c.due = c.frameDue(); c.acquired() {
		c.due -= (systime.Frame - systime.Chips(c.group+1)*systime.PowerGroup).Samples()
	}
	return c.due
}

// frameDue returns the sample time by which the whole frame is in.
func (c *Channel) frameDue() int64 {
	end := c.start + systime.Frame + systime.Chips(c.rake.centreChips+reachChips)
	if !c.acquired() {
		end += systime.Chips(c.config.WindowChips + profileChips)
	}
	return end.Samples()
}

func (c *Channel) groupStart(group int) systime.Chips {
	return c.start + systime.Chips(group)*systime.PowerGroup
}

// receive despreads a group on every finger, and measures it.
func (c *Channel) receive(t *tools, group int) Group {
	g := Group{Start: c.groupStart(group), Sure: c.gating[0].has(group), LowestRate: lowestRate(&c.gating, group)}
	if c.rc3 {
		c.powers[group], g.ForwardPower = c.receivePilot(t, group)
	} else {
		c.powers[group], c.shortfall = c.receiveWalsh(t, group)
	}
	g.EbNt = c.ebNt(c.powers[group] + c.shortfall)
	return g
}

// ebNt converts the power in one symbol, which lasts two bits of rate set 1 or
// three of rate set 2.
func (c *Channel) ebNt(power float32) float32 {
	switch c.config.RC {
	case traffic.RC2:
		return power / 3
	case traffic.RC3:
		return power / 2 * rc3TotalOverPilot
	}
	return power / 2
}

// reading is what a frame was taken to hold.
type reading struct {
	framing.Verdict
	good, preamble bool
	known          known
}

// conclude decodes the frame, and lets the fingers learn from it.
func (c *Channel) conclude(t *tools) Report {
	var r reading
	if c.rc3 {
		r = c.readPilot(t)
	} else {
		r = t.walsh.read(c)
	}
	report := Report{
		Start:      c.start,
		Preamble:   r.preamble,
		EbNt:       c.ebNt(c.gating[0].mean(&c.powers) + c.shortfall),
		DelayChips: c.rake.fingers[0].delayChips(),
		FreqHz:     c.rake.carrier.FreqHz(),
		Fingers:    len(c.rake.fingers),
	}
	if r.known.groups != 0 {
		report.EbNt = c.ebNt(r.known.groups.mean(&c.powers) + c.shortfall)
	}
	if r.good {
		c.goodFrames = min(c.goodFrames+1, settledFrames)
		report.Frame = traffic.Frame{Rate: traffic.Eighth + traffic.Rate(r.Rate), Bits: r.Payload.Info, ErasureIndicator: r.Payload.Lead}
		report.SymbolErrors = r.SymbolErrors
	}
	c.learn(t, &r.known)
	c.findPaths(t, &r.known, r.good)
	c.rake.advance(r.known.groups != 0)
	return report
}

// settledFrames is how many good frames show that the preamble is over.
const settledFrames = 2

func (c *Channel) settled() bool { return c.goodFrames >= settledFrames }
