// Package link carries encoded TCAP packages between the nodes of the network.
package link

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// Receiver takes a package for one node, on the signalling loop. It may keep the octets.
type Receiver func(from ansi41.Address, octets []byte)

// Transport is a connectionless service, as SCCP's is: a package may be lost,
// and the invoker's timer covers that. Its methods are called on the signalling
// loop and never wait.
type Transport interface {
	// Bind makes receive the node at that address.
	Bind(at ansi41.Address, receive Receiver)
	// Send fails only if it knows at once that the package cannot arrive. It
	// never calls a Receiver before it returns.
	Send(from, to ansi41.Address, octets []byte) error
}

// Local is the Transport between nodes of one process.
type Local struct {
	loop  *task.Loop
	trace func(trace.Record)
	nodes map[ansi41.Address]Receiver
}

// NewLocal returns a transport with no nodes. If record is not nil, it is given every package.
func NewLocal(loop *task.Loop, record func(trace.Record)) *Local {
	return &Local{loop: loop, trace: record, nodes: map[ansi41.Address]Receiver{}}
}

// Bind implements Transport.
func (l *Local) Bind(at ansi41.Address, receive Receiver) { l.nodes[at] = receive }

// Send implements Transport.
func (l *Local) Send(from, to ansi41.Address, octets []byte) error {
	receive, ok := l.nodes[to]
	if !ok {
		return fmt.Errorf("there is no route to the %v", to)
	}
	l.record(from, to, octets)
	l.loop.After(0, func() { receive(from, octets) })
	return nil
}

func (l *Local) record(from, to ansi41.Address, octets []byte) {
	if l.trace != nil {
		l.trace(trace.Record{Time: l.loop.Now(), From: from, To: to, Package: octets})
	}
}
