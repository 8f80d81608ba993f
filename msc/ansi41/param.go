// Package ansi41 holds the operations and parameters of ANSI-41 (TIA-41) MAP,
// with the MEID additions of 3GPP2 X.S0008. Package tcap carries them.
//
// Each parameter is a [Param], which reads a typed value from a [Set] and makes
// the element that goes into one. Parameters may come in any order, unknown
// ones are passed over, and octets after the defined ones are ignored.
package ansi41

import (
	"fmt"

	"github.com/cdma1x/cdma1x/msc/tcap"
)

// Set is the parameters of one component, in sending order.
type Set []tcap.Parameter

// Param is one parameter of ANSI-41, whose value has type T.
type Param[T any] struct {
	*definition
	codec codec[T]
}

// codec converts between a value and its contents octets.
type codec[T any] struct {
	octets int // at least
	decode func([]byte) (T, error)
	encode func(T) ([]byte, error)
	text   func(T) string // for people; nil for fmt's own form
	value  func(T) any    // for JSON; nil for T itself
}

// definition is what the tables know of a parameter, whatever its type.
type definition struct {
	tag      uint32
	name     string
	label    string // in a summary, which leaves out parameters that have none
	isFlag   bool   // says what it has to by being there
	mayBeNil bool   // is sent empty by real equipment even where it is mandatory
	explain  func(contents []byte) (value any, text string, err error)
}

var definitions = map[uint32]*definition{}

func define[T any](tag uint32, name string, c codec[T]) Param[T] {
	p := Param[T]{&definition{tag: tag, name: name}, c}
	p.explain = func(contents []byte) (any, string, error) {
		v, err := p.decode(contents)
		if err != nil {
			return nil, "", err
		}
		var value any = v
		if c.value != nil {
			value = c.value(v)
		}
		if c.text != nil {
			return value, c.text(v), nil
		}
		return value, fmt.Sprint(v), nil
	}
	definitions[tag] = p.definition
	return p
}

func (p Param[T]) as(label string) Param[T] {
	p.label = label
	return p
}

func (p Param[T]) headline() Param[T] { return p.as(p.name) }

func (p Param[T]) oftenEmpty() Param[T] {
	p.mayBeNil = true
	return p
}

// definitionOf returns nil for a parameter that is not in the table.
func definitionOf(p tcap.Parameter) *definition {
	if p.Class != tcap.ContextSpecific {
		return nil
	}
	return definitions[p.Tag]
}

func (d *definition) is(p tcap.Parameter) bool {
	return p.Tag == d.tag && p.Class == tcap.ContextSpecific
}

// isEmpty reports a zero-length value, which counts as no value at all.
func (d *definition) isEmpty(p tcap.Parameter) bool { return len(p.Contents) == 0 && !d.isFlag }

// Tag returns the parameter's BER tag number.
func (p Param[T]) Tag() uint32 { return p.tag }

// Name returns the parameter's name in the standard.
func (p Param[T]) Name() string { return p.name }

func (p Param[T]) decode(contents []byte) (T, error) {
	if len(contents) < p.codec.octets {
		var none T
		return none, fmt.Errorf("it has %d octets, and needs %d", len(contents), p.codec.octets)
	}
	return p.codec.decode(contents)
}

// In reports whether the set holds the parameter, even if empty or malformed.
func (p Param[T]) In(set Set) bool {
	for _, element := range set {
		if p.is(element) {
			return true
		}
	}
	return false
}

// Get returns the parameter's first value. It reports false if there is none
// that is well formed; [Operation.CheckInvoke] tells absent from malformed.
func (p Param[T]) Get(set Set) (value T, ok bool) {
	if values := p.All(set); len(values) > 0 {
		return values[0], true
	}
	return value, false
}

// All returns every well-formed value of a parameter that may repeat, such as Digits.
func (p Param[T]) All(set Set) []T {
	var values []T
	for _, element := range set {
		if p.is(element) && !p.isEmpty(element) {
			if value, err := p.decode(element.Contents); err == nil {
				values = append(values, value)
			}
		}
	}
	return values
}

// Encode returns the element that holds value, or says why none can.
func (p Param[T]) Encode(value T) (tcap.Parameter, error) {
	contents, err := p.codec.encode(value)
	if err != nil {
		return tcap.Parameter{}, fmt.Errorf("%s: %w", p.name, err)
	}
	return tcap.Parameter{Tag: p.tag, Contents: contents}, nil
}

// Of is Encode for a value that is known to be good. It panics on any other.
func (p Param[T]) Of(value T) tcap.Parameter {
	element, err := p.Encode(value)
	if err != nil {
		panic("ansi41: " + err.Error())
	}
	return element
}
