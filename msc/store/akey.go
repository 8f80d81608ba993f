package store

import (
	"database/sql"
	"encoding/hex"
	"strings"
)

const aKeyOctets = 8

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
		return AKey{}, invalid("an A-key is 16 hex digits; the %d characters given are not", len(digits))
	}
	return newAKey([aKeyOctets]byte(octets)), nil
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
