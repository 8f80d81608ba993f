package store

import (
	"database/sql"
	"encoding/binary"
	"encoding/hex"
	"strings"

	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
)

const (
	aKeyOctets   = 8
	keypadDigits = 26
)

// AKey is the 64-bit secret that a handset shares with its home network. The
// zero value means absent. It cannot be printed or marshalled.
type AKey struct {
	// A function, because fmt and its like read even unexported fields.
	reveal func() [aKeyOctets]byte
}

func newAKey(octets [aKeyOctets]byte) AKey { return AKey{func() [aKeyOctets]byte { return octets }} }

// ParseAKey reads 16 hex digits, which may be grouped. Its error does not repeat the text.
func ParseAKey(text string) (AKey, error) {
	digits := strings.TrimPrefix(strings.ToLower(withoutSeparators(text)), "0x")
	octets, err := hex.DecodeString(digits)
	if err != nil || len(octets) != aKeyOctets {
		return AKey{}, invalid("an A-key is 16 hex digits, or the 26 digits typed on a handset; the %d characters given are not", len(digits))
	}
	return newAKey([aKeyOctets]byte(octets)), nil
}

// parseKeypadAKey reads the 26 digits that are typed on a handset, whose last six
// check the key against the handset's ESN. Its error does not repeat the text.
func parseKeypadAKey(text string, esn ident.ESN) (AKey, error) {
	key, err := cave.ParseKeypad(withoutSeparators(text), esn)
	if err != nil {
		return AKey{}, invalid("%w", err)
	}
	return newAKey([aKeyOctets]byte(binary.BigEndian.AppendUint64(nil, uint64(key)))), nil
}

// IsKeypadAKey reports whether text has the form that SetKeypadAKey reads.
func IsKeypadAKey(text string) bool {
	digits := withoutSeparators(text)
	return len(digits) == keypadDigits && strings.Trim(digits, "0123456789") == ""
}

// SetKeypadAKey sets the key from the 26 digits that are typed on a handset. The last
// six must check against the provisioned ESN, or else the pESN of the MEID.
func (s *Subscriber) SetKeypadAKey(text string) error {
	if s.airESN().IsZero() {
		return invalid("the check digits of a 26-digit A-key depend on the handset: give its MEID or ESN too")
	}
	key, err := parseKeypadAKey(text, s.airESN())
	if err == nil {
		s.AKey = key
	}
	return err
}

// CAVE returns the key for computing with. It is zero if the key is absent.
func (k AKey) CAVE() cave.AKey {
	if k.IsZero() {
		return 0
	}
	return cave.AKey(binary.BigEndian.Uint64(k.Octets()))
}

// IsZero reports whether the key is absent.
func (k AKey) IsZero() bool { return k.reveal == nil }

// Octets returns the key, most significant octet first, or nil if it is absent.
func (k AKey) Octets() []byte {
	if k.IsZero() {
		return nil
	}
	octets := k.reveal()
	return octets[:]
}

func (k AKey) column() any {
	if k.IsZero() {
		return nil
	}
	return k.Octets()
}

func (k *AKey) scanner() sql.Scanner {
	return scanner(func(value any) error {
		if octets, ok := value.([]byte); ok && len(octets) == aKeyOctets {
			*k = newAKey([aKeyOctets]byte(octets))
		}
		return nil
	})
}
