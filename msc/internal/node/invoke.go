package node

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// invokeID is that of the one invoke in each of our transactions.
const invokeID = 1

// transaction is an invoke that waits for its answer.
type transaction struct {
	peer   ansi41.Address
	answer task.Mailbox[answer]
}

type answer struct {
	tcap.Package
	malformed error
}

// Invoke asks a peer for an operation, starts the operation's timer, and returns
// a result that has passed its checks. If the peer answers with a return error
// or a reject, the error wraps an *ansi41.Failure.
func (n *Node) Invoke(t *task.Task, peer ansi41.Address, operation ansi41.Operation, set ansi41.Set) (ansi41.Set, error) {
	return n.invoke(t, peer, set, subject{operation: operation, who: set.Identity()})
}

// InvokeRoutinely is Invoke for what is done again and again, whose event is only Detail.
func (n *Node) InvokeRoutinely(t *task.Task, peer ansi41.Address, operation ansi41.Operation, set ansi41.Set) (ansi41.Set, error) {
	return n.invoke(t, peer, set, subject{operation, set.Identity(), true})
}

func (n *Node) invoke(t *task.Task, peer ansi41.Address, set ansi41.Set, about subject) (ansi41.Set, error) {
	operation := about.operation
	for n.lastID++; n.waiting[n.lastID] != nil; {
		n.lastID++
	}
	id, waiting := n.lastID, &transaction{peer: peer}
	n.waiting[id] = waiting
	defer delete(n.waiting, id)

	query := tcap.Package{Type: tcap.QueryWithPermission, OriginatingID: id, Components: []tcap.Component{operation.Invoke(invokeID, set)}}
	if err := n.send(peer, query, about); err != nil {
		return nil, fmt.Errorf("%v could not be sent: %w", operation, err)
	}
	timer, ok := n.Timers[operation]
	if !ok {
		timer = operation.Timer()
	}
	got, ok := waiting.answer.Wait(t, timer)
	if !ok {
		return nil, fmt.Errorf("the %v did not answer %v within %v", peer.Subsystem, operation, timer)
	}
	result, err := got.result(operation)
	if err != nil {
		return nil, fmt.Errorf("the %v answered %v with %w", peer.Subsystem, operation, err)
	}
	return result, nil
}

func (a answer) result(operation ansi41.Operation) (ansi41.Set, error) {
	if a.malformed != nil {
		return nil, fmt.Errorf("a malformed package: %w", a.malformed)
	}
	if a.Type == tcap.Abort {
		return nil, fmt.Errorf("an abort: %v", a.AbortCause)
	}
	for _, c := range a.Components {
		isOurs := c.ID == tcap.ID{Value: invokeID, Valid: true}
		// A peer that could not read the invoke does not know its id.
		if failure := ansi41.FailureOf(c); failure != nil && (isOurs || !c.ID.Valid) {
			return nil, failure
		}
		if c.Type == tcap.ReturnResultLast && isOurs {
			if err := operation.CheckResult(c.Parameters); err != nil {
				// Not wrapped: this Failure is our finding, and not the peer's answer.
				return nil, errors.New("a result that cannot be used: " + err.Error())
			}
			return c.Parameters, nil
		}
	}
	return nil, errors.New("a response that holds no answer")
}

// finish hands a response or an abort to its transaction. One that comes late,
// or from another node than was asked, is dropped: it has no id to answer to.
func (n *Node) finish(from ansi41.Address, p tcap.Package, malformed error) {
	if waiting := n.waiting[p.RespondingID]; waiting != nil && waiting.peer == from {
		waiting.answer.Put(answer{p, malformed})
	}
}
