package ansi41

import (
	"fmt"

	"github.com/cdma1x/cdma1x/msc/tcap"
)

// ErrorCode is the code of a return error. Refusing a subscriber is no error,
// but a result that holds AuthorizationDenied, DenyAccess or a cause.
type ErrorCode uint8

// The error codes. That of UnrecognizedIMSI is recalled.
const (
	UnrecognizedMIN ErrorCode = iota + 129
	UnrecognizedESN
	MSIDHLRMismatch
	OperationSequenceProblem
	ResourceShortage
	OperationNotSupported
	TrunkUnavailable
	ParameterError
	SystemFailure
	UnrecognizedParameterValue
	FeatureInactive
	MissingParameter
	UnrecognizedIMSI
)

var errorNames = [...]string{
	"UnrecognizedMIN", "UnrecognizedESN", "MSID/HLRMismatch", "OperationSequenceProblem", "ResourceShortage",
	"OperationNotSupported", "TrunkUnavailable", "ParameterError", "SystemFailure", "UnrecognizedParameterValue",
	"FeatureInactive", "MissingParameter", "UnrecognizedIMSI/TMSI",
}

func (c ErrorCode) String() string {
	if c < UnrecognizedMIN || c > UnrecognizedIMSI {
		return fmt.Sprintf("code %d", uint8(c))
	}
	return errorNames[c-UnrecognizedMIN]
}

// Failure is an answer other than a result: a reject if it has a Problem, and
// otherwise a return error.
type Failure struct {
	Problem tcap.Problem
	Code    ErrorCode
	// Faulty holds the identifier octets of the parameter at fault, if one is.
	// That FaultyParameter carries these is recalled.
	Faulty []byte
	// Detail is for people, and is not sent.
	Detail string
}

// FailureOf returns what a return error or a reject says, and nil for any other component.
func FailureOf(c tcap.Component) *Failure {
	switch c.Type {
	case tcap.ReturnError:
		faulty, _ := FaultyParameter.Get(c.Parameters)
		return &Failure{Code: ErrorCode(c.ErrorCode), Faulty: faulty}
	case tcap.Reject:
		return &Failure{Problem: c.Problem}
	}
	return nil
}

func (f *Failure) Error() string {
	text := "error " + f.Code.String()
	if f.Problem != 0 {
		text = "reject: " + f.Problem.String()
	}
	switch {
	case f.Detail != "":
		return text + " (" + f.Detail + ")"
	case len(f.Faulty) > 0:
		return fmt.Sprintf("%s (parameter %X)", text, f.Faulty)
	}
	return text
}

// Component returns the component that reports the failure of the invoke with that id.
func (f *Failure) Component(invoke tcap.ID) tcap.Component {
	if f.Problem != 0 {
		return tcap.Component{Type: tcap.Reject, ID: invoke, Problem: f.Problem}
	}
	c := tcap.Component{Type: tcap.ReturnError, ID: invoke, ErrorCode: uint8(f.Code)}
	if len(f.Faulty) > 0 {
		c.Parameters = Set{FaultyParameter.Of(f.Faulty)}
	}
	return c
}
