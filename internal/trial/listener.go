package trial

import (
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// A voice is made out each time that this many more of its packets have come whole: half a second's.
const packetsToKnowAVoice = 25

// listener is a virtual handset's user. Its packets carry its number and a
// count, at each rate in turn, so that whoever hears them knows who spoke.
type listener struct {
	voice, count uint8
	cast         cast
	heard        [maxHandsets]int
	signs        []handset.Sign // since they were last taken
}

func packetOf(voice, count uint8) a1.Packet {
	return a1.Packet{Rate: a1.Eighth + a1.Rate(count%4), Bits: [34]byte{voice + 1, count}}
}

// Speak implements handset.Talker.
func (l *listener) Speak(a1.ServiceOption, a1.Rate) a1.Packet {
	l.count++
	return packetOf(l.voice, l.count)
}

// Hear implements handset.Talker.
func (l *listener) Hear(p a1.Packet) {
	if voice := p.Bits[0] - 1; int(voice) < len(l.cast) && p == packetOf(voice, p.Bits[1]) {
		if l.heard[voice]++; l.heard[voice]%packetsToKnowAVoice == 0 {
			l.See(handset.Sign{Kind: speech, Text: l.cast[voice].name})
		}
	}
}

// See implements handset.Witness.
func (l *listener) See(sign handset.Sign) { l.signs = append(l.signs, sign) }
