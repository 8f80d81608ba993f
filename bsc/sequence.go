package bsc

import (
	"maps"
	"time"

	"github.com/cdma1x/cdma1x/mac/lac"
)

// duplicateWindow is T4m: for this long a handset takes the same MSG_SEQ as a repeat.
const duplicateWindow = 2200 * time.Millisecond

// sequenceNumbers holds the MSG_SEQ counters: two for each address, by ACK_REQ.
type sequenceNumbers map[counterKey]*counter

type counterKey struct {
	address lac.Address
	ackReq  bool
}

type counter struct {
	next uint8
	free [8]time.Time // when each number may be used for a new message
}

func (s sequenceNumbers) counter(address lac.Address, ackReq bool) *counter {
	key := counterKey{address, ackReq}
	if s[key] == nil {
		s[key] = &counter{}
	}
	return s[key]
}

func (s sequenceNumbers) forgetIdle(now time.Time) {
	maps.DeleteFunc(s, func(_ counterKey, c *counter) bool {
		for _, free := range c.free {
			if free.After(now) {
				return false
			}
		}
		return true
	})
}

func (c *counter) take() uint8 {
	number := c.next
	c.next = (number + 1) % 8
	return number
}

// sentAt notes when a number went, or is expected to go, on the air.
func (c *counter) sentAt(number uint8, at time.Time) { c.free[number] = at.Add(duplicateWindow) }
