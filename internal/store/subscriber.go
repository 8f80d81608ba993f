package store

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cdma1x/cdma1x/l3/ident"
)

const (
	maxMDNDigits      = 15 // as in E.164
	maxNameCharacters = 200
	minDigits         = 10
)

// Subscriber is one record of the HLR.
type Subscriber struct {
	// ID is given by the database, and never to another subscriber.
	ID int64
	// IMSI is absent for a subscriber who is known by a MIN alone. If it is
	// present, MIN is its last ten digits. SetMSID sets both.
	IMSI ident.IMSI
	MIN  ident.MIN
	// MDN is the telephone number, in digits. No two subscribers share one.
	MDN string
	// MEID and ESN say which handset may be used. With neither, any may.
	MEID ident.MEID
	ESN  ident.ESN
	Name string
	AKey AKey `json:"-"`
}

// MSID returns the IMSI, or the MIN of a subscriber who has none.
func (s Subscriber) MSID() string {
	if s.IMSI.IsZero() {
		return s.MIN.String()
	}
	return s.IMSI.String()
}

// SetMSID sets IMSI and MIN from typed text. Ten digits are a MIN, and not a whole IMSI.
func (s *Subscriber) SetMSID(text string) error {
	imsi, err := ident.ParseIMSI(text)
	if err != nil {
		number, minErr := ident.ParseMIN(text)
		if minErr != nil {
			return invalid("%w", err)
		}
		s.IMSI, s.MIN = ident.IMSI{}, number
		return nil
	}
	s.IMSI, s.MIN = imsi, imsi.MIN()
	if len(imsi.String()) == minDigits {
		s.IMSI = ident.IMSI{}
		s.MIN, err = ident.ParseMIN(imsi.String())
	}
	return err
}

// airESN returns the ESN that the subscriber's handset is expected to send: the
// provisioned one, or else the MEID's pseudo-ESN. It is absent if neither is.
func (s Subscriber) airESN() ident.ESN {
	if s.ESN.IsZero() {
		return s.pseudoESN()
	}
	return s.ESN
}

func (s Subscriber) pseudoESN() ident.ESN {
	if s.MEID.IsZero() {
		return ident.ESN{}
	}
	return s.MEID.PseudoESN()
}

// ParseMDN reads a telephone number as people type it, "+1 (202) 555-0145", and returns its digits.
func ParseMDN(text string) (string, error) {
	digits := strings.TrimPrefix(withoutSeparators(text), "+")
	if !isMDN(digits) {
		return "", badMDN(text)
	}
	return digits, nil
}

// Spellings returns the MDNs that a dialled number may stand for, the likeliest
// first: itself, and the same ten digits with or without a leading 1.
func Spellings(number string) []string {
	number = strings.TrimPrefix(number, "+")
	switch {
	case len(number) == minDigits:
		return []string{number, "1" + number}
	case len(number) == minDigits+1 && number[0] == '1':
		return []string{number, number[1:]}
	}
	return []string{number}
}

func isMDN(digits string) bool {
	return len(digits) >= 1 && len(digits) <= maxMDNDigits && strings.Trim(digits, "0123456789") == ""
}

func badMDN(text string) error {
	return invalid("%.40q is not an MDN: give a telephone number of 1 to %d digits", text, maxMDNDigits)
}

func withoutSeparators(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.In(r, unicode.Pd, unicode.Cf) || strings.ContainsRune("().:", r) {
			return -1
		}
		return r
	}, text)
}

// Validate reports what would keep the subscriber out of any database.
func (s Subscriber) Validate() error {
	switch {
	case s.MIN.IsZero():
		return invalid("a subscriber needs an IMSI or a MIN")
	case !s.IMSI.IsZero() && s.IMSI.MIN() != s.MIN:
		return invalid("MIN %v is not that of IMSI %v", s.MIN, s.IMSI)
	case !isMDN(s.MDN):
		return badMDN(s.MDN)
	case !utf8.ValidString(s.Name) || strings.ContainsRune(s.Name, 0):
		return invalid("the name %.40q is not UTF-8 text", s.Name)
	case utf8.RuneCountInString(s.Name) > maxNameCharacters:
		return invalid("the name has %d characters, and the limit is %d", utf8.RuneCountInString(s.Name), maxNameCharacters)
	}
	return nil
}
