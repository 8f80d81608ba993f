package tch

import (
	"errors"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/l3/message"
)

const (
	checkPeriod = 500 * time.Millisecond
	fadeTime    = 5 * time.Second        // as the handset's T5m
	releaseWait = 2 * time.Second        // for the handset's Release Order
	lingerTime  = 300 * time.Millisecond // after the last Release Order
)

var errHungUp = errors.New("the handset released the channel")

// Ending says how a channel ended.
type Ending struct {
	Cause       error // nil for a release by either end
	PoweredDown bool  // the handset said so in its Release Order
}

// Release implements a1.Call.
func (ch *Channel) Release() { ch.release(nil, 0) }

// Abandon releases the channel, and tells why to whoever holds it or is setting it up.
func (ch *Channel) Abandon(cause error) {
	held := ch.state == connected
	if ch.release(cause, 0); held {
		ch.config.Party.Ended(cause)
	}
}

func (ch *Channel) release(cause error, ordq uint8) {
	if ch.Ending() {
		return
	}
	if ch.ending.Cause = cause; ch.state == assigned {
		ch.free()
		return
	}
	ch.enter(ending)
	_ = ch.link.Send(&message.Order{Code: message.OrderRelease, ORDQ: ordq}, nil) // without it, the handset's fade timer ends the call
	ch.freeAfter(releaseWait)
}

func (ch *Channel) releasedByHandset(ordq uint8) {
	was := ch.state
	if was == free {
		return
	}
	ch.ending.PoweredDown = ordq == message.ReleasePowerDown
	ch.freeAfter(lingerTime)
	if was == ending {
		return
	}
	ch.enter(ending)
	_ = ch.link.Tell(&message.Order{Code: message.OrderRelease}) // without it, the handset leaves after T55m
	if was == connected {
		ch.config.Party.Ended(nil)
	} else {
		ch.ending.Cause = errHungUp
	}
}

func (ch *Channel) freeAfter(d time.Duration) {
	ch.timer.Stop()
	ch.timer = ch.loop.After(d, ch.free)
}

func (ch *Channel) free() {
	ch.timer.Stop()
	ch.element.Close()
	ch.speech = nil
	ch.enter(free)
	ch.config.Freed(ch.ending)
}

// supervise ends a channel that has gone silent.
func (ch *Channel) supervise() {
	silent := time.Duration(ch.silence) * checkPeriod
	if silent >= fadeTime {
		ch.Abandon(fmt.Errorf("the handset was lost: no good reverse frames came for %v", fadeTime))
		return
	}
	if silent > 0 { // a handset stops sending when it cannot hear the cell
		ch.element.SetForwardGainDB(ch.power.move(silentStepDB))
	}
	ch.silence++
	ch.timer = ch.loop.After(checkPeriod, ch.supervise)
}
