package virtual

import (
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	// RC1 and RC2 start at the power of the last probe, and RC3's pilot this far from it.
	rc3PilotDB = -8.5
	// The transmitter's clock follows the receiver's by a sample, a quarter of a chip, in this time.
	slewPeriod = 10 * systime.Frame
)

// call is a terminal's modem while it is on a traffic channel.
type call struct {
	terminal   *terminal
	channel    traffic.Channel
	openLoopDB float64 // above a first probe
	closedLoop closedLoop
	forward    forwardLoop

	modulator *reverse.Modulator // nil until the first block is sent
	next      int64              // System Time, in samples, of its next sample
	clock     int64              // as the terminal's, but slewed
}

func newCall(t *terminal, tuning handset.Tuning) *call {
	c := &call{terminal: t, channel: tuning.Channel, openLoopDB: tuning.GainDB, forward: forwardLoop{setPointDB: initialSetPointDB}}
	if c.openLoopDB = min(c.openLoopDB, t.path.headroomDB()); c.channel.RC == traffic.RC3 {
		c.openLoopDB += rc3PilotDB
	}
	return c
}

// TrafficFrame implements forward.TrafficSink.
func (c *call) TrafficFrame(start systime.Chips, frame traffic.Frame) {
	c.forward.frame(frame.Rate)
	c.terminal.phone.ForwardFrame(start, frame)
}

// PowerControl implements forward.TrafficSink.
func (c *call) PowerControl(group forward.Group) {
	c.closedLoop.heard = append(c.closedLoop.heard, group)
	c.forward.measure(group.EbNt)
}

func (c *call) reverseFrame(start systime.Chips) (traffic.Frame, reverse.Sending) {
	if c.terminal.call != c {
		return traffic.Frame{}, reverse.Silent // it left earlier in this block
	}
	frame, sending := c.terminal.phone.ReverseFrame(start)
	return frame, [...]reverse.Sending{handset.Silent: reverse.Silent, handset.Preamble: reverse.Preamble, handset.Frames: reverse.Frames}[sending]
}

// send stores in dst, which comes silent, the samples from timestamp now on.
func (c *call) send(dst []complex64, now int64) {
	if c.modulator == nil {
		first := c.terminal.heardTime(now).Ceil(systime.PowerGroup) + systime.PowerGroup
		// The receiver has checked the channel.
		c.modulator, _ = reverse.NewModulator(reverse.ModulatorConfig{Channel: c.channel, Source: c.reverseFrame}, first)
		c.next, c.clock = first.Samples(), c.terminal.clock
	}
	for end := now + int64(len(dst)); c.next-c.clock < end; {
		at := c.next - c.clock - now
		group := systime.Chips(c.next / systime.SamplesPerChip).Floor(systime.PowerGroup)
		n := min((group+systime.PowerGroup).Samples()-c.next, int64(len(dst))-at)
		c.setPower(group)
		c.modulator.Modulate(dst[at:][:n])
		if c.next += n; c.next%slewPeriod.Samples() == 0 {
			c.slew()
		}
	}
}

// setPower obeys the bits that the receiver had heard before the group began.
func (c *call) setPower(group systime.Chips) {
	path := &c.terminal.path
	c.closedLoop.obey(group, c.modulator.Sent, path.headroomDB()-c.openLoopDB)
	c.modulator.SetGainDB(path.levelDB(c.openLoopDB + c.closedLoop.gainDB))
	c.modulator.SetForwardPowerBit(c.forward.enough)
}

// slew drops a sample or waits for one. The receiver's clock flickers by one, which is let pass.
func (c *call) slew() {
	switch behind := c.terminal.clock - c.clock; {
	case behind > 1:
		c.modulator.Modulate(make([]complex64, 1))
		c.next++
		c.clock++
	case behind < -1:
		c.clock--
	}
}
