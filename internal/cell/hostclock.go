package cell

import (
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
)

const eventClockJump event.Kind = "clock_jump"

// hostClockSetBy returns how far the host's clock has been set since the program began.
var hostClockSetBy = func() func() time.Duration {
	began := time.Now()
	return func() time.Duration {
		now := time.Now()
		return now.Round(0).Sub(began.Round(0)) - now.Sub(began)
	}
}()

// watchClock tells the operator when the host's clock is set, which the network's does not follow.
func (g *signalling) watchClock(setBy func() time.Duration) {
	const period, noticeable = time.Second, 2 * time.Second
	last := setBy()
	var look func()
	look = func() {
		now := setBy()
		if jump := now - last; jump.Abs() >= noticeable {
			g.events.Emit(event.Event{Kind: eventClockJump, Level: event.Warning, Node: event.Radio, Values: map[string]float64{"jump_s": jump.Seconds()},
				Text: fmt.Sprintf("the host's clock jumped by %v; the network keeps its own time until it is restarted", jump.Round(time.Second))})
		}
		last = now
		g.loop.After(period, look)
	}
	g.loop.After(period, look)
}
