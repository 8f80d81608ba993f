package msc

import (
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/link"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// Topology says which nodes run in this process, and how the others are
// reached. Its zero value runs them all here.
type Topology struct{}

// plan is where each node is.
type plan struct {
	serving      bool // the MSC and the VLR run here
	home         bool // the HLR with its AC, the EIR and the message centre run here
	switchNumber uint8

	msc, vlr, hlr, eir, mc ansi41.Address
}

// addressOf gives each node a point code of its own, 1-1-SSN.
func addressOf(subsystem ansi41.Subsystem) ansi41.Address {
	return ansi41.Address{PointCode: ansi41.PointCode{Network: 1, Cluster: 1, Member: uint8(subsystem)}, Subsystem: subsystem}
}

func (Topology) plan() plan {
	return plan{
		serving: true, home: true, switchNumber: 1,
		msc: addressOf(ansi41.MSC), vlr: addressOf(ansi41.VLR), hlr: addressOf(ansi41.HLR),
		eir: addressOf(ansi41.EIR), mc: addressOf(ansi41.MC),
	}
}

func (Topology) open(loop *task.Loop, _ *event.Stream, traced func(trace.Record)) (link.Transport, error) {
	return link.NewLocal(loop, traced), nil
}
