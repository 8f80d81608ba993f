package listen

import (
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// field is where a value lies in a Sync Channel Message. Those read here have
// the same place at every P_REV, and reading them in place allocates nothing.
type field struct{ offset, bits int }

var (
	msgType = field{8, 8}
	pilotPN = field{63, 9}
	lcState = field{72, 42}
	sysTime = field{114, 36}
	prat    = field{165, 2}
)

const (
	syncChannelMessage = 1
	minSyncOctets      = 26
)

func (f field) in(octets []byte) (value uint64) {
	for i := f.offset; i < f.offset+f.bits; i++ {
		value = value<<1 | uint64(octets[i/8]>>(7-i%8)&1)
	}
	return value
}

// readTiming reports false for another type of message, or a reserved PRAT.
func readTiming(message capsule.Message) (forward.Timing, bool) {
	octets := message.Octets
	rates := [...]forward.PagingRate{forward.Paging9600, forward.Paging4800}
	if len(octets) < minSyncOctets || msgType.in(octets) != syncChannelMessage || int(prat.in(octets)) >= len(rates) {
		return forward.Timing{}, false
	}
	cell := forward.Config{PilotPN: int(pilotPN.in(octets)), PagingRate: rates[prat.in(octets)]}
	described := systime.Chips(sysTime.in(octets)) * systime.Slot
	return forward.Timing{
		Cell:       cell,
		Correction: described - capsule.SyncLead(len(octets), cell.PilotPN) - message.Start,
		LongCode:   longcode.State(lcState.in(octets)),
		LongCodeAt: described,
	}, true
}
