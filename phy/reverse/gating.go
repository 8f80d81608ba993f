package reverse

import (
	"math/bits"

	"github.com/cdma1x/cdma1x/phy/internal/framing"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// groupSet has bit n set for power control group n of a frame.
type groupSet uint16

const allGroups groupSet = 1<<frameGroups - 1

func (s groupSet) has(group int) bool { return s>>uint(group)&1 != 0 }

func (s groupSet) count() int { return bits.OnesCount16(uint16(s)) }

func (s groupSet) mean(values *[frameGroups]float32) float32 {
	var sum float32
	for group, value := range values {
		if s.has(group) {
			sum += value
		}
	}
	return sum / float32(s.count())
}

// symbols ranges over the symbols of the groups.
func (s groupSet) symbols(yield func(int) bool) {
	for ; s != 0; s &= s - 1 {
		first := bits.TrailingZeros16(uint16(s)) * groupSymbols
		for symbol := first; symbol < first+groupSymbols; symbol++ {
			if !yield(symbol) {
				return
			}
		}
	}
}

// burstBits returns the data burst randomiser's b0 to b13, b0 at the top: the last
// chips of the last group but one before the frame.
func burstBits(mask longcode.Mask, frameStart systime.Chips) uint16 {
	long := longcode.NewGenerator(longcode.StateAt(frameStart-systime.PowerGroup-64), mask)
	return uint16(long.Next()) & (1<<14 - 1)
}

// gating returns the groups that RC1 and RC2 send at each rate. Each rate keeps
// one of every two groups of the rate above.
func gating(burst uint16) (sets [framing.Rates]groupSet) {
	groups := [frameGroups]uint8{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	sets[fullRate] = allGroups
	bit := 14
	for rate := fullRate - 1; rate >= 0; rate-- {
		for i := range 2 << rate {
			bit--
			groups[i] = groups[2*i+int(burst>>bit&1)]
			sets[rate] |= 1 << groups[i]
		}
	}
	return sets
}

func gatingOf(channel traffic.Channel, frameStart systime.Chips) [framing.Rates]groupSet {
	if channel.RC == traffic.RC3 {
		return [framing.Rates]groupSet{allGroups, allGroups, allGroups, allGroups}
	}
	return gating(burstBits(channel.Mask, frameStart))
}

func lowestRate(sets *[framing.Rates]groupSet, group int) traffic.Rate {
	rate := traffic.Eighth
	for !sets[rate-traffic.Eighth].has(group) {
		rate++
	}
	return rate
}

// LowestRates foretells [Group.LowestRate] for each group of the frame that starts at frameStart.
func LowestRates(channel traffic.Channel, frameStart systime.Chips) (rates [16]traffic.Rate) {
	sets := gatingOf(channel, frameStart)
	for group := range rates {
		rates[group] = lowestRate(&sets, group)
	}
	return rates
}
