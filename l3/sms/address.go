package sms

import (
	"strings"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// Address is a sender, a recipient or a call-back number.
type Address struct {
	// Digits are 0 to 9, * and #, or with ASCII any octets.
	Digits string
	ASCII  bool // DIGIT_MODE 1
	Data   bool // NUMBER_MODE 1: an IP or e-mail address
	// NumberType 1 is international, and NumberPlan 1 is E.164. They are sent only with ASCII.
	NumberType, NumberPlan uint8
}

// By their 4-bit codes. One that is reserved reads as '?'.
const keypad = "?1234567890*#???"

// NewAddress returns the shortest form of a number. A leading + makes it international.
func NewAddress(number string) *Address {
	if rest, international := strings.CutPrefix(number, "+"); international {
		return &Address{Digits: rest, ASCII: true, NumberType: 1, NumberPlan: 1}
	}
	return &Address{Digits: number, ASCII: strings.Trim(number, "0123456789*#") != ""}
}

func addressFields(c *layout.Coder, a *Address) {
	c.Flag("DIGIT_MODE", &a.ASCII)
	c.Flag("NUMBER_MODE", &a.Data)
	a.rest(c)
}

func callbackFields(c *layout.Coder, a *Address) {
	c.Flag("DIGIT_MODE", &a.ASCII)
	if a.Data {
		c.Fail("it cannot be a data address")
	}
	a.rest(c)
}

func (a *Address) rest(c *layout.Coder) {
	if a.ASCII {
		c.U8("NUMBER_TYPE", 3, &a.NumberType)
		if !a.Data {
			c.U8("NUMBER_PLAN", 4, &a.NumberPlan)
		}
	}
	characters := []byte(a.Digits)
	layout.Counted(c, "NUM_FIELDS", 8, &characters, func(character *byte) {
		if a.ASCII {
			c.U8("CHAR", 8, character)
			return
		}
		code := strings.IndexByte(keypad, *character)
		if code < 0 && !c.Decoding() {
			c.Fail("%q is not a key of the keypad", *character)
		}
		layout.Set(c, character, keypad[c.Uint("CHAR", 4, uint64(max(code, 0)))])
	})
	layout.Set(c, &a.Digits, string(characters))
}
