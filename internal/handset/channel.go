package handset

import (
	"math"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/fch"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	acquisitionWait    = time.Second            // T50m
	oldAcquisitionWait = 200 * time.Millisecond // T50m of IS-95-A
	preambleWait       = 2 * time.Second        // T51m
	fadeWait           = 5 * time.Second        // T5m

	goodFramesToSend = 2  // N3m and N5m
	badFramesToMute  = 12 // N2m
	loopbackDelay    = 2  // frames
)

// channel is the handset's end of a traffic channel.
type channel struct {
	request // what it is for
	rc      traffic.RC
	link    *fch.Endpoint
	timers  []*task.Timer
	step    *task.Timer // of the step of set-up in hand
	fade    *task.Timer

	sending          Sending
	muted            bool
	goodRun, badRun  int
	connected        a1.ServiceOption // 0 until there is one
	ringing, closing bool

	looped   []mux.Packet
	erasures []bool // RC2: forward frames still to be reported
	report   powerReport
}

// ForwardFrame takes each frame that is heard while tuned, erasures too.
func (p *Phone) ForwardFrame(start systime.Chips, frame traffic.Frame) {
	c := p.channel
	if c == nil {
		return
	}
	heard := c.link.Receive(start, frame)
	p.followQuality(c, heard.Good)
	if c.rc == traffic.RC2 && c.sending == Frames {
		c.erasures = append(c.erasures, !heard.Good)
	}
	p.hear(c, heard)
	if s := heard.Signal; s != nil && !s.Repeat && c.sending != Silent {
		p.obeyOnChannel(c, s.Message)
	}
}

func (p *Phone) followQuality(c *channel, good bool) {
	if good {
		c.goodRun, c.badRun = c.goodRun+1, 0
	} else {
		c.goodRun, c.badRun = 0, c.badRun+1
	}
	c.muted = c.badRun >= badFramesToMute || c.muted && c.goodRun < goodFramesToSend
	if c.sending == Frames {
		p.reportErrors(c, good)
	}
	if c.goodRun < goodFramesToSend {
		return
	}
	c.fade.Stop()
	c.fade = p.loop.After(fadeWait, func() { p.leave("the forward channel faded") })
	if c.sending == Silent {
		c.sending = Preamble
		p.await(c, preambleWait, func() { p.leave("its preamble was not acknowledged") })
	}
}

// await starts the timer of the next step, in place of the last.
func (p *Phone) await(c *channel, wait time.Duration, expired func()) {
	c.step.Stop()
	c.step = p.loop.After(wait, expired)
}

// during runs f after a while, unless the channel has been left.
func (p *Phone) during(c *channel, wait time.Duration, f func()) {
	c.timers = append(c.timers, p.loop.After(wait, f))
}

func isLoopback(option a1.ServiceOption) bool {
	return option == a1.Loopback8k || option == a1.Loopback13k || option == a1.LoopbackAnyRC
}

func isVoice(option a1.ServiceOption) bool {
	return option == a1.Voice8k || option == a1.EVRC || option == a1.Voice13k || option == a1.Voice13kOldCode
}

func (p *Phone) hear(c *channel, heard fch.Heard) {
	switch {
	case isLoopback(c.connected):
		if heard.Primary.Rate == traffic.Erased {
			heard.Primary.Rate = traffic.Eighth // a filler, for a frame that was bad or held no packet
		}
		c.looped = append(c.looped, heard.Primary)
	case isVoice(c.connected) && !c.ringing && p.config.Talker != nil:
		packet := a1.Packet{Rate: a1.Rate(heard.Primary.Rate), Bits: heard.Primary.Bits}
		if heard.Good && packet.Rate == a1.Erased {
			packet.Rate = a1.Blank
		}
		p.config.Talker.Hear(packet)
	}
}

// ReverseFrame is asked once for each frame, shortly before it starts.
func (p *Phone) ReverseFrame(start systime.Chips) (traffic.Frame, Sending) {
	c := p.channel
	if c == nil || c.sending != Frames && c.muted {
		return traffic.Frame{}, Silent
	}
	if c.sending != Frames {
		return traffic.Frame{}, c.sending
	}
	frame, _ := c.link.Frame(start, p.primary(c, start))
	if len(c.erasures) > 1 { // a bad frame is reported in the second frame after it
		frame.ErasureIndicator, c.erasures = c.erasures[0], c.erasures[1:]
	}
	if c.muted {
		return traffic.Frame{}, Silent
	}
	return frame, Frames
}

func (p *Phone) primary(c *channel, start systime.Chips) (packet mux.Packet) {
	switch {
	case len(c.looped) >= loopbackDelay:
		packet, c.looped = c.looped[0], c.looped[1:]
	case isVoice(c.connected) && !c.ringing && p.config.Talker != nil:
		limit := a1.Full
		if c.link.Signalling(start) {
			limit = a1.Half // dim, so that the speech is not blanked
		}
		if spoken := p.config.Talker.Speak(c.connected, limit); spoken.Rate != a1.Blank {
			packet = mux.Packet{Rate: traffic.Rate(spoken.Rate), Bits: spoken.Bits}
		}
	}
	return packet
}

// say sends a message on the channel until it is acknowledged, and drops the call if it never is.
func (p *Phone) say(c *channel, m message.Message) {
	lost := func() {
		if p.channel == c {
			p.leave("its " + m.Name() + " was not acknowledged")
		}
	}
	if c.link.Send(m, func(acknowledged bool) {
		if !acknowledged {
			lost()
		}
	}) != nil {
		lost()
	}
}

// leave goes back to the paging channel. An empty reason is a normal release.
func (p *Phone) leave(reason string) {
	c := p.channel
	for _, timer := range append(c.timers, c.step, c.fade) {
		timer.Stop()
	}
	p.channel = nil
	p.modem.Leave()
	if reason == "" {
		p.observe(event.Detail, "left its channel")
	} else {
		p.observe(event.Info, "dropped its call: %s", reason)
	}
	p.outbox.wake()
}

// powerReport counts forward frames for the Power Measurement Report Message.
type powerReport struct{ frames, errors, pause int }

func (p *Phone) reportErrors(c *channel, good bool) {
	system, r := p.overhead.system, &c.report
	if r.pause > 0 {
		r.pause--
		return
	}
	if r.frames++; !good {
		r.errors++
	}
	overThreshold := system.PwrThreshEnable && r.errors >= int(system.PwrRepThresh) && r.errors > 0
	periodOver := r.frames >= int(5*math.Exp2(float64(system.PwrRepFrames)/2))
	if overThreshold || periodOver && system.PwrPeriodEnable {
		const noHandoff = 3
		// A full queue costs only this report.
		_ = c.link.Tell(&message.PowerMeasurementReport{
			ErrorsDetected: uint8(min(r.errors, 31)), PwrMeasFrames: uint16(min(r.frames, 1023)), LastHDMSeq: noHandoff, PilotStrengths: []uint8{pilotStrength}})
		*r = powerReport{pause: 4 * int(system.PwrRepDelay)}
	} else if periodOver {
		*r = powerReport{}
	}
}
