package tcap

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// ComponentType is the identifier octet of a component.
type ComponentType uint8

// The component types.
const (
	InvokeLast          ComponentType = 0xE9
	ReturnResultLast    ComponentType = 0xEA
	ReturnError         ComponentType = 0xEB
	Reject              ComponentType = 0xEC
	InvokeNotLast       ComponentType = 0xED
	ReturnResultNotLast ComponentType = 0xEE
)

var componentNames = map[ComponentType]string{
	InvokeLast:          "invoke last",
	ReturnResultLast:    "return result last",
	ReturnError:         "return error",
	Reject:              "reject",
	InvokeNotLast:       "invoke not last",
	ReturnResultNotLast: "return result not last",
}

func (t ComponentType) String() string {
	if name, ok := componentNames[t]; ok {
		return name
	}
	return fmt.Sprintf("component type %02X", uint8(t))
}

// IsInvoke reports whether the component asks for an operation.
func (t ComponentType) IsInvoke() bool { return t == InvokeLast || t == InvokeNotLast }

const (
	componentIDs      = 0xCF
	nationalOperation = 0xD0
	privateOperation  = 0xD1
	nationalError     = 0xD3
	privateError      = 0xD4
	problemCode       = 0xD5
	parameterSequence = 0xF0
	parameterSet      = 0xF2
)

// ID is a component id. The zero value means absent, since id 0 is a real one.
type ID struct {
	Value uint8
	Valid bool
}

// Component is an invoke, or the answer to one.
type Component struct {
	Type ComponentType
	// ID is an invoke's own id or, in an answer, that of the invoke answered.
	ID ID
	// CorrelationID links an invoke to an earlier one from the other side.
	CorrelationID ID

	// Family and Specifier are the operation code of an invoke.
	Family, Specifier uint8
	// ErrorCode is that of a return error.
	ErrorCode uint8
	// National marks either code as national. Those of ANSI-41 are private.
	National bool
	// Problem is that of a reject.
	Problem Problem

	Parameters []Parameter
}

func (c Component) append(dst []byte) ([]byte, error) {
	if _, known := componentNames[c.Type]; !known {
		return nil, fmt.Errorf("%v is not one of ANSI TCAP", c.Type)
	}
	var ids []byte
	if c.ID.Valid {
		ids = append(ids, c.ID.Value)
	}
	if c.CorrelationID.Valid {
		if !c.Type.IsInvoke() || !c.ID.Valid {
			return nil, errors.New("only an invoke with an ID can have a CorrelationID")
		}
		ids = append(ids, c.CorrelationID.Value)
	}
	body := appendElement(nil, componentIDs, ids...)

	operation, errorCode, holder := byte(privateOperation), byte(privateError), byte(parameterSet)
	if c.National {
		operation, errorCode = nationalOperation, nationalError
	}
	switch c.Type {
	case InvokeLast, InvokeNotLast:
		body = appendElement(body, operation, c.Family, c.Specifier)
	case ReturnError:
		body = appendElement(body, errorCode, c.ErrorCode)
	case Reject:
		body = appendElement(body, problemCode, byte(c.Problem>>8), byte(c.Problem))
		holder = parameterSequence
	}

	var set []byte
	for _, p := range c.Parameters {
		if p.Tag > maxTag || p.Class > Application {
			return nil, fmt.Errorf("tag %d of class %d is out of range: the limits are %d and %d", p.Tag, p.Class, maxTag, Application)
		}
		set = appendContents(p.appendIdentifier(set), p.Contents)
	}
	return appendElement(dst, byte(c.Type), appendElement(body, holder, set...)...), nil
}

func (c *Component) decode(sequence *reader) *DecodeError {
	c.Type = ComponentType(sequence.peek())
	if _, known := componentNames[c.Type]; !known {
		return faultOf(UnknownComponentType, fmt.Errorf("%v is unknown", c.Type))
	}
	contents, err := sequence.take(byte(c.Type), c.Type.String())
	if err != nil {
		return faultOf(BadComponentPortion, err)
	}
	body := reader(contents)
	if err := c.decodeIDs(&body); err != nil {
		return faultOf(IncorrectComponentPortion, err)
	}
	if err := c.decodeCode(&body); err != nil {
		return faultOf(IncorrectComponentPortion, err)
	}
	if err := c.decodeParameters(&body); err != nil {
		return faultOf(BadComponentPortion, err)
	}
	return nil
}

func (c *Component) decodeIDs(body *reader) error {
	if c.Type.IsInvoke() && body.peek() != componentIDs {
		return nil // an invoke that wants no answer may have none
	}
	ids, err := body.take(componentIDs, "component id")
	if err != nil {
		return err
	}
	if len(ids) > 2 || len(ids) == 2 && !c.Type.IsInvoke() {
		return fmt.Errorf("a component id of %d octets is too long", len(ids))
	}
	if len(ids) > 0 {
		c.ID = ID{ids[0], true}
	}
	if len(ids) > 1 {
		c.CorrelationID = ID{ids[1], true}
	}
	return nil
}

func (c *Component) decodeCode(body *reader) error {
	identifier := body.peek()
	switch c.Type {
	case InvokeLast, InvokeNotLast:
		if c.National = identifier == nationalOperation; !c.National {
			identifier = privateOperation
		}
		code, err := body.takeFixed(identifier, "operation code", 2)
		if err != nil {
			return err
		}
		c.Family, c.Specifier = code[0], code[1]
	case ReturnError:
		if c.National = identifier == nationalError; !c.National {
			identifier = privateError
		}
		code, err := body.take(identifier, "error code")
		if err != nil {
			return err
		}
		if len(code) == 2 && code[0] == 0 {
			code = code[1:] // as a general ASN.1 encoder would write a code above 127
		}
		if len(code) != 1 {
			return fmt.Errorf("the error code has %d octets, not 1", len(code))
		}
		c.ErrorCode = code[0]
	case Reject:
		code, err := body.takeFixed(problemCode, "problem code", 2)
		if err != nil {
			return err
		}
		c.Problem = Problem(binary.BigEndian.Uint16(code))
	}
	return nil
}

func (c *Component) decodeParameters(body *reader) error {
	if len(*body) == 0 {
		return nil
	}
	holder := byte(parameterSet)
	if body.peek() == parameterSequence {
		holder = parameterSequence
	}
	contents, err := body.take(holder, "parameter set")
	if err != nil {
		return err
	}
	if len(*body) > 0 {
		return fmt.Errorf("%d stray octets follow the parameter set", len(*body))
	}
	for set := reader(contents); len(set) > 0; {
		p, err := set.next(0)
		if err != nil {
			return fmt.Errorf("parameter %d (tag %d): %w", len(c.Parameters)+1, p.Tag, err)
		}
		c.Parameters = append(c.Parameters, p)
	}
	return nil
}
