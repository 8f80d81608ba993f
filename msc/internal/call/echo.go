package call

import (
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const frame = 20 * time.Millisecond

// echo returns what it is given. The other end's frames are its clock.
type echo struct {
	end  *End
	line []a1.Packet
	next int
}

// JoinEcho makes the end one that returns each packet, untouched, after delay.
func (e *End) JoinEcho(delay time.Duration) {
	line := make([]a1.Packet, max(delay/frame, 1))
	for i := range line {
		line[i].Rate = a1.Blank
	}
	e.Join(&echo{end: e, line: line})
}

func (e *echo) Speak(p a1.Packet) {
	e.end.Speech(e.line[e.next])
	e.line[e.next] = p
	e.next = (e.next + 1) % len(e.line)
}

func (*echo) Progress(State)          {}
func (*echo) Digit(byte)              {}
func (*echo) Release(store.CallCause) {}
