// Package tcap encodes and decodes the packages of ANSI TCAP (T1.114), which
// carry ANSI-41. This is not the TCAP of the ITU.
//
// Encode writes the shortest lengths. Decode also takes needless long-form
// lengths and indefinite ones, and skips a dialogue portion.
package tcap

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// MaxOctets is the size of the largest package. SCCP carries far less.
const MaxOctets = 65535

// PackageType is the identifier octet of a package.
type PackageType uint8

// The package types.
const (
	Unidirectional                PackageType = 0xE1
	QueryWithPermission           PackageType = 0xE2
	QueryWithoutPermission        PackageType = 0xE3
	Response                      PackageType = 0xE4
	ConversationWithPermission    PackageType = 0xE5
	ConversationWithoutPermission PackageType = 0xE6
	Abort                         PackageType = 0xF6
)

var packageTypes = map[PackageType]struct {
	name                    string
	originating, responding bool
}{
	Unidirectional:                {"unidirectional", false, false},
	QueryWithPermission:           {"query with permission", true, false},
	QueryWithoutPermission:        {"query without permission", true, false},
	Response:                      {"response", false, true},
	ConversationWithPermission:    {"conversation with permission", true, true},
	ConversationWithoutPermission: {"conversation without permission", true, true},
	Abort:                         {"abort", false, true},
}

func (t PackageType) String() string {
	if known, ok := packageTypes[t]; ok {
		return known.name
	}
	return fmt.Sprintf("package type %02X", uint8(t))
}

const (
	transactionIDs    = 0xC7
	dialoguePortion   = 0xF9
	componentSequence = 0xE8
	abortCause        = 0xD7
	userAbort         = 0xF8
	userAbortPlain    = 0xD8
)

// Package is one TCAP message.
type Package struct {
	Type PackageType
	// OriginatingID is the sender's transaction id, in a query or a conversation.
	OriginatingID uint32
	// RespondingID is the receiver's, in a response, a conversation or an abort.
	RespondingID uint32
	Components   []Component

	// AbortCause says why TCAP itself aborted. It is zero when its user did.
	AbortCause AbortCause
	// UserAbort is what that user had to say.
	UserAbort []byte
}

// TransactionID returns the ids that a package of this type carries, as they are sent.
func (p Package) TransactionID() []byte {
	var ids []byte
	if packageTypes[p.Type].originating {
		ids = binary.BigEndian.AppendUint32(ids, p.OriginatingID)
	}
	if packageTypes[p.Type].responding {
		ids = binary.BigEndian.AppendUint32(ids, p.RespondingID)
	}
	return ids
}

// Encode returns the package's octets.
func (p Package) Encode() ([]byte, error) {
	if _, known := packageTypes[p.Type]; !known {
		return nil, fmt.Errorf("%v is not one of ANSI TCAP", p.Type)
	}
	body := appendElement(nil, transactionIDs, p.TransactionID()...)
	switch {
	case p.Type == Abort && len(p.Components) > 0:
		return nil, errors.New("an abort cannot carry components")
	case p.Type == Abort && p.AbortCause != 0:
		body = appendElement(body, abortCause, byte(p.AbortCause))
	case p.Type == Abort:
		body = appendElement(body, userAbort, p.UserAbort...)
	case len(p.Components) > 0:
		var sequence []byte
		for i, component := range p.Components {
			var err error
			if sequence, err = component.append(sequence); err != nil {
				return nil, fmt.Errorf("component %d: %w", i+1, err)
			}
		}
		body = appendElement(body, componentSequence, sequence...)
	}
	octets := appendElement(nil, byte(p.Type), body...)
	if len(octets) > MaxOctets {
		return nil, tooLong(len(octets))
	}
	return octets, nil
}

func tooLong(octets int) error {
	return fmt.Errorf("the package has %d octets, and the limit is %d", octets, MaxOctets)
}

// DecodeError is a fault in a received package, with what is needed to answer it.
type DecodeError struct {
	// Problem is for a Reject component or, if it has an AbortCause, for an abort.
	Problem Problem
	// HasTransaction says that the Package returned with the error has its type and ids.
	HasTransaction bool
	// ComponentID is that of the component at fault, if it could be read.
	ComponentID ID

	cause error
}

func (e *DecodeError) Error() string { return e.cause.Error() }

// Decode reads one whole package, whose contents go on referring to octets.
// Every error is a *DecodeError, and comes with what was read before the fault.
func Decode(octets []byte) (Package, error) {
	var p Package
	body, fault := p.decodeTransaction(octets)
	if fault != nil {
		return p, fault
	}
	if fault = p.decodeBody(body); fault != nil {
		fault.HasTransaction = true
		return p, fault
	}
	return p, nil
}

func faultOf(problem Problem, cause error) *DecodeError {
	return &DecodeError{Problem: problem, cause: cause}
}

func (p *Package) decodeTransaction(r reader) (reader, *DecodeError) {
	if len(r) == 0 {
		return nil, faultOf(BadTransactionPortion, errors.New("the package is empty"))
	}
	if len(r) > MaxOctets {
		return nil, faultOf(BadTransactionPortion, tooLong(len(r)))
	}
	p.Type = PackageType(r.peek())
	layout, known := packageTypes[p.Type]
	if !known {
		return nil, faultOf(UnknownPackageType, fmt.Errorf(
			"an ANSI TCAP package starts with E1 to E6 or F6, not %02X: leave off any SCCP or M3UA header", r.peek()))
	}
	contents, err := r.take(byte(p.Type), "package")
	if err == nil && len(r) > 0 {
		err = fmt.Errorf("%d octets follow the end of the package", len(r))
	}
	if err != nil {
		return nil, faultOf(BadTransactionPortion, err)
	}
	body := reader(contents)
	ids, err := body.take(transactionIDs, "transaction id")
	if want := len(p.TransactionID()); err == nil && len(ids) != want {
		err = fmt.Errorf("the transaction id has %d octets, and that of a %v needs %d", len(ids), p.Type, want)
	}
	if err != nil {
		return nil, faultOf(IncorrectTransactionPortion, err)
	}
	if layout.originating {
		p.OriginatingID, ids = binary.BigEndian.Uint32(ids), ids[4:]
	}
	if layout.responding {
		p.RespondingID = binary.BigEndian.Uint32(ids)
	}
	return body, nil
}

func (p *Package) decodeBody(body reader) *DecodeError {
	if body.peek() == dialoguePortion {
		if _, err := body.take(dialoguePortion, "dialogue portion"); err != nil {
			return faultOf(BadTransactionPortion, err)
		}
	}
	var sequence reader
	var err error
	switch {
	case len(body) == 0:
	case p.Type == Abort:
		err = p.decodeAbort(&body)
	default:
		sequence, err = body.take(componentSequence, "component sequence")
	}
	if err == nil && len(body) > 0 {
		err = fmt.Errorf("%d stray octets end the package", len(body))
	}
	if err != nil {
		return faultOf(BadTransactionPortion, err)
	}
	for len(sequence) > 0 {
		var component Component
		if fault := component.decode(&sequence); fault != nil {
			fault.ComponentID = component.ID
			fault.cause = fmt.Errorf("component %d: %w", len(p.Components)+1, fault.cause)
			return fault
		}
		p.Components = append(p.Components, component)
	}
	return nil
}

func (p *Package) decodeAbort(body *reader) (err error) {
	if identifier := body.peek(); identifier == userAbort || identifier == userAbortPlain {
		p.UserAbort, err = body.take(identifier, "user abort information")
		return err
	}
	cause, err := body.takeFixed(abortCause, "abort cause", 1)
	if err == nil {
		p.AbortCause = AbortCause(cause[0])
	}
	return err
}

func (r *reader) takeFixed(identifier byte, what string, octets int) ([]byte, error) {
	contents, err := r.take(identifier, what)
	if err == nil && len(contents) != octets {
		err = fmt.Errorf("the %s has %d octets, not %d", what, len(contents), octets)
	}
	return contents, err
}
