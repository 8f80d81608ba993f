// Package gateway holds the dial plan, and the ends of calls that deal in sound
// and so need the vocoder: SIP, the operator's phone, tones and announcements.
// It belongs to the signalling loop.
package gateway

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/evrc"
	"github.com/cdma1x/cdma1x/msc/internal/call"
	"github.com/cdma1x/cdma1x/msc/internal/sip"
	"github.com/cdma1x/cdma1x/msc/internal/tone"
)

// Kinds of event.
const (
	SIPListening    event.Kind = "sip_listening"
	SIPRegistered   event.Kind = "sip_registered"
	SIPUnregistered event.Kind = "sip_registration_failed"
	SIPStranger     event.Kind = "sip_refused"
	NotRecorded     event.Kind = "recording_failed"
)

// Config describes a gateway. With the zero value every number is a subscriber's.
type Config struct {
	// Routes are tried in order.
	Routes []Route
	// Denied is what a handset hears that is denied for its MEID. With none it plays its own reorder tone.
	Denied []int16
	// SIP is nil for no SIP at all.
	SIP *SIP
	// OpenCard opens the operator's phone. It is called off the loop.
	OpenCard func() (Card, error)
	// Record, if set, is asked to record each voice call that is answered. It must not wait.
	Record func(store.CallRecord) Recording
}

// Gateway joins calls to what is not a handset.
type Gateway struct {
	loop     *task.Loop
	emit     func(event.Event)
	config   Config
	ringTime time.Duration

	agent    *sip.Agent
	incoming func(caller, called string) *call.End
	operator *call.End // who has the sound card, or had it last
	card     sync.Mutex
	cardWork sync.WaitGroup
}

// New returns a gateway. incoming begins a call that has come by SIP, and returns
// its caller's end, or nil to refuse it. The gateway gives that end its leg.
func New(loop *task.Loop, emit func(event.Event), config Config, ringTime time.Duration, incoming func(caller, called string) *call.End) (*Gateway, error) {
	for _, r := range config.Routes {
		switch err := r.Check(); {
		case err != nil:
			return nil, err
		case r.To == ToOperator && config.OpenCard == nil:
			return nil, fmt.Errorf("%s goes to the operator, who has no sound card", r.Pattern)
		case r.To == ToSIP && (config.SIP == nil || !config.SIP.Account.Server.IsValid()):
			return nil, errors.New(r.Pattern + " goes to SIP, and no server is set")
		}
	}
	config.Routes = slices.Clone(config.Routes)
	g := &Gateway{loop: loop, emit: emit, config: config, ringTime: ringTime, incoming: incoming}
	if config.SIP == nil {
		return g, nil
	}
	return g, g.startSIP()
}

// Close follows the end of every call. It waits for SIP peers and the sound card.
func (g *Gateway) Close() {
	if g.agent != nil {
		g.agent.Close()
	}
	g.cardWork.Wait()
}

// Join gives an end the leg of a route that IsLocalSound. A callee answers at once.
func (g *Gateway) Join(end *call.End, r Route) {
	switch {
	case !speaksEVRC(end):
	case r.To == ToOperator:
		g.joinOperator(end)
	case r.To == ToTone:
		g.join(end, &player{sound: tone.Test()}, evrc.Limits{Min: evrc.Full})
	default:
		done := func() { end.Finish(store.CallNormal, "the announcement was over") }
		g.join(end, &player{sound: withPauses(r.Sound), done: done}, evrc.Limits{Min: evrc.Full})
	}
	if end == end.Callee() {
		end.Answer()
	}
}

// speaksEVRC ends a call that does not.
func speaksEVRC(end *call.End) bool {
	if end.Option() != a1.EVRC {
		end.Finish(store.CallFailed, fmt.Sprintf("the call needs a vocoder, and there is none for service option %d: set the handset to EVRC", end.Option()))
	}
	return end.State() != call.Over
}

// AnnouncesDenial reports whether there is an announcement for a handset that is denied for its MEID.
func (g *Gateway) AnnouncesDenial() bool { return len(g.config.Denied) > 0 }

// AnnounceDenial speaks that announcement for as long as speak wants more, and then calls done.
func (g *Gateway) AnnounceDenial(speak func(a1.Packet) (more bool), done func()) {
	p, encoder := &player{sound: withPauses(g.config.Denied)}, evrc.NewEncoder()
	var c clock
	p.done = func() {
		c.stop()
		done()
	}
	c.start(g.loop, func() {
		var frame evrc.Frame
		if p.Receive(&frame); !speak(a1.PacketOf(encoder.Encode(&frame, evrc.Limits{Min: evrc.Full}))) {
			c.stop()
		}
	})
}
