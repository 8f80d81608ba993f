// Package tch runs the controller's side of traffic channels, from the first
// forward frame to the last. Everything in it belongs to the signalling loop.
package tch

import (
	"fmt"
	"slices"

	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/fch"
	"github.com/cdma1x/cdma1x/mac/mux"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// maxSpeechQueue is how many packets may wait for forward frames.
const maxSpeechQueue = 6

// Config describes one channel.
type Config struct {
	Loop       *task.Loop
	Assignment abis.Assignment
	Plan       Plan
	Party      a1.Party
	// Signalled hears of each message in either direction.
	Signalled func(fch.Signal, message.Channel)
	// Freed says, once, that the channel is off the air.
	Freed func(Ending)
}

type state int

const (
	assigned state = iota
	acquired
	connected
	ending
	free
)

// Channel is one traffic channel. It is the station's abis.Link and the switch's a1.Call.
type Channel struct {
	config  Config
	loop    *task.Loop
	element abis.Element
	link    *fch.Endpoint
	state   state
	ending  Ending

	setup     *task.Mailbox[news] // listens from the start, so that Establish misses nothing
	listeners []*task.Mailbox[news]
	early     []func() // what the party must hear once it has the call
	notices   []message.Message
	speech    []mux.Packet

	digits     string
	moreDigits bool
	countSeq   uint8

	timer    *task.Timer // supervises, and at the end frees
	lastGood bool
	silence  int // checks since two good frames came in a row
	power    forwardPower
	stats    a1.CallStats
}

// news is what a procedure waits for. With neither field set, it is a change of state.
type news struct {
	message      message.Message
	acknowledged bool
}

// Open starts the forward channel, with null traffic.
func Open(station abis.Station, config Config) (*Channel, error) {
	plan, channel := config.Plan, config.Assignment.Channel
	ch := &Channel{
		config: config, loop: config.Loop, digits: plan.Digits, moreDigits: plan.MoreDigits,
		power: newForwardPower(channel.RC, config.Assignment.TargetFER),
		stats: a1.CallStats{Option: plan.Option, RC: uint8(channel.RC), Walsh: uint8(channel.Walsh)},
	}
	ch.link = fch.New(fch.Config{
		RC: channel.RC, Sends: message.ForwardTrafficChannel, PRevInUse: plan.PRevInUse,
		Sent: func(s fch.Signal) { config.Signalled(s, message.ForwardTrafficChannel) },
	})
	var err error
	if ch.element, err = station.Open(config.Assignment, ch); err != nil {
		return nil, fmt.Errorf("the base station could not open the channel: %w", err)
	}
	ch.setup = ch.listen()
	return ch, nil
}

// Assigned reports whether the handset has yet to appear.
func (ch *Channel) Assigned() bool { return ch.state == assigned }

// SettingUp reports whether the channel is on its way to being connected.
func (ch *Channel) SettingUp() bool { return ch.state < connected }

// Ending reports whether the channel is being released, or is free.
func (ch *Channel) Ending() bool { return ch.state >= ending }

// State names the channel's state, for people.
func (ch *Channel) State() string {
	return [...]string{"assigned", "negotiating", "connected", "releasing", "free"}[ch.state]
}

// Settle gives way until the channel is connected, which it reports, or free.
func (ch *Channel) Settle(t *task.Task) bool {
	ch.waitUntil(t, func() bool { return ch.state == connected || ch.state == free })
	return ch.state == connected
}

// AwaitFree gives way until a channel that is ending is off the air.
func (ch *Channel) AwaitFree(t *task.Task) { ch.waitUntil(t, func() bool { return ch.state == free }) }

func (ch *Channel) waitUntil(t *task.Task, done func() bool) {
	inbox := ch.listen()
	defer ch.stopListening(inbox)
	for !done() {
		inbox.Wait(t, task.Forever)
	}
}

func (ch *Channel) enter(s state) {
	ch.state = s
	ch.announce(news{})
}

func (ch *Channel) announce(n news) {
	for _, inbox := range ch.listeners {
		inbox.Put(n)
	}
}

func (ch *Channel) listen() *task.Mailbox[news] {
	inbox := new(task.Mailbox[news])
	ch.listeners = append(ch.listeners, inbox)
	return inbox
}

func (ch *Channel) stopListening(inbox *task.Mailbox[news]) {
	ch.listeners = slices.DeleteFunc(ch.listeners, func(other *task.Mailbox[news]) bool { return other == inbox })
}

// ForwardFrame implements abis.Link.
func (ch *Channel) ForwardFrame(start systime.Chips) traffic.Frame {
	var packet mux.Packet
	if ch.state == connected && len(ch.speech) > 0 {
		packet = ch.speech[0]
		ch.speech = slices.Delete(ch.speech, 0, 1)
	}
	frame, blanked := ch.link.Frame(start, packet)
	if blanked {
		ch.stats.ForwardBlanked++
	}
	return frame
}

// Acquired implements abis.Link.
func (ch *Channel) Acquired() {
	if ch.state == assigned {
		ch.enter(acquired)
		ch.timer = ch.loop.After(checkPeriod, ch.supervise)
	}
}

// ReverseFrame implements abis.Link.
func (ch *Channel) ReverseFrame(start systime.Chips, frame traffic.Frame, quality abis.Quality) {
	if ch.state == assigned || ch.state == free {
		return
	}
	heard := ch.link.Receive(start, frame)
	// One good frame proves little: noise passes for RC1's lowest rates, which have no CRC.
	if heard.Good && ch.lastGood {
		ch.silence = 0
	}
	ch.lastGood = heard.Good
	if ch.state == connected {
		ch.measure(&frame, heard.Good, quality)
		ch.config.Party.Speech(packetOf(&heard))
	}
	if s := heard.Signal; s != nil {
		if ch.config.Signalled(*s, message.ReverseTrafficChannel); !s.Repeat {
			ch.announce(news{message: s.Message})
			ch.act(s.Message)
		}
	}
}

func packetOf(heard *fch.Heard) a1.Packet {
	if heard.Good && heard.Primary.Rate == traffic.Erased {
		return a1.Packet{Rate: a1.Blank}
	}
	return a1.Packet{Rate: a1.Rate(heard.Primary.Rate), Bits: heard.Primary.Bits}
}
