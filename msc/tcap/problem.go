package tcap

import "fmt"

// Problem says why a component is rejected: 256 times the problem type, plus the specifier.
type Problem uint16

// The problems.
const (
	UnknownComponentType      Problem = 0x0101
	IncorrectComponentPortion Problem = 0x0102
	BadComponentPortion       Problem = 0x0103
	IncorrectComponentCoding  Problem = 0x0104

	DuplicateInvokeID        Problem = 0x0201
	UnknownOperation         Problem = 0x0202
	IncorrectInvokeParameter Problem = 0x0203
	UnknownInvokeCorrelation Problem = 0x0204

	UnknownResultCorrelation Problem = 0x0301
	UnexpectedResult         Problem = 0x0302
	IncorrectResultParameter Problem = 0x0303

	UnknownErrorCorrelation  Problem = 0x0401
	UnexpectedErrorComponent Problem = 0x0402
	UnknownError             Problem = 0x0403
	UnexpectedError          Problem = 0x0404
	IncorrectErrorParameter  Problem = 0x0405

	UnknownPackageType          Problem = 0x0501
	IncorrectTransactionPortion Problem = 0x0502
	BadTransactionPortion       Problem = 0x0503
	UnassignedTransactionID     Problem = 0x0504
	PermissionToRelease         Problem = 0x0505
	ResourceUnavailable         Problem = 0x0506
)

const transactionProblems Problem = 0x0500

var problemNames = map[Problem]string{
	UnknownComponentType:        "unknown component type",
	IncorrectComponentPortion:   "incorrect component portion",
	BadComponentPortion:         "badly structured component portion",
	IncorrectComponentCoding:    "incorrect component coding",
	DuplicateInvokeID:           "duplicate invoke id",
	UnknownOperation:            "unknown operation",
	IncorrectInvokeParameter:    "incorrect parameter in an invoke",
	UnknownInvokeCorrelation:    "unknown correlation id in an invoke",
	UnknownResultCorrelation:    "unknown correlation id in a result",
	UnexpectedResult:            "unexpected result",
	IncorrectResultParameter:    "incorrect parameter in a result",
	UnknownErrorCorrelation:     "unknown correlation id in an error",
	UnexpectedErrorComponent:    "unexpected error component",
	UnknownError:                "unknown error",
	UnexpectedError:             "unexpected error",
	IncorrectErrorParameter:     "incorrect parameter in an error",
	UnknownPackageType:          "unknown package type",
	IncorrectTransactionPortion: "incorrect transaction portion",
	BadTransactionPortion:       "badly structured transaction portion",
	UnassignedTransactionID:     "unassigned transaction id",
	PermissionToRelease:         "permission to release",
	ResourceUnavailable:         "resource unavailable",
}

func (p Problem) String() string {
	if name, ok := problemNames[p]; ok {
		return name
	}
	return fmt.Sprintf("problem %d/%d", p>>8, p&0xFF)
}

// AbortCause returns the cause that reports a problem of the transaction
// portion, and zero for a problem of a component.
func (p Problem) AbortCause() AbortCause {
	if p&0xFF00 != transactionProblems {
		return 0
	}
	return AbortCause(p)
}

// AbortCause says why TCAP gave up a transaction. Causes 1 to 6 are the
// problems of the transaction portion, and 7 to 10 those of the dialogue portion.
type AbortCause uint8

func (c AbortCause) String() string {
	if c == 0 {
		return "the user aborted"
	}
	if name, ok := problemNames[transactionProblems|Problem(c)]; ok {
		return name
	}
	return fmt.Sprintf("cause %d", uint8(c))
}
