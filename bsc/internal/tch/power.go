package tch

import (
	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	errorStepDB          = 0.5 // for each bad forward frame
	silentStepDB         = 1
	maxStepDB            = 3
	minGainDB, maxGainDB = -6, 6

	qualityFrames = 25 // over which the reverse Eb/N0 is averaged
)

// forwardPower is the slow loop of forward power control. It comes to rest where
// the handset reports errors at the target rate.
type forwardPower struct {
	gainDB, floorDB, targetFER float64
}

func newForwardPower(rc traffic.RC, targetFER float64) forwardPower {
	if rc == traffic.RC3 { // the station's fast loop takes off what is not needed
		return forwardPower{targetFER: targetFER}
	}
	return forwardPower{floorDB: minGainDB, targetFER: targetFER}
}

func (p *forwardPower) move(stepDB float64) float64 {
	p.gainDB = max(p.floorDB, min(p.gainDB+max(-maxStepDB, min(stepDB, maxStepDB)), maxGainDB))
	return p.gainDB
}

func (ch *Channel) forwardErrors(errors, frames int) {
	ch.stats.ForwardErrors += errors
	ch.stats.ForwardFrames += frames
	ch.element.SetForwardGainDB(ch.power.move(errorStepDB * (float64(errors) - ch.power.targetFER*float64(frames))))
}

func (ch *Channel) measure(frame *traffic.Frame, good bool, quality abis.Quality) {
	s := &ch.stats
	s.ReverseFrames++
	s.EbN0DB += (quality.EbN0DB - s.EbN0DB) / float64(min(s.ReverseFrames, qualityFrames))
	s.SetPointDB = quality.SetPointDB
	switch {
	case !good:
		s.ReverseErrors++
	case ch.config.Plan.RC != traffic.RC2:
	case frame.ErasureIndicator:
		ch.forwardErrors(1, 1)
	default:
		ch.forwardErrors(0, 1)
	}
}
