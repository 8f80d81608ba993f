package tcap

import (
	"errors"
	"fmt"
)

// Class is the class of a BER tag. The zero value is the one that ANSI-41 uses.
type Class uint8

// The classes. Each is its two identifier bits with the upper one inverted.
const (
	ContextSpecific Class = iota
	Private
	Universal
	Application
)

// Parameter is one BER element of a component's parameter set.
type Parameter struct {
	Tag         uint32
	Class       Class
	Constructed bool
	Contents    []byte
}

const (
	constructedBit = 0x20
	longTag        = 0x1F
	indefinite     = 0x80
	maxTagOctets   = 4 // after the first
	maxTag         = 1<<(7*maxTagOctets) - 1
	maxNesting     = 32 // of indefinite lengths, the only case in which we look inside
)

// Identifier returns the parameter's identifier octets.
func (p Parameter) Identifier() []byte { return p.appendIdentifier(nil) }

func (p Parameter) appendIdentifier(dst []byte) []byte {
	first := byte(p.Class^2) << 6
	if p.Constructed {
		first |= constructedBit
	}
	if p.Tag < longTag {
		return append(dst, first|byte(p.Tag))
	}
	dst = append(dst, first|longTag)
	for shift := 28; shift > 0; shift -= 7 {
		if p.Tag>>shift != 0 {
			dst = append(dst, 0x80|byte(p.Tag>>shift))
		}
	}
	return append(dst, byte(p.Tag)&0x7F)
}

// appendContents appends a length in its shortest form, then the contents.
func appendContents(dst, contents []byte) []byte {
	switch n := len(contents); {
	case n < 0x80:
		dst = append(dst, byte(n))
	case n < 0x100:
		dst = append(dst, 0x81, byte(n))
	default: // Encode refuses a package that two octets cannot measure
		dst = append(dst, 0x82, byte(n>>8), byte(n))
	}
	return append(dst, contents...)
}

func appendElement(dst []byte, identifier byte, contents ...byte) []byte {
	return appendContents(append(dst, identifier), contents)
}

// reader is what is left of a run of BER elements.
type reader []byte

// peek returns the next identifier octet, or zero at the end. TCAP's own
// identifiers are all one octet long, and none is zero.
func (r reader) peek() byte {
	if len(r) == 0 {
		return 0
	}
	return r[0]
}

// take returns the contents of the next element, which must have that identifier.
func (r *reader) take(identifier byte, what string) ([]byte, error) {
	if len(*r) == 0 {
		return nil, fmt.Errorf("the %s (%02X) is missing", what, identifier)
	}
	if found := r.peek(); found != identifier {
		return nil, fmt.Errorf("found %02X where the %s (%02X) belongs", found, what, identifier)
	}
	element, err := r.next(0)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", what, err)
	}
	return element.Contents, nil
}

var errCutShort = errors.New("cut short")

func (r *reader) octet() (byte, error) {
	if len(*r) == 0 {
		return 0, errCutShort
	}
	octet := (*r)[0]
	*r = (*r)[1:]
	return octet, nil
}

func (r *reader) next(nesting int) (Parameter, error) {
	p, err := r.identifier()
	if err != nil {
		return p, err
	}
	if r.peek() == indefinite {
		if !p.Constructed {
			return p, errors.New("a primitive element has an indefinite length")
		}
		*r = (*r)[1:]
		p.Contents, err = r.untilEndOfContents(nesting + 1)
		return p, err
	}
	length, err := r.length()
	if err != nil {
		return p, err
	}
	if length > len(*r) {
		return p, fmt.Errorf("%w: its length is %d octets, but %d follow", errCutShort, length, len(*r))
	}
	p.Contents, *r = (*r)[:length:length], (*r)[length:]
	return p, nil
}

func (r *reader) identifier() (Parameter, error) {
	first, err := r.octet()
	p := Parameter{Class: Class(first>>6) ^ 2, Constructed: first&constructedBit != 0, Tag: uint32(first & longTag)}
	if err != nil || p.Tag != longTag {
		return p, err
	}
	p.Tag = 0
	for range maxTagOctets {
		octet, err := r.octet()
		p.Tag = p.Tag<<7 | uint32(octet&0x7F)
		if err != nil || octet < 0x80 {
			return p, err
		}
	}
	return p, fmt.Errorf("a tag number is above %d", maxTag)
}

func (r *reader) length() (int, error) {
	first, err := r.octet()
	if err != nil || first < 0x80 {
		return int(first), err
	}
	length := 0
	for range first & 0x7F {
		octet, err := r.octet()
		if err != nil {
			return 0, err
		}
		if length = length<<8 | int(octet); length > MaxOctets {
			return 0, fmt.Errorf("a length is above %d octets", MaxOctets)
		}
	}
	return length, nil
}

func (r *reader) untilEndOfContents(nesting int) ([]byte, error) {
	if nesting > maxNesting {
		return nil, fmt.Errorf("indefinite lengths are nested more than %d deep", maxNesting)
	}
	start := *r
	for len(*r) < 2 || (*r)[0] != 0 || (*r)[1] != 0 {
		if _, err := r.next(nesting); err != nil {
			return nil, err
		}
	}
	length := len(start) - len(*r)
	*r = (*r)[2:]
	return start[:length:length], nil
}
