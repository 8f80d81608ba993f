// Package uplink simulates a cell's reverse link with no signalling and no power
// control, for tests and measurements of the receivers. Eb/N0 is against noise of
// unit power. Its callers are programs, so a setting that is not valid panics.
package uplink

import (
	"math"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

// Today is a System Time of our years: zeros would hide faults.
const Today systime.Chips = 1_820_000_000_000_000

// ThreePaths are 0, 2 and 14.5 µs late.
var ThreePaths = []channel.Path{{}, {DelaySamples: 9.8}, {DelaySamples: 71.3, GainDB: -3}}

// DopplerHz returns the greatest Doppler shift at 850 MHz.
func DopplerHz(kmh float64) float64 { return kmh / 3.6 * 850e6 / 299792458 }

// Tally counts the messages or frames sent.
type Tally struct {
	Sent  int
	Lost  int // never reported, or erased
	Wrong int // reported, but not as sent
}

// Plus returns the sum.
func (t Tally) Plus(u Tally) Tally { return Tally{t.Sent + u.Sent, t.Lost + u.Lost, t.Wrong + u.Wrong} }

// ErrorRate returns the share that was lost or wrong.
func (t Tally) ErrorRate() float64 { return float64(t.Lost+t.Wrong) / float64(t.Sent) }

func decibels(ratio float64) float64 { return 10 * math.Log10(ratio) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
