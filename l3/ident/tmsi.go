package ident

import (
	"encoding/hex"
	"fmt"
)

// TMSI is a Temporary Mobile Station Identity: a 32-bit code, and the zone in
// which that code is unique.
type TMSI struct {
	zone    string
	code    uint32
	present bool
}

const maxZoneOctets = 8

// NewTMSI returns the TMSI with that code. A zone has 1 to 8 octets, or none if it is not known.
func NewTMSI(code uint32, zone []byte) TMSI { return TMSI{string(zone), code, true} }

// ParseTMSI reads hex digits: those of the zone, if any, then eight of the code.
func ParseTMSI(text string) (TMSI, error) {
	t, err := readTyped(text, "TMSI")
	if err != nil {
		return TMSI{}, err
	}
	zoneDigits := len(t.digits) - 8
	if zoneDigits >= 0 && zoneDigits <= 2*maxZoneOctets {
		if zone, err := hex.DecodeString(t.digits[:zoneDigits]); err == nil {
			return NewTMSI(uint32(number(t.digits[zoneDigits:], 16)), zone), nil
		}
	}
	return TMSI{}, t.wrongLength("8 for the code, after 2 for each of up to 8 octets of zone")
}

// IsZero reports whether the TMSI is absent.
func (t TMSI) IsZero() bool { return !t.present }

// Code returns TMSI_CODE.
func (t TMSI) Code() uint32 { return t.code }

// Zone returns a copy of TMSI_ZONE.
func (t TMSI) Zone() []byte { return []byte(t.zone) }

// String returns ZONE:CODE in hex, or the code alone if the zone is not known.
func (t TMSI) String() string {
	switch {
	case t.IsZero():
		return ""
	case t.zone == "":
		return fmt.Sprintf("%08X", t.code)
	}
	return fmt.Sprintf("%X:%08X", t.zone, t.code)
}

// MarshalText returns String.
func (t TMSI) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText takes what ParseTMSI does, or empty text for no TMSI.
func (t *TMSI) UnmarshalText(text []byte) error { return unmarshal(t, text, ParseTMSI) }
