package node

import (
	"errors"
	"slices"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// KeyOf returns what tells a handset from others.
func KeyOf(who ident.Identity) a1.Key { return a1.Key{MIN: who.MIN, ESN: who.ESN} }

// Naming returns the MSID and the ESN of a handset, followed by more. It leaves the MEID out.
func Naming(who ident.Identity, more ...tcap.Parameter) ansi41.Set {
	return append(ansi41.Set{ansi41.MSID(who), ansi41.ESN.Of(who.ESN)}, more...)
}

// WithMEID returns the set with meid added, if that is known and the set has none.
// It is for the operations that X.S0008 section 9 gives an MEID.
func WithMEID(set ansi41.Set, meid ident.MEID) ansi41.Set {
	if _, has := ansi41.MEID.Get(set); has || meid.IsZero() {
		return set
	}
	return append(Without(set, ansi41.MEID.Tag()), ansi41.MEID.Of(meid))
}

// Without returns a copy of the set that lacks a parameter.
func Without(set ansi41.Set, tag uint32) ansi41.Set {
	return slices.DeleteFunc(slices.Clone(set), func(p tcap.Parameter) bool { return p.Tag == tag })
}

// Unrecognized is the error for a handset of which a node has no record.
func Unrecognized(who ident.Identity) error {
	if who.IMSI.IsZero() {
		return &ansi41.Failure{Code: ansi41.UnrecognizedMIN}
	}
	return &ansi41.Failure{Code: ansi41.UnrecognizedIMSI}
}

// IsUnrecognized reports whether a peer answered that it has no record of the handset.
func IsUnrecognized(err error) bool {
	failure, ok := errors.AsType[*ansi41.Failure](err)
	return ok && slices.Contains([]ansi41.ErrorCode{ansi41.UnrecognizedMIN, ansi41.UnrecognizedESN, ansi41.UnrecognizedIMSI}, failure.Code)
}

// OnlyFrom returns a handler that serves one peer, and tells any other that it is not authorized.
func OnlyFrom(peer ansi41.Address, handler Handler) Handler {
	return func(t *task.Task, request Request) (ansi41.Set, error) {
		if request.From != peer {
			return nil, &ansi41.Failure{Code: ansi41.OperationNotSupported}
		}
		return handler(t, request)
	}
}
