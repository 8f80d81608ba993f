package gateway

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/internal/call"
)

// Recording takes the EVRC packets of a call. Neither method may wait.
type Recording interface {
	Write(caller, callee a1.Packet)
	Close()
}

// Records reports whether calls are recorded, for which they need to be in EVRC.
func (g *Gateway) Records() bool { return g.config.Record != nil }

// Tap starts recording a voice call that has been answered. It returns nil if that is not wanted or cannot be done.
func (g *Gateway) Tap(c *call.Call) call.Tap {
	if !g.Records() {
		return nil
	}
	if c.Option() != a1.EVRC {
		g.emit(event.Event{
			Kind: NotRecorded, Level: event.Warning, Identity: c.Caller().Party.Identity, Text: fmt.Sprintf("call %d is not recorded", c.ID()),
			Reason: fmt.Sprintf("there is no vocoder for service option %d", c.Option()), Values: map[string]float64{"call": float64(c.ID())},
		})
		return nil
	}
	t := &tap{recording: g.config.Record(c.Status().CallRecord)}
	t.clock.start(g.loop, func() { t.recording.Write(t.caller.take(), t.callee.take()) })
	return t
}

// tap brings the two ends into step: each has a clock of its own, and may miss a frame.
type tap struct {
	recording      Recording
	clock          clock
	caller, callee backlog
}

func (t *tap) Speech(fromCaller bool, p a1.Packet) {
	if fromCaller {
		t.caller = append(t.caller, p)
	} else {
		t.callee = append(t.callee, p)
	}
}

func (t *tap) Close() {
	t.clock.stop()
	for len(t.caller)+len(t.callee) > 0 {
		t.recording.Write(t.caller.take(), t.callee.take())
	}
	t.recording.Close()
}

type backlog []a1.Packet

func (b *backlog) take() a1.Packet {
	if len(*b) == 0 {
		return a1.Packet{Rate: a1.Blank}
	}
	p := (*b)[0]
	*b = (*b)[:copy(*b, (*b)[1:])]
	return p
}
