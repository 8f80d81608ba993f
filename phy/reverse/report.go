package reverse

import (
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Sink takes what a channel hears. Its methods run on the goroutine that calls
// [Receiver.Process], and may open and close channels.
type Sink interface {
	// Acquired is called once, when the handset's signal is first found.
	Acquired(Acquisition)
	// Group is called for each power control group from then on, by the call
	// of Process that passes 0.3 ms after its arrival on the latest path.
	Group(Group)
	// Frame is called for each frame from then on, erasures too, after its last
	// group. Frames that fall in a gap of over 20 ms in the samples are skipped.
	Frame(Report)
}

// Acquisition says where a handset's strongest path was found.
type Acquisition struct {
	At         systime.Chips
	DelayChips float64
	FreqHz     float64
}

// Group is the measurement of one power control group.
type Group struct {
	Start systime.Chips // as the handset sent it
	// EbNt is the Eb/Nt that a full-rate frame would have at this power, over all
	// fingers, as a ratio and not in dB. RC3's Eb includes the pilot, at the
	// standard's traffic gain. It is right on average, so one value may be
	// negative: average ratios, never decibels.
	EbNt float32
	// Sure says that the handset sends in this group whatever its rate: always in
	// RC3, and twice a frame in RC1 and RC2. Other groups may hold only noise,
	// and their EbNt counts only if the frame's rate proves to be LowestRate or more.
	Sure bool
	// LowestRate is the slowest rate at which the group is sent.
	LowestRate traffic.Rate
	// ForwardPower is RC3's power control bit: +1 asks for more power on the
	// forward channel, and -1 for less. It is 0 in RC1 and RC2, and while the
	// pilot is lost. A preamble reads as +1.
	ForwardPower int8
}

// Report is one frame, and how it was received.
type Report struct {
	Start systime.Chips // as the handset sent it
	Frame traffic.Frame // erased if it could not be decoded
	traffic.Quality
	// Preamble marks an erased frame that was the preamble, and so is no error.
	Preamble bool
	// EbNt is as in [Group], over the groups that the frame was sent in.
	EbNt float32
	// DelayChips and FreqHz are those of the strongest of the Fingers.
	DelayChips float64
	FreqHz     float64
	Fingers    int
}

// news is one call of a sink that waits for the workers to finish.
type news struct {
	kind        newsKind
	acquisition Acquisition
	group       Group
	report      Report
}

type newsKind uint8

const (
	acquisitionNews newsKind = iota
	groupNews
	frameNews

	// turnNews is the most that a turn brings: two groups, and a frame or the acquisition.
	turnNews = 3
)

func (c *Channel) tell() {
	for i := 0; i < len(c.untold) && !c.closed; i++ {
		switch n := &c.untold[i]; n.kind {
		case acquisitionNews:
			c.config.Sink.Acquired(n.acquisition)
		case groupNews:
			c.config.Sink.Group(n.group)
		case frameNews:
			c.config.Sink.Frame(n.report)
		}
	}
	c.untold = c.untold[:0]
}
