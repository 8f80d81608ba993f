package ansi41

import (
	"encoding/hex"
	"strings"

	"github.com/cdma1x/cdma1x/msc/tcap"
)

// Explanation is a package laid out for reading. Its JSON is what `cdma1x msg ansi41 --json` prints.
type Explanation struct {
	Package       string               `json:"package"`
	TransactionID string               `json:"transaction_id"`
	Components    []ExplainedComponent `json:"components,omitempty"`
	AbortCause    tcap.AbortCause      `json:"abort_cause,omitempty"`
	UserAbort     string               `json:"user_abort,omitempty"`
}

// ExplainedComponent is one component of an Explanation. What it does not carry is nil.
type ExplainedComponent struct {
	Type             string               `json:"type"`
	ID               *uint8               `json:"id,omitempty"`
	CorrelationID    *uint8               `json:"correlation_id,omitempty"`
	Opcode           *uint8               `json:"opcode,omitempty"`
	Operation        string               `json:"operation,omitempty"`
	ErrorCode        *uint8               `json:"error_code,omitempty"`
	ProblemType      *uint8               `json:"problem_type,omitempty"`
	ProblemSpecifier *uint8               `json:"problem_specifier,omitempty"`
	Parameters       []ExplainedParameter `json:"parameters"`
	// Text names the operation, error or problem, for people.
	Text string `json:"-"`
}

// ExplainedParameter is one parameter of an Explanation.
type ExplainedParameter struct {
	Tag         uint32 `json:"tag"`
	Name        string `json:"name"`
	Hex         string `json:"hex"`
	Constructed bool   `json:"constructed,omitempty"`
	// Value is nil if the contents are opaque, empty or malformed.
	Value any `json:"value,omitempty"`
	// Malformed says what is wrong with the contents, if anything is.
	Malformed string `json:"malformed,omitempty"`
	// Text is the value, for people.
	Text string `json:"-"`
}

const unknown = "unknown"

// Explain names and decodes everything in a package.
func Explain(p tcap.Package) Explanation {
	e := Explanation{
		Package:       p.Type.String(),
		TransactionID: hex.EncodeToString(p.TransactionID()),
		AbortCause:    p.AbortCause,
		UserAbort:     hex.EncodeToString(p.UserAbort),
	}
	for _, c := range p.Components {
		e.Components = append(e.Components, explainComponent(c))
	}
	return e
}

func explainComponent(c tcap.Component) ExplainedComponent {
	e := ExplainedComponent{Type: c.Type.String(), Parameters: []ExplainedParameter{}}
	if c.ID.Valid {
		e.ID = &c.ID.Value
	}
	if c.CorrelationID.Valid {
		e.CorrelationID = &c.CorrelationID.Value
	}
	operation, isOurs := OperationOf(c)
	switch {
	case isOurs && operation.Known():
		e.Opcode, e.Operation, e.Text = &c.Specifier, operation.String(), operation.String()
	case isOurs:
		e.Opcode, e.Operation, e.Text = &c.Specifier, unknown, operation.String()
	case c.Type.IsInvoke():
		e.Opcode, e.Operation, e.Text = &c.Specifier, unknown, "an operation that is not ANSI-41"
	case c.Type == tcap.ReturnError:
		e.ErrorCode, e.Text = &c.ErrorCode, ErrorCode(c.ErrorCode).String()
	case c.Type == tcap.Reject:
		e.ProblemType, e.ProblemSpecifier, e.Text = new(uint8(c.Problem>>8)), new(uint8(c.Problem)), c.Problem.String()
	}
	for _, p := range c.Parameters {
		d := definitionOf(p)
		if c.Type.IsInvoke() && !isOurs {
			d = nil // another application has tags of its own
		}
		e.Parameters = append(e.Parameters, explainParameter(p, d))
	}
	return e
}

func explainParameter(p tcap.Parameter, d *definition) ExplainedParameter {
	e := ExplainedParameter{Tag: p.Tag, Name: unknown, Hex: hex.EncodeToString(p.Contents), Constructed: p.Constructed}
	if d == nil {
		return e
	}
	e.Name = d.name
	if !d.isEmpty(p) {
		var err error
		if e.Value, e.Text, err = d.explain(p.Contents); err != nil {
			e.Malformed = err.Error()
		}
	}
	return e
}

// Summary names a component of the operation as X.S0008's ladders do, an invoke
// in capitals and its answer in small letters. The text is that name and the
// parameters that matter most: "REGNOT MIN 2025550123 ESN 8016B128".
func (o Operation) Summary(c tcap.Component) (name, text string) {
	if name = operations[o].short; name == "" {
		name = "OPERATION"
	}
	if !c.Type.IsInvoke() {
		name = strings.ToLower(name)
	}
	if failure := FailureOf(c); failure != nil {
		return name, name + " " + failure.Error()
	}
	words := []string{name}
	for _, p := range c.Parameters {
		if d := definitionOf(p); d != nil && d.label != "" {
			words = append(words, d.label)
			if value := explainParameter(p, d).Text; value != "" {
				words = append(words, value)
			}
		}
	}
	return name, strings.Join(words, " ")
}
