package ident

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// maxTextLength, in bytes, is far above any identity with its label and spacing.
const maxTextLength = 200

var (
	labelPattern = regexp.MustCompile(`^(MEID|IMEISV|IMEI|PESN|ESN|IMSI_S|IMSI|MIN|TMSI)[ _-]*(?:\(?(HEX|DEC)\b\)?)?[ :=#]*`)
	// "DEC" alone could be three hex digits, so without a name it needs its colon.
	basePattern = regexp.MustCompile(`^(HEX|DEC) ?: *`)
	// A number that went through a spreadsheet's floating point.
	roundedPattern = regexp.MustCompile(`^(\d[.,]\d+E\+?|\d+E\+)\d\d?$`)
	decimalPattern = regexp.MustCompile(`^\d{7,}[.,]00?$`)
)

// typed is an identity as a person gave it, reduced to its digits.
type typed struct {
	text   string
	kind   string // what it should be, for errors
	label  string
	base   int    // 10 or 16 if the text says which, or else 0
	digits string // upper-case hex
}

// readTyped reads text that may carry one of the labels, the first of which
// names the kind of identity.
func readTyped(text string, labels ...string) (typed, error) {
	t := typed{text: text, kind: labels[0]}
	if len(text) > maxTextLength {
		t.text = text[:20] + "..."
		return t, t.refuse("its length is %d bytes, and the limit is %d", len(text), maxTextLength)
	}
	// Bare digits, as every stored row has them, match none of the patterns, which are slow.
	if strings.Trim(text, "0123456789ABCDEF") == "" {
		t.digits = text
		return t, nil
	}
	rest := strings.Trim(strings.Map(plainRune, text), ` "'=`)
	base := ""
	if match := labelPattern.FindStringSubmatch(rest); match != nil {
		t.label, base, rest = match[1], match[2], rest[len(match[0]):]
		if !slices.Contains(labels, t.label) {
			return t, t.refuse("it is labelled %s", t.label)
		}
	} else if match := basePattern.FindStringSubmatch(rest); match != nil {
		base, rest = match[1], rest[len(match[0]):]
	}
	rest, prefixed := strings.CutPrefix(rest, "0X")
	switch {
	case prefixed || base == "HEX":
		t.base = 16
	case base == "DEC":
		t.base = 10
	}
	if roundedPattern.MatchString(rest) {
		return t, t.refuse("a spreadsheet rounded the number; format the column as text and enter it again")
	}
	if decimalPattern.MatchString(rest) {
		return t, t.refuse("a spreadsheet gave it decimal places; format the column as text and enter it again")
	}
	var digits strings.Builder
	for _, r := range rest {
		switch {
		case '0' <= r && r <= '9', 'A' <= r && r <= 'F':
			digits.WriteRune(r)
		case strings.ContainsRune(" -.:/_()", r):
		case r == 'O':
			return t, t.refuse("it has the letter O, where the digit 0 is probably meant")
		case r == 'I' || r == 'L':
			return t, t.refuse("it has the letter %c, where the digit 1 is probably meant", r)
		default:
			return t, t.refuse("%q is not a digit", r)
		}
	}
	t.digits = digits.String()
	return t, nil
}

// plainRune undoes what word processors, web pages and input methods do to text.
func plainRune(r rune) rune {
	switch {
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Cf, r): // byte-order and direction marks, zero-width spaces
		return -1
	case unicode.Is(unicode.Pd, r), r == '\u2212':
		return '-'
	case unicode.In(r, unicode.Pi, unicode.Pf):
		return '"'
	case '\uFF01' <= r && r <= '\uFF5E': // full-width ASCII
		r += '!' - '\uFF01'
	}
	return unicode.ToUpper(r)
}

// readDecimal is readTyped for identities that have no hexadecimal form.
func readDecimal(text string, labels ...string) (typed, error) {
	t, err := readTyped(text, labels...)
	if err == nil && (t.base == 16 || !isDecimal(t.digits)) {
		err = t.refuse("it may have only the digits 0 to 9")
	}
	return t, err
}

// ParseError is the error of every Parse function.
type ParseError struct {
	Text  string
	Kind  string // what the text should have been, such as "MEID"
	Cause string
	// NearMiss says that the text has the right form, but a wrong check digit or a value out of range.
	NearMiss bool
}

func (e *ParseError) Error() string {
	return fmt.Sprintf("%q is not a valid %s: %s", e.Text, e.Kind, e.Cause)
}

func (t typed) refuse(format string, args ...any) error {
	return &ParseError{Text: t.text, Kind: t.kind, Cause: fmt.Sprintf(format, args...)}
}

func (t typed) nearMiss(format string, args ...any) error {
	return &ParseError{Text: t.text, Kind: t.kind, Cause: fmt.Sprintf(format, args...), NearMiss: true}
}

func (t typed) wrongLength(want string) error {
	return t.refuse("its length is %d digits, not %s", len(t.digits), want)
}

// mayBeDecimal reports whether nothing in the text rules out a decimal form.
func (t typed) mayBeDecimal() bool { return t.base != 16 && isDecimal(t.digits) }

func isDecimal(digits string) bool { return strings.Trim(digits, "0123456789") == "" }

// number converts digits that are known to be valid and to fit.
func number(digits string, base int) uint64 {
	value, _ := strconv.ParseUint(digits, base, 64)
	return value
}
