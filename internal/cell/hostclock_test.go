package cell

import (
	"testing"
	"time"
)

func TestJumpOfTheHostsClockIsToldAndChangesNothing(t *testing.T) {
	b := newBench(t, "")
	b.attach(alice)
	var setBy time.Duration
	b.watchClock(func() time.Duration { return setBy })
	b.run(3)
	setBy = -time.Hour
	b.run(3)
	b.expect("BTS the host's clock jumped by -1h0m0s")
	b.page(alice)
	b.then("MSC page answered")
}
