// Package node gives an MSC, a VLR or an HLR its TCAP: transactions, timers, and
// the answers to what cannot be served.
package node

import (
	"encoding/hex"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/link"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// Fault is the kind of event for a message that could not be handled, or a failure of the store.
const Fault event.Kind = "network_fault"

// NoVendor is the SystemMyTypeCode that claims no manufacturer's name.
const NoVendor = 0

// Shared is what the nodes of one process have in common.
type Shared struct {
	Loop      *task.Loop
	Events    *event.Stream
	Transport link.Transport
	// Timers overrides the usual timer of an operation.
	Timers map[ansi41.Operation]time.Duration
}

// Node is one end of ANSI-41 transactions. It belongs to the signalling loop.
type Node struct {
	Shared
	// Routine, if set, says of a peer that the answers to it are only Detail.
	Routine func(peer ansi41.Address) bool

	address  ansi41.Address
	handlers map[ansi41.Operation]Handler
	serving  int
	lastID   uint32
	waiting  map[uint32]*transaction
}

// New returns a node that is bound to its address and serves no operation yet.
func New(shared Shared, address ansi41.Address) *Node {
	n := &Node{
		Shared:   shared,
		address:  address,
		handlers: map[ansi41.Operation]Handler{},
		// Wireshark pairs a result with its invoke by the id alone, so each node starts in a range of its own.
		lastID:  uint32(address.Subsystem)<<24 | uint32(address.PointCode.Member)<<16,
		waiting: map[uint32]*transaction{},
	}
	shared.Transport.Bind(address, n.receive)
	return n
}

// Address returns where the node is.
func (n *Node) Address() ansi41.Address { return n.address }

// Emit sends an event from this node.
func (n *Node) Emit(e event.Event) {
	e.Node = event.Node(n.address.Subsystem.String())
	n.Events.Emit(e)
}

// Warn tells the operator of a Fault.
func (n *Node) Warn(who ident.Identity, text string, cause error) {
	n.Emit(event.Event{Kind: Fault, Level: event.Warning, Identity: who, Text: text, Reason: cause.Error()})
}

// subject is what a package is about, which an answer does not itself say.
type subject struct {
	operation ansi41.Operation
	who       ident.Identity
	routine   bool // of no interest to the story
}

func (n *Node) send(to ansi41.Address, p tcap.Package, about subject) error {
	octets, err := p.Encode()
	if err != nil {
		return err
	}
	if err := n.Transport.Send(n.address, to, octets); err != nil {
		return err
	}
	name, text := p.Type.String(), p.Type.String()
	if p.Type == tcap.Abort {
		text = fmt.Sprintf("abort: %v", p.AbortCause)
	} else if len(p.Components) > 0 {
		name, text = about.operation.Summary(p.Components[0])
	}
	level := event.Info
	if about.routine {
		level = event.Detail
	}
	n.Emit(event.Event{Kind: event.Signalled, Level: level, Identity: about.who, Text: text, Message: &event.Message{
		To: event.Node(to.Subsystem.String()), Name: name, Protocol: "ansi41", Hex: hex.EncodeToString(octets),
	}})
	return nil
}

func (n *Node) receive(from ansi41.Address, octets []byte) {
	p, err := tcap.Decode(octets)
	if err != nil {
		n.receiveMalformed(from, p, err)
		return
	}
	switch p.Type {
	case tcap.QueryWithPermission, tcap.Unidirectional:
		n.accept(from, p)
	case tcap.Response, tcap.Abort:
		n.finish(from, p, nil)
	case tcap.QueryWithoutPermission: // it asks for a conversation, and we hold none
		n.abort(from, p, tcap.PermissionToRelease)
	default:
		n.abort(from, p, tcap.UnassignedTransactionID)
	}
}
