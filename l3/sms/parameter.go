package sms

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// Parameter is a parameter or subparameter that has no field of its own, is
// there a second time, or holds a value that its field cannot.
type Parameter struct {
	ID    uint8
	Value []byte
}

// known ties a parameter's id to the field that holds it.
type known struct {
	id      uint8
	name    string
	present bool
	// fields codes the parameter. Decoding, it reports whether the field took the value.
	fields func(*layout.Coder) bool
}

// optional is a parameter whose field is nil when it is absent.
func optional[T any](id uint8, name string, field **T, fields func(*layout.Coder, *T)) known {
	return known{id, name, *field != nil, func(c *layout.Coder) bool {
		if c.Decoding() {
			*field = new(T)
		}
		fields(c, *field)
		return true
	}}
}

// number is an optional parameter with one field.
func number[T uint8 | uint16](id uint8, name string, bits int, field **T) known {
	return optional(id, name, field, func(c *layout.Coder, value *T) {
		layout.Set(c, value, T(c.Uint(name, bits, uint64(*value))))
	})
}

func decodeParameters(octets []byte, table []known) (other []Parameter, err error) {
	var seen [256]bool
next:
	for len(octets) > 0 {
		if len(octets) < 2 || 2+int(octets[1]) > len(octets) {
			return nil, fmt.Errorf("parameter %d runs past the end of the message", octets[0])
		}
		id, value := octets[0], octets[2:2+int(octets[1])]
		octets = octets[2+len(value):]
		for _, k := range table {
			if k.id != id || seen[id] {
				continue
			}
			c := layout.NewDecoder(value)
			seen[id] = k.fields(c)
			if c.Err() != nil {
				return nil, fmt.Errorf("%s: %w", k.name, c.Err())
			}
			if seen[id] {
				continue next
			}
		}
		other = append(other, Parameter{id, append([]byte{}, value...)})
	}
	return other, nil
}

func encodeParameters(octets []byte, table []known, other []Parameter) ([]byte, error) {
	var all []Parameter
	for _, k := range table {
		if k.present {
			c := layout.NewEncoder()
			if k.fields(c); c.Err() != nil {
				return nil, fmt.Errorf("%s: %w", k.name, c.Err())
			}
			all = append(all, Parameter{k.id, c.Bytes()})
		}
	}
	for _, p := range append(all, other...) {
		if len(p.Value) > 255 {
			return nil, fmt.Errorf("parameter %d has %d octets, and the limit is 255", p.ID, len(p.Value))
		}
		octets = append(append(octets, p.ID, uint8(len(p.Value))), p.Value...)
	}
	return octets, nil
}
