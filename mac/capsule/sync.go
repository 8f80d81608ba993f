package capsule

import (
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	syncFrameBits    = 31 // after SOM
	superframeFrames = 3
	som              = 1 << syncFrameBits
)

// SyncFrames returns the frames of a sync capsule, each with SOM in its top
// bit. They fill whole superframes, and the first must start one.
func SyncFrames(message []byte) []uint32 {
	frames := make([]uint32, superframeFrames*superframes(len(message)))
	for i := range 8 * len(message) {
		bit := uint32(message[i/8] >> (7 - i%8) & 1)
		frames[i/syncFrameBits] |= bit << (syncFrameBits - 1 - i%syncFrameBits)
	}
	if len(frames) > 0 {
		frames[0] |= som
	}
	return frames
}

func superframes(octets int) int {
	const bits = superframeFrames * syncFrameBits
	return (8*octets + bits - 1) / bits
}

// SyncLead returns the time from the start of a sync capsule to the instant
// that its SYS_TIME and LC_STATE describe: 320 ms after its last superframe,
// less the pilot offset.
func SyncLead(messageOctets, pilotPN int) systime.Chips {
	return systime.Chips(superframes(messageOctets)+4)*systime.Slot - systime.Chips(pilotPN)*systime.WalshSymbol
}

// SyncReassembler finds the messages in sync frames. The zero value is ready.
type SyncReassembler struct {
	message collector
	next    systime.Chips
}

// Add takes a frame, and returns the message that it completes, if any. A frame
// that does not follow the last one in time ends the message under way.
func (r *SyncReassembler) Add(start systime.Chips, frame uint32) (Message, bool) {
	if frame&som != 0 {
		r.message.begin(start)
	} else if start != r.next {
		r.message.open = false
	}
	r.next = start + systime.PNPeriod
	for bit := syncFrameBits - 1; bit >= 0 && r.message.open; bit-- {
		if r.message.add(byte(frame >> bit)) {
			return r.message.check(crc.Message30)
		}
	}
	return Message{}, false
}

// BadCRCs returns how many messages have failed their check.
func (r *SyncReassembler) BadCRCs() int { return r.message.badCRC }
