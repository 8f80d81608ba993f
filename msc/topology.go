package msc

import (
	"cmp"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/link"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// Topology says which nodes run in this process, and how the others are
// reached. Its zero value runs them all here. Links run until the loop is closed.
type Topology site.Config

// plan is where each node is.
type plan struct {
	serving      bool // the MSC and the VLR run here
	home         bool // the HLR with its AC, the EIR and the message centre run here
	switchNumber uint8

	msc, vlr, hlr, eir, mc ansi41.Address
}

// addressOf places a node of a network that has no point code: each has one of its own, 1-1-SSN.
func addressOf(subsystem ansi41.Subsystem) ansi41.Address {
	return ansi41.Address{PointCode: ansi41.PointCode{Network: 1, Cluster: 1, Member: uint8(subsystem)}, Subsystem: subsystem}
}

func (t Topology) plan() plan {
	config := site.Config(t).WithDefaults()
	at := func(remote ansi41.PointCode, subsystem ansi41.Subsystem) ansi41.Address {
		code := cmp.Or(remote, config.PointCode, addressOf(subsystem).PointCode)
		return ansi41.Address{PointCode: code, Subsystem: subsystem}
	}
	return plan{
		serving: config.Role != site.Home, home: config.Role != site.Cell, switchNumber: config.SwitchNumber,
		msc: at(config.PointCode, ansi41.MSC), vlr: at(config.PointCode, ansi41.VLR),
		hlr: at(config.Home, ansi41.HLR), eir: at(config.EIR, ansi41.EIR), mc: at(config.MC, ansi41.MC),
	}
}

func (t Topology) open(loop *task.Loop, events *event.Stream, traced func(trace.Record)) (link.Transport, error) {
	if err := site.Config(t).Validate(); err != nil {
		return nil, err
	}
	if len(t.Links) == 0 {
		return link.NewLocal(loop, traced), nil
	}
	return link.NewRouter(loop, events, site.Config(t), traced)
}
