package capacity

import (
	"math"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// A handset transmits after so many good frames in a row, and stops after so many bad ones.
const goodFrames, badFrames = 2, 12

// call is the controller's end of a call.
type call struct {
	assignment abis.Assignment
	phone      phone
	up, down   stream
	acquired   bool
	qualities  map[systime.Chips]abis.Quality
}

func newCall(config Config, random *rand.Rand) *call {
	k := &call{up: newStream(config, random.Uint64()), down: newStream(config, random.Uint64()), qualities: map[systime.Chips]abis.Quality{}}
	k.phone.call = k
	return k
}

func (k *call) place(station abis.Station) error {
	if _, err := station.Open(k.assignment, k); err != nil {
		return err
	}
	k.phone.tuned = true
	k.phone.modem.Tune(handset.Tuning{Channel: k.assignment.Channel, SubchannelGainDB: k.assignment.SubchannelGainDB})
	return nil
}

func (k *call) ForwardFrame(start systime.Chips) traffic.Frame { return k.down.send(start) }

func (k *call) Acquired() { k.acquired = true }

func (k *call) ReverseFrame(start systime.Chips, frame traffic.Frame, quality abis.Quality) {
	k.up.receive(start, frame)
	k.qualities[start] = quality
}

// result judges the frames that start from one time up to another.
func (k *call) result(from, to systime.Chips) (r Call) {
	var measured float64
	for start := k.assignment.FrameStart(from-1) + systime.Frame; start < to; start += systime.Frame {
		r.Forward.add(k.down.judge(start))
		r.Reverse.add(k.up.judge(start))
		if q, ok := k.qualities[start]; ok {
			measured++
			r.EbNtDB += q.EbN0DB
			r.SetPointDB += q.SetPointDB
			r.ErrorDB += (q.EbN0DB - q.SetPointDB) * (q.EbN0DB - q.SetPointDB)
		}
	}
	r.EbNtDB, r.SetPointDB, r.ErrorDB = r.EbNtDB/measured, r.SetPointDB/measured, math.Sqrt(r.ErrorDB/measured)
	return r
}

// phone is the handset's end. It learns of its channel and of its acquisition without messages.
type phone struct {
	call                *call
	modem               handset.Modem
	synchronised, tuned bool
	transmitting        bool
	run                 int // frames in a row that speak against that
}

func (p *phone) ForwardFrame(start systime.Chips, frame traffic.Frame) {
	p.call.down.receive(start, frame)
	if p.run++; p.transmitting == (frame.Rate != traffic.Erased) {
		p.run = 0
	}
	if p.run == badFrames || p.run == goodFrames && !p.transmitting {
		p.transmitting, p.run = !p.transmitting, 0
	}
}

func (p *phone) ReverseFrame(start systime.Chips) (traffic.Frame, handset.Sending) {
	switch {
	case !p.transmitting:
		return traffic.Frame{}, handset.Silent
	case !p.call.acquired:
		return traffic.Frame{}, handset.Preamble
	}
	return p.call.up.send(start), handset.Frames
}

func (p *phone) Sync(systime.Chips, []byte)   { p.synchronised = true }
func (p *phone) Lost()                        { p.synchronised = false }
func (p *phone) Awake(systime.Chips) bool     { return p.tuned || !p.synchronised }
func (p *phone) Off() bool                    { return false }
func (p *phone) Paging(systime.Chips, []byte) {}
func (p *phone) Advance(systime.Chips)        {}
func (p *phone) PowerOff()                    {}
func (p *phone) Close()                       {}
