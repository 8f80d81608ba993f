package virtual

import (
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	stepDB  = 1
	rangeDB = 24 // either side of the open loop's level: the least that C.S0002 allows
	// The bit in forward group n+2 answers reverse group n.
	answerDelay = 2 * systime.PowerGroup
)

// closedLoop is a handset's half of reverse power control.
type closedLoop struct {
	gainDB float64 // against the open loop's level
	heard  []forward.Group
}

// obey takes the bits of the groups before this one. It ignores each that answers
// a group in which the handset was silent, and never climbs past headroomDB.
func (l *closedLoop) obey(group systime.Chips, sentIn func(systime.Chips) bool, headroomDB float64) {
	due := 0
	for ; due < len(l.heard) && l.heard[due].Start < group; due++ {
		if bit := l.heard[due]; sentIn(bit.Start - answerDelay) {
			l.gainDB = max(-rangeDB, min(l.gainDB+stepDB*float64(bit.Command), rangeDB, headroomDB))
		}
	}
	l.heard = slices.Delete(l.heard, 0, due)
}

// The set points of RC3's forward power control, in dB of Eb/Nt, and the frame
// error rate at which it aims. They are usual values, not the assignment's own.
const (
	initialSetPointDB, minSetPointDB, maxSetPointDB = 4, 0, 10

	forwardFER       = 0.01
	setPointStepUpDB = 0.5
)

// forwardLoop is a handset's half of RC3's fast forward power control.
type forwardLoop struct {
	setPointDB float64
	enough     bool // in the last group heard
}

func (l *forwardLoop) measure(ebNt float64) { l.enough = ebNt >= math.Exp(l.setPointDB*math.Ln10/10) }

func (l *forwardLoop) frame(rate traffic.Rate) {
	if rate == traffic.Erased {
		l.setPointDB = min(l.setPointDB+setPointStepUpDB, maxSetPointDB)
	} else {
		l.setPointDB = max(l.setPointDB-setPointStepUpDB*forwardFER/(1-forwardFER), minSetPointDB)
	}
}
