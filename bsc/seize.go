package bsc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/bsc/internal/tch"
	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/fch"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const defaultTargetFER = 0.01

var errPreempted = errors.New("the channel was taken for an emergency call")

// call is a traffic channel that is on the air.
type call struct {
	*tch.Channel
	handset   *handset
	channel   traffic.Channel
	emergency bool
	since     time.Time

	assignment message.Message
	sending    *outgoing
	askedAt    time.Time
}

// Attach gives the controller the channel elements, without which it refuses calls.
func (c *Controller) Attach(station abis.Station) { c.station = station }

func (c *Controller) findCall(is func(*call) bool) *call {
	for _, call := range slices.Backward(c.calls) {
		if is(call) {
			return call
		}
	}
	return nil
}

func (c *Controller) callOf(h *handset) *call {
	return c.findCall(func(call *call) bool { return call.handset.Key() == h.Key() })
}

func (c *Controller) trafficCell() tch.Cell {
	return tch.Cell{PRev: cmp.Or(c.config.PRev, tch.MaxPRev), BandClass: c.config.BandClass, Channel: c.config.Channel, PilotPN: c.config.PilotPN}
}

// seize finds a handset a long code mask and a Walsh code, and starts its forward channel.
func (c *Controller) seize(t *task.Task, h *handset, wish *tch.Wish, setup a1.Setup, party a1.Party) (*call, error) {
	plan, err := tch.NewPlan(c.trafficCell(), h.MobPRev, *wish, setup)
	if err != nil {
		return nil, err
	}
	if c.station == nil {
		return nil, errNoStation
	}
	if setup.Emergency {
		c.claims++
		defer func() { c.claims-- }()
	}
	for h.wish == wish {
		mask, holder := c.chooseMask(h, plan.PRevInUse)
		obstacle, err := c.obstacle(holder, setup.Emergency)
		if err != nil {
			return nil, err
		}
		if obstacle == nil {
			return c.open(h, plan, mask, setup.Emergency, party)
		}
		obstacle.Abandon(errPreempted) // which does nothing to one that is ending
		obstacle.AwaitFree(t)
	}
	return nil, errBeganAgain
}

// chooseMask returns the mask for a handset, and any call that stands in the way of it.
func (c *Controller) chooseMask(h *handset, pRevInUse uint8) (longcode.Mask, *call) {
	holderOf := func(mask longcode.Mask) *call {
		return c.findCall(func(call *call) bool { return call.channel.Mask == mask || call.handset.Key() == h.Key() })
	}
	mask := traffic.ESNMask(h.ESN.Uint32())
	holder := holderOf(mask)
	// A handset with the same MIN would obey the same assignment, and arrive at the same mask.
	if holder != nil && c.config.MECAM && h.HasMEID && pRevInUse >= 6 && c.roster.twinByMIN(h) == nil {
		if own := traffic.IMSIMask(h.MIN.IMSIS()); holderOf(own) == nil {
			return own, nil
		}
	}
	return mask, holder
}

// obstacle returns the call that must be off the air before a new one can start, if any.
func (c *Controller) obstacle(maskHolder *call, emergency bool) (*call, error) {
	room := cmp.Or(c.config.MaxCalls, tch.Codes) - len(c.calls)
	switch {
	case maskHolder != nil && (maskHolder.Ending() || emergency && !maskHolder.emergency):
		return maskHolder, nil
	case maskHolder != nil:
		return nil, a1.ErrMaskInUse
	case room > c.claims || emergency && room > 0:
		return nil, nil
	}
	victim := c.findCall(func(call *call) bool { return call.Ending() })
	if victim == nil && emergency {
		victim = c.findCall(func(call *call) bool { return !call.emergency })
	}
	if victim == nil {
		return nil, a1.ErrNoChannel
	}
	return victim, nil
}

func (c *Controller) open(h *handset, plan tch.Plan, mask longcode.Mask, emergency bool, party a1.Party) (*call, error) {
	call := &call{handset: h, channel: traffic.Channel{RC: plan.RC, Mask: mask}, emergency: emergency, since: c.loop.Now()}
	call.channel.Walsh, call.channel.FrameOffset = c.codes.Take()
	assignment := abis.Assignment{
		Channel: call.channel, TargetFER: cmp.Or(c.config.TargetFER, defaultTargetFER),
		DelayChips: h.probe.DelayChips - float64(h.ESN.ProbeDelayChips(c.config.ProbePNRan)), FreqHz: h.probe.FreqHz,
	}
	if plan.RC == traffic.RC3 {
		assignment.SubchannelGainDB = tch.SubchannelGainDB
	}
	var err error
	call.Channel, err = tch.Open(c.station, tch.Config{
		Loop: c.loop, Assignment: assignment, Plan: plan, Party: party,
		Signalled: func(s fch.Signal, on message.Channel) { c.reportSignal(h, s, on) },
		Freed:     func(ending tch.Ending) { c.freed(call, ending) },
	})
	if err != nil {
		c.codes.Return(call.channel.Walsh, call.channel.FrameOffset)
		return nil, err
	}
	byIMSI := mask != traffic.ESNMask(h.ESN.Uint32())
	call.assignment = plan.Assignment(call.channel, byIMSI)
	c.calls = append(c.calls, call)

	e := event.Event{Kind: eventChannelOpened, Level: event.Detail, Values: channelValues(call.channel),
		Text: fmt.Sprintf("Walsh code %d is on the air in RC%d", call.channel.Walsh, plan.RC)}
	if byIMSI {
		e.Level, e.Text = event.Info, e.Text+", with a mask from the IMSI because the pESN's is in use"
	}
	c.emit(h, e)
	return call, nil
}

func (c *Controller) freed(ended *call, ending tch.Ending) {
	h := ended.handset
	c.withdrawAssignment(ended)
	c.calls = slices.DeleteFunc(c.calls, func(other *call) bool { return other == ended })
	c.codes.Return(ended.channel.Walsh, ended.channel.FrameOffset)
	e := event.Event{Kind: eventChannelFreed, Level: event.Detail, Values: channelValues(ended.channel),
		Text: fmt.Sprintf("Walsh code %d is free", ended.channel.Walsh)}
	if ending.Cause != nil {
		e.Reason = ending.Cause.Error()
	}
	c.emit(h, e)
	if ending.PoweredDown { // it sends no registration to say so
		c.msc.Access(a1.Access{Kind: a1.PowerDownRegistration, Handset: h.as(h.Identity)})
	}
}

func channelValues(channel traffic.Channel) map[string]float64 {
	return map[string]float64{"walsh": float64(channel.Walsh), "rc": float64(channel.RC), "frame_offset": float64(channel.FrameOffset)}
}
