// Package capacity loads a station with calls over the virtual air, and counts
// their frame errors. Both ends are the real physical layer with its power
// control; a script stands in for all signalling but the sync channel.
package capacity

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/bts"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/phy/walsh"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	start     systime.Chips = 1_821_000_000_000_123
	pilotPN                 = 301
	block                   = 2 * systime.PowerGroup
	amplitude               = 0.25

	subchannelGainDB = 3
	// Handsets have this long to find the cell, and then the last call to come up.
	setUpLimit = 3 * systime.Second
)

// Config describes the load.
type Config struct {
	RC    traffic.RC
	Calls int // 1 to forward.MaxTraffic
	// Activity is the share of time that each end talks, at full rate, in spurts of
	// a second on average. The rest is at eighth rate.
	Activity float64
	// EveryRate draws each frame's rate afresh from all four instead.
	EveryRate bool
	TargetFER float64       // of the outer loop; 0 means the station's default
	Lead      systime.Chips // of the radio; 0 means 7.5 ms
	Seed      uint64
	Workers   int // as in virtual.Config
	// Cores and BusyShare are as in bts.Config, but 0 cores means one.
	Cores     int
	BusyShare float64
	// Interrupt, if set, is asked before each block, and ends the run with its error.
	Interrupt func() error
	// Place, if set, changes a handset's path. Each comes with one steady path of
	// up to 100 chips there and back, and up to 300 Hz off.
	Place func(index int, h *virtual.Handset)
}

// Cell is a station and its handsets, which take turns on one goroutine.
type Cell struct {
	Air     *virtual.Air
	Station *bts.Station

	interrupt      func() error
	calls          []*call
	beacon         beacon
	sent, received meter
}

// meter sums the power of samples.
type meter struct{ energy, samples float64 }

func (m *meter) add(samples []complex64, _ int64) {
	m.energy += vec.Energy(samples)
	m.samples += float64(len(samples))
}

// New returns a cell with no call up. It needs no closing.
func New(config Config) (*Cell, error) {
	switch {
	case config.Calls < 1 || config.Calls > forward.MaxTraffic:
		return nil, fmt.Errorf("%d calls are not valid (valid: 1-%d)", config.Calls, forward.MaxTraffic)
	case !(config.Activity >= 0 && config.Activity <= 1):
		return nil, fmt.Errorf("a voice activity of %v is not valid (valid: 0-1)", config.Activity)
	}
	c, random := &Cell{interrupt: config.Interrupt}, rand.New(rand.NewPCG(config.Seed, 0))
	air := virtual.Config{ForwardPower: forward.CommonPower * amplitude * amplitude, Seed: config.Seed, Workers: config.Workers}
	for i := range config.Calls {
		call := newCall(config, random)
		h := virtual.Handset{
			DelayChips: 100 * random.Float64(), FreqHz: 600*random.Float64() - 300, EbN0DB: 12, ForwardSNRDB: 15,
			Script: func(modem handset.Modem) virtual.Signalling { call.phone.modem = modem; return &call.phone },
		}
		if config.Place != nil {
			config.Place(i, &h)
		}
		channel := traffic.Channel{RC: config.RC, Mask: traffic.ESNMask(random.Uint32()), FrameOffset: (3 + 7*i) % 16, Walsh: TrafficCode(i)}
		if err := channel.Validate(); err != nil {
			return nil, err
		}
		call.assignment = abis.Assignment{
			Channel: channel, DelayChips: h.DelayChips, FreqHz: h.FreqHz, TargetFER: config.TargetFER, SubchannelGainDB: subchannelGainDB,
		}
		c.calls, air.Handsets = append(c.calls, call), append(air.Handsets, h)
	}
	var err error
	if c.Air, err = virtual.NewAir(air); err != nil {
		return nil, err
	}
	c.Station, err = bts.New(c.Air, bts.Config{
		Forward: forward.Config{PilotPN: pilotPN},
		Access:  access.ReceiverConfig{Config: access.Config{PilotPN: pilotPN, BaseID: 4660, PCN: 1, PamSz: 3, MaxCapSz: 3}},
		Start:   start, Block: block, Lead: cmp.Or(config.Lead, 3*block), Amplitude: amplitude,
		Cores: max(config.Cores, 1), BusyShare: config.BusyShare, Sent: c.sent.add, Received: c.received.add,
	})
	return c, err
}

// TrafficCode returns the Walsh code of a call, counted from 0, in a cell with one paging channel.
func TrafficCode(call int) int {
	if 2+call < walsh.Sync {
		return 2 + call
	}
	return 3 + call
}

// Advance lets so much air time pass.
func (c *Cell) Advance(span systime.Chips) error {
	for end := c.Station.Now() + span; c.Station.Now() < end; {
		if c.interrupt != nil && c.interrupt() != nil {
			return c.interrupt()
		}
		c.Station.Feed(&c.beacon)
		if err := c.Station.Step(); err != nil {
			return err
		}
		c.Station.Capsules(func(access.Capsule) {})
	}
	return c.beacon.err
}

// Connect places a call in each frame, and returns when all carry frames both ways.
func (c *Cell) Connect() error {
	if err := c.await("found the cell", func(k *call) bool { return k.phone.synchronised }); err != nil {
		return err
	}
	for _, k := range c.calls {
		if err := errors.Join(k.place(c.Station), c.Advance(systime.Frame)); err != nil {
			return err
		}
	}
	return c.await("connected", func(k *call) bool { return k.up.started && k.down.started })
}

func (c *Cell) await(what string, done func(*call) bool) error {
	for limit := c.Station.Now() + setUpLimit; ; {
		count := 0
		for _, k := range c.calls {
			if done(k) {
				count++
			}
		}
		if count == len(c.calls) {
			return nil
		}
		if c.Station.Now() > limit {
			return fmt.Errorf("only %d of %d handsets %s within %v", count, len(c.calls), what, setUpLimit.Duration())
		}
		if err := c.Advance(systime.Frame); err != nil {
			return err
		}
	}
}
