package node

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// MaxServing is how many transactions a node serves at once. It aborts any more.
const MaxServing = 4096

// Request is an invoke that has passed the checks of its operation.
type Request struct {
	From ansi41.Address
	ansi41.Set
}

// Handler serves one operation. An error that wraps an *ansi41.Failure is sent
// as that. Any other is told to the operator, and sent as SystemFailure.
type Handler func(*task.Task, Request) (result ansi41.Set, err error)

// Handle makes the node serve an operation.
func (n *Node) Handle(operation ansi41.Operation, handler Handler) { n.handlers[operation] = handler }

func (n *Node) accept(from ansi41.Address, query tcap.Package) {
	if n.serving >= MaxServing {
		n.abort(from, query, tcap.ResourceUnavailable)
		return
	}
	n.serving++
	n.Loop.Go(func(t *task.Task) {
		defer func() { n.serving-- }()
		response, about := n.serve(t, from, query)
		if query.Type != tcap.Unidirectional {
			n.reply(from, response, about)
		}
	})
}

func (n *Node) serve(t *task.Task, from ansi41.Address, query tcap.Package) (response tcap.Package, about subject) {
	response = tcap.Package{Type: tcap.Response, RespondingID: query.OriginatingID}
	seen := map[tcap.ID]bool{}
	for _, c := range query.Components {
		operation, _ := ansi41.OperationOf(c)
		who := ansi41.Set(c.Parameters).Identity()
		if len(response.Components) == 0 {
			about = subject{operation, who, n.Routine != nil && n.Routine(from)}
		}
		var result ansi41.Set
		var err error
		switch {
		case c.Type == tcap.Reject: // never answered, or two nodes could go on for ever
			continue
		case c.Type == tcap.ReturnError:
			err = &ansi41.Failure{Problem: tcap.UnknownErrorCorrelation}
		case !c.Type.IsInvoke():
			err = &ansi41.Failure{Problem: tcap.UnknownResultCorrelation}
		case c.ID.Valid && seen[c.ID]:
			err = &ansi41.Failure{Problem: tcap.DuplicateInvokeID}
		default:
			seen[c.ID] = true
			result, err = n.perform(t, operation, Request{from, c.Parameters})
		}

		answer := tcap.Component{Type: tcap.ReturnResultLast, ID: c.ID, Parameters: result}
		if err != nil {
			failure, ok := errors.AsType[*ansi41.Failure](err)
			if !ok {
				n.Warn(who, operation.String()+" failed", err)
				failure = &ansi41.Failure{Code: ansi41.SystemFailure}
			}
			answer = failure.Component(c.ID)
		}
		response.Components = append(response.Components, answer)
	}
	return response, about
}

func (n *Node) perform(t *task.Task, operation ansi41.Operation, request Request) (ansi41.Set, error) {
	if !operation.Known() {
		return nil, &ansi41.Failure{Problem: tcap.UnknownOperation}
	}
	handler := n.handlers[operation]
	if handler == nil {
		return nil, &ansi41.Failure{Code: ansi41.OperationNotSupported}
	}
	if err := operation.CheckInvoke(request.Set); err != nil {
		return nil, err
	}
	return handler(t, request)
}

// Relay passes a request on to a peer, for a handler to return the outcome. The
// peer's return error goes back as it came. A reject concerns only this hop, so
// like silence it becomes SystemFailure.
func (n *Node) Relay(t *task.Task, peer ansi41.Address, operation ansi41.Operation, set ansi41.Set) (ansi41.Set, error) {
	result, err := n.Invoke(t, peer, operation, set)
	if failure, ok := errors.AsType[*ansi41.Failure](err); ok && failure.Problem != 0 {
		err = errors.New(err.Error())
	}
	return result, err
}

func (n *Node) receiveMalformed(from ansi41.Address, p tcap.Package, err error) {
	n.Warn(ident.Identity{}, fmt.Sprintf("a package from the %v is malformed", from), err)
	fault, ok := errors.AsType[*tcap.DecodeError](err)
	switch {
	case !ok || !fault.HasTransaction || p.Type == tcap.Unidirectional:
	case p.Type == tcap.Response || p.Type == tcap.Abort:
		n.finish(from, p, err)
	case fault.Problem.AbortCause() != 0:
		n.abort(from, p, fault.Problem)
	default:
		reject := tcap.Component{Type: tcap.Reject, ID: fault.ComponentID, Problem: fault.Problem}
		n.reply(from, tcap.Package{Type: tcap.Response, RespondingID: p.OriginatingID, Components: []tcap.Component{reject}}, subject{})
	}
}

func (n *Node) abort(to ansi41.Address, p tcap.Package, problem tcap.Problem) {
	if p.Type != tcap.Unidirectional {
		n.reply(to, tcap.Package{Type: tcap.Abort, RespondingID: p.OriginatingID, AbortCause: problem.AbortCause()}, subject{})
	}
}

func (n *Node) reply(to ansi41.Address, p tcap.Package, about subject) {
	if err := n.send(to, p, about); err != nil {
		n.Warn(about.who, fmt.Sprintf("the %v could not be answered", to), err)
	}
}
