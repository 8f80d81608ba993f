package gateway

import (
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/evrc"
	"github.com/cdma1x/cdma1x/msc/internal/call"
)

const framePeriod = 20 * time.Millisecond

// clock ticks once a frame, on air time, and so keeps step with the forward link.
type clock struct{ timer *task.Timer }

func (c *clock) start(loop *task.Loop, tick func()) {
	var next func()
	next = func() {
		c.timer = loop.After(framePeriod, next)
		tick()
	}
	c.timer = loop.After(0, next)
}

func (c *clock) stop() { c.timer.Stop() }

// line is a call.Leg that deals in sound. None of its methods may wait.
type line interface {
	Progress(call.State)
	Digit(key byte)
	Release(store.CallCause)
	// Send takes what the other end says, and Receive gives what this one does.
	Send(*evrc.Frame)
	Receive(*evrc.Frame)
}

// vocoder makes a leg of a line.
type vocoder struct {
	line
	loop    *task.Loop
	end     *call.End
	limits  evrc.Limits
	encoder *evrc.Encoder
	decoder *evrc.Decoder
	clock   clock
	frame   evrc.Frame
}

func (g *Gateway) join(end *call.End, l line, limits evrc.Limits) {
	end.Join(&vocoder{line: l, loop: g.loop, end: end, limits: limits, encoder: evrc.NewEncoder(), decoder: evrc.NewDecoder(evrc.DecoderConfig{})})
}

func (v *vocoder) Progress(state call.State) {
	if state == call.Connected {
		v.clock.start(v.loop, func() {
			v.Receive(&v.frame)
			v.end.Speech(a1.PacketOf(v.encoder.Encode(&v.frame, v.limits)))
		})
	}
	v.line.Progress(state)
}

func (v *vocoder) Speak(p a1.Packet) {
	v.decoder.Decode(&v.frame, p.EVRC())
	v.Send(&v.frame)
}

func (v *vocoder) Release(cause store.CallCause) {
	v.clock.stop()
	v.line.Release(cause)
}

// player is a line that plays a sound and then calls done, or with no done repeats it.
type player struct {
	sound []int16
	at    int
	done  func()
}

// withPauses gives the handset time to reach the ear, and to play the last word.
func withPauses(sound []int16) []int16 {
	pause := make([]int16, evrc.SampleRate/2)
	return slices.Concat(pause, sound, pause)
}

func (p *player) Receive(frame *evrc.Frame) {
	*frame = evrc.Frame{}
	if p.at += copy(frame[:], p.sound[p.at:]); p.at < len(p.sound) {
		return
	}
	if p.at = 0; p.done != nil {
		p.done()
	}
}

func (*player) Send(*evrc.Frame)        {}
func (*player) Progress(call.State)     {}
func (*player) Digit(byte)              {}
func (*player) Release(store.CallCause) {}
