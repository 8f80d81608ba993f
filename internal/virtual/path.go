package virtual

import (
	"fmt"
	"math"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const (
	accessBitRate = 4800
	// At its greatest power, a handset with no loss arrives at this level, short of the cell's clipping.
	maxLevelDB = -12
	maxLossDB  = 200
)

// path is what lies between a handset and the cell. Levels are in dB of the
// cell's full scale, as they would arrive with no ReverseLossDB.
type path struct {
	down, up      *channel.Channel
	noisePower    float64 // the handset's, against the forward link as it was sent
	firstProbeDB  float64
	greatestDB    float64
	reverseLossDB float64
}

func newPath(h Handset, forwardPower float64) (p path, err error) {
	switch {
	case !(h.PathLossDB >= 0 && h.PathLossDB <= maxLossDB):
		return p, fmt.Errorf("a path loss of %v dB is not valid (valid: 0-%d)", h.PathLossDB, maxLossDB)
	case !(math.Abs(h.ReverseLossDB) <= maxLossDB):
		return p, fmt.Errorf("a reverse loss of %v dB is not valid (within ±%d)", h.ReverseLossDB, maxLossDB)
	}
	p = path{
		noisePower:   forwardPower * systime.SamplesPerChip / math.Pow(10, (h.ForwardSNRDB-h.PathLossDB)/10),
		firstProbeDB: h.EbN0DB + 10*math.Log10(NoisePower*accessBitRate/float64(systime.SampleRate)),
		greatestDB:   maxLevelDB - h.PathLossDB, reverseLossDB: h.ReverseLossDB,
	}
	oneWay := channel.Config{
		SampleRate: float64(systime.SampleRate), DelaySamples: h.DelayChips * systime.SamplesPerChip / 2,
		Paths: h.Paths, DopplerHz: h.DopplerHz, Seed: h.Seed + 2,
	}
	if p.down, err = channel.New(oneWay); err != nil {
		return p, err
	}
	oneWay.FreqHz, oneWay.Seed = h.FreqHz, h.Seed+3 // the two bands fade apart
	p.up, err = channel.New(oneWay)
	return p, err
}

// headroomDB returns how far above a first probe the handset can send.
func (p *path) headroomDB() float64 { return p.greatestDB - p.firstProbeDB }

// levelDB returns the level at the cell of what is sent so far above a first probe.
func (p *path) levelDB(gainDB float64) float64 {
	return min(p.firstProbeDB+gainDB, p.greatestDB) - p.reverseLossDB
}
