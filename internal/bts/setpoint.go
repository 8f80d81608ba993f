package bts

import (
	"github.com/cdma1x/cdma1x/phy/reverse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Set points are the Eb/Nt of a full-rate frame, in dB.
const (
	minSetPointDB   = 3
	startSetPointDB = 9 // in a cell with room
	maxSetPointDB   = 15
	setPointStepDB  = 0.3 // up, for each bad frame

	defaultTargetFER = 0.01

	// Each call is noise to the others. Load is the calls' share of all the power
	// received: at 1 no power is enough, and they drive each other to their limits.
	startLoad = 0.6
	maxLoad   = 0.8
	// However great the load, a call starts at a level that can work.
	leastStartDB = 5.5

	// After so many bad frames with next to no signal, the handset is taken to be silent.
	lostFrames = 8
	lostEbNt   = 1
)

// outerLoop moves the set point until frames fail at the target rate.
type outerLoop struct {
	rc         traffic.RC
	targetFER  float64
	setPointDB float64
	rate       traffic.Rate // of the last good frame; Erased before the first
	missing    int          // frames in a row without signal
}

func (l *outerLoop) lost() bool { return l.missing >= lostFrames }

// frame takes each reverse frame, and the highest set point that the load allows.
func (l *outerLoop) frame(report *reverse.Report, ceilingDB float64) {
	bad := report.Frame.Rate == traffic.Erased && !report.Preamble
	if l.missing++; !bad || report.EbNt >= lostEbNt {
		l.missing = 0
	}
	switch {
	case report.Preamble || l.lost():
	case bad:
		// Errors that the ceiling causes are not stored up for when it lifts.
		l.setPointDB = max(l.setPointDB, min(l.setPointDB+setPointStepDB, ceilingDB, maxSetPointDB))
	default:
		l.rate = report.Frame.Rate
		l.setPointDB = max(l.setPointDB-setPointStepDB*l.targetFER/(1-l.targetFER), minSetPointDB)
	}
}

// load returns what the call would add to the cell's load at an Eb/Nt of 0 dB.
func (l *outerLoop) load() float64 {
	const perBitRate = 1 / float64(systime.Second)
	// Power against full rate, the first being that of the preamble.
	switch l.rc {
	case traffic.RC3:
		return 9600 * perBitRate * byRate[float64]{0.3, 0.373, 0.454, 0.577, 1}[l.rate]
	case traffic.RC2:
		return 14400 * perBitRate * byRate[float64]{1, 0.125, 0.25, 0.5, 1}[l.rate]
	default:
		return 9600 * perBitRate * byRate[float64]{1, 0.125, 0.25, 0.5, 1}[l.rate]
	}
}

// setPointFor returns the set point at which calls of the given summed load reach a total.
func setPointFor(total, load float64) float64 { return toDB(total / load) }
