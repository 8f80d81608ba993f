// Package systime is CDMA System Time: chips since 1980-01-06 00:00:00 GPS time.
package systime

import "time"

// Chips is an instant of System Time, or a span of it. Today's values are near
// 1.8e15, where a float64 resolves only a quarter of a chip, so keep it whole.
type Chips int64

// Spans of System Time. Each but PNPeriod starts where the time is a multiple of it.
const (
	WalshSymbol Chips = 64
	PowerGroup  Chips = 1536    // 1.25 ms
	HalfFrame   Chips = 12288   // 10 ms
	Frame       Chips = 24576   // 20 ms
	PNPeriod    Chips = 32768   // 26.67 ms; the forward link delays it by 64 x PILOT_PN
	Slot        Chips = 98304   // 80 ms: a paging slot, and the unit of SYS_TIME
	Second      Chips = 1228800 // the chip rate
)

const (
	// SamplesPerChip is the oversampling at which every modulator and receiver works.
	SamplesPerChip = 4
	// SampleRate is that rate in samples a second.
	SampleRate = SamplesPerChip * int(Second)
	// LeapSeconds is GPS time minus UTC (LP_SEC), unchanged since 2017-01-01.
	LeapSeconds = 18
)

const epochUnix = 315964800

// FromTime returns the System Time nearest to t.
func FromTime(t time.Time) Chips {
	return Chips(t.Unix()-epochUnix+LeapSeconds)*Second + FromDuration(time.Duration(t.Nanosecond()))
}

// FromDuration returns the whole number of chips nearest to d.
func FromDuration(d time.Duration) Chips {
	const second = Chips(time.Second)
	whole, rest := Chips(d/time.Second), Chips(d%time.Second)
	return whole*Second + (rest*Second+second/2).Floor(second)/second
}

// Time returns the instant c in UTC.
func (c Chips) Time() time.Time {
	return time.Unix(epochUnix-LeapSeconds, 0).UTC().Add(c.Duration())
}

// Duration returns the span c, to the nanosecond.
func (c Chips) Duration() time.Duration {
	return time.Duration(c/Second)*time.Second + time.Duration(c%Second)*time.Second/time.Duration(Second)
}

// Samples returns c as a count of samples at SampleRate.
func (c Chips) Samples() int64 { return int64(c) * SamplesPerChip }

// Mod returns how far c lies past a multiple of unit. It is never negative.
func (c Chips) Mod(unit Chips) Chips {
	rest := c % unit
	if rest < 0 {
		rest += unit
	}
	return rest
}

// Floor returns the last multiple of unit at or before c.
func (c Chips) Floor(unit Chips) Chips { return c - c.Mod(unit) }

// Ceil returns the first multiple of unit at or after c.
func (c Chips) Ceil(unit Chips) Chips { return (c + unit - 1).Floor(unit) }

// SlotNum returns SLOT_NUM, the paging slot that holds c, counted modulo 2048.
func (c Chips) SlotNum() int { return int(c.Mod(2048*Slot) / Slot) }
