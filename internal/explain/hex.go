package explain

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxHexText is the most text, in bytes, that ReadHex takes.
const MaxHexText = 1 << 20

// ReadHex reads octets as people paste or save them: in either case, with 0x or
// \x, parted by white space, colons, commas, dashes or dots, in quotes or
// brackets, and as UTF-8 or UTF-16.
func ReadHex(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxHexText+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxHexText {
		return nil, fmt.Errorf("there is more than %d bytes of text; give one message", MaxHexText)
	}
	if data, _, err = transform.Bytes(xunicode.BOMOverride(transform.Nop), data); err != nil {
		return nil, err
	}
	// Dropping NULs also reads UTF-16 that has no byte-order mark.
	text := strings.ReplaceAll(string(data), "\x00", "")
	text = strings.NewReplacer(`\x`, " 0x", `\X`, " 0x", "0X", " 0x", "0x", " 0x").Replace(text)

	var digits strings.Builder
	for _, group := range strings.FieldsFunc(text, isSeparator) {
		group, prefixed := strings.CutPrefix(group, "0x")
		for i, r := range group {
			if !unicode.Is(unicode.ASCII_Hex_Digit, r) {
				return nil, fmt.Errorf("%q, after %d hex digits, is not a hex digit; give only the message's octets", r, digits.Len()+i)
			}
		}
		if prefixed && len(group) == 1 { // as in {0x1c, 0x5}
			digits.WriteByte('0')
		}
		digits.WriteString(group)
	}
	switch {
	case digits.Len() == 0:
		return nil, errors.New("there are no hex digits; give the message's octets")
	case digits.Len()%2 != 0:
		return nil, fmt.Errorf("the length is %d hex digits, but each octet needs two; one is missing or extra", digits.Len())
	}
	return hex.DecodeString(digits.String())
}

func isSeparator(r rune) bool {
	const dosEndOfFile = 0x1A
	return unicode.IsSpace(r) || unicode.In(r, unicode.Cf, unicode.Pd, unicode.Pi, unicode.Pf) ||
		strings.ContainsRune(`:,;._"'[]{}()`, r) || r == dosEndOfFile
}
