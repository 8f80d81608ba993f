package gateway

import (
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/msc/evrc"
	"github.com/cdma1x/cdma1x/msc/internal/call"
	"github.com/cdma1x/cdma1x/msc/internal/jitter"
	"github.com/cdma1x/cdma1x/msc/internal/tone"
)

// Card is a microphone and a loudspeaker, with a clock of their own.
type Card interface {
	// Exchange plays a frame and records one, and takes as long as they last.
	Exchange(play, record *evrc.Frame) error
	Close() error
}

// operator is the line of the sound card, which is open only during a call.
type operator struct {
	g                   *Gateway
	end                 *call.End
	loudspeaker, talked jitter.Buffer
	sent                uint32
	keys                chan byte
	released            atomic.Bool
}

func (g *Gateway) joinOperator(end *call.End) {
	if other := g.operator; other != nil && other.State() != call.Over {
		if !end.Emergency() || other.Emergency() {
			end.Finish(store.CallBusy, "the operator is in another call")
			return
		}
		other.Clear("an emergency call needed the operator")
	}
	g.operator = end
	g.join(end, &operator{g: g, end: end, keys: make(chan byte, 32)}, evrc.Limits{})
}

func (o *operator) Progress(state call.State) {
	if state != call.Connected {
		return
	}
	o.g.cardWork.Go(func() {
		if err := o.run(); err != nil {
			o.g.loop.Post(func() { o.end.Finish(store.CallFailed, "the operator's phone failed: "+err.Error()) })
		}
	})
}

func (o *operator) run() error {
	o.g.card.Lock() // the last call may still be closing it
	defer o.g.card.Unlock()
	card, err := o.g.config.OpenCard()
	if err != nil {
		return err
	}
	defer func() { _ = card.Close() }() // the call is over by then
	o.loudspeaker.Restart()
	// The bench is warned that its microphone is live.
	tones := tone.Sum(200*time.Millisecond, -16, 440)
	var play, record evrc.Frame
	for at := uint32(0); !o.released.Load(); at += evrc.FrameSamples {
		if len(tones) == 0 && len(o.keys) > 0 {
			tones = tone.Key(<-o.keys)
		}
		o.loudspeaker.Get(&play)
		tones = tones[copy(play[:], tones):]
		if err := card.Exchange(&play, &record); err != nil {
			return err
		}
		o.talked.Put(at, record[:])
	}
	return nil
}

func (o *operator) Send(frame *evrc.Frame) {
	o.loudspeaker.Put(o.sent, frame[:])
	o.sent += evrc.FrameSamples
}

func (o *operator) Receive(frame *evrc.Frame) { o.talked.Get(frame) }

func (o *operator) Digit(key byte) {
	select {
	case o.keys <- key:
	default:
	}
}

func (o *operator) Release(store.CallCause) { o.released.Store(true) }
