package ansi41

import (
	"encoding/hex"
	"fmt"

	"github.com/cdma1x/cdma1x/l3/ident"
)

// Denial is the value of AuthorizationDenied.
type Denial uint8

// The reasons for denying service.
const (
	DelinquentAccount Denial = iota + 1
	InvalidSerialNumber
	StolenUnit
	DuplicateUnit
	UnassignedNumber
	DeniedUnspecified
	MultipleAccess
	NotAuthorizedForMSC
	MissingAuthentication
	TerminalTypeMismatch
	ServiceCodeUnsupported
	BlockedMEID
	UnknownMEID
)

var denials = meanings{
	1: "delinquent account", 2: "invalid serial number", 3: "stolen unit", 4: "duplicate unit",
	5: "unassigned number", 6: "unspecified", 7: "multiple access", 8: "not authorized for this MSC",
	9: "authentication parameters missing", 10: "terminal type mismatch", 11: "service code unsupported",
	12: "blocked MEID", 13: "unknown MEID",
}

func (d Denial) String() string { return denials.of(uint8(d)) }

// Qualification is the value of QualificationInformationCode: what the sender wants to be told.
type Qualification uint8

// The qualifications.
const (
	NoInformation Qualification = iota + 1
	ValidationOnly
	ValidationAndProfile
	ProfileOnly
)

// Access is the value of SystemAccessType.
type Access uint8

// The kinds of access.
const (
	AccessUnspecified Access = iota + 1
	AccessFlash
	AccessRegistration
	AccessOrigination
	AccessPageResponse
	AccessNone
	AccessPowerDown
	AccessSMSPageResponse
	AccessOTASP
)

var accesses = meanings{
	1: "unspecified", 2: "flash", 3: "autonomous registration", 4: "origination", 5: "page response",
	6: "no access", 7: "power-down registration", 8: "SMS page response", 9: "OTASP",
}

func (a Access) String() string { return accesses.of(uint8(a)) }

// Terminal is the value of TerminalType.
type Terminal uint8

// The kinds of CDMA terminal.
const (
	TerminalNotDistinguished Terminal = 1
	TerminalIS95             Terminal = 32
	TerminalJSTD008          Terminal = 34
	TerminalIS95B            Terminal = 35
	TerminalIS2000           Terminal = 36
)

// Deregistration is the value of DeregistrationType.
type Deregistration uint8

// The reasons for deregistering.
const (
	DeregisterUnspecified Deregistration = iota + 1
	DeregisterAdministrative
	DeregisterPowerDown
)

// EquipmentStatus is the value of MEIDStatus.
type EquipmentStatus uint8

// What an EIR can say of an MEID.
const (
	StatusNormal EquipmentStatus = iota
	StatusBlock
	StatusTrack
	StatusNoEntry
)

func equipmentStatusCodec() codec[EquipmentStatus] {
	c := code[EquipmentStatus](meanings{0: "Normal", 1: "Block", 2: "Track", 3: "No Entry"})
	// X.S0008 3.2.2.97 has a reserved value read as No Entry.
	c.decode = func(b []byte) (EquipmentStatus, error) { return min(EquipmentStatus(b[0]), StatusNoEntry), nil }
	return c
}

// Period is the value of AuthorizationPeriod and DeniedAuthorizationPeriod.
type Period struct {
	Unit  PeriodUnit `json:"period"`
	Value uint8      `json:"value"`
}

// PeriodUnit is what a Period counts.
type PeriodUnit uint8

// The units. Only an authorization can be Indefinite, and only a denial counts Minutes.
const (
	PerCall PeriodUnit = iota + 1
	Hours
	Days
	Weeks
	PerAgreement
	Indefinite
	Calls
	Minutes
)

func (p Period) String() string {
	unit := meanings{1: "per call", 2: "hours", 3: "days", 4: "weeks", 5: "per agreement", 6: "indefinite", 7: "calls", 8: "minutes"}.of(uint8(p.Unit))
	if p.Unit == PerCall || p.Unit == PerAgreement || p.Unit == Indefinite {
		return unit
	}
	return fmt.Sprintf("%d %s", p.Value, unit)
}

var periodCodec = codec[Period]{
	octets: 2,
	decode: func(b []byte) (Period, error) { return Period{PeriodUnit(b[0]), b[1]}, nil },
	encode: func(p Period) ([]byte, error) { return []byte{byte(p.Unit), p.Value}, nil },
}

// Record is the value of Information_Record: a record of the air interface.
type Record struct {
	Type     uint8
	Contents []byte
}

// RecordTypeMEID is the type of the record that holds an MEID.
const RecordTypeMEID = 0x27

// MEIDRecord returns the record that holds meid: its length in a nibble, its
// digits, and a nibble of zeros. This layout is recalled.
func MEIDRecord(meid ident.MEID) Record {
	return Record{RecordTypeMEID, appendBigEndian(nil, meidOctets<<60|meid.Uint64()<<4, 8)}
}

// MEID returns the MEID in a record from MEIDRecord, or in one of seven bare octets.
func (r Record) MEID() (ident.MEID, bool) {
	switch {
	case r.Type != RecordTypeMEID:
	case len(r.Contents) == meidOctets:
		return ident.NewMEID(bigEndian(r.Contents)), true
	case len(r.Contents) >= 8 && r.Contents[0]>>4 == meidOctets:
		return ident.NewMEID(bigEndian(r.Contents[:8]) >> 4), true
	}
	return ident.MEID{}, false
}

func (r Record) String() string {
	if meid, ok := r.MEID(); ok {
		return "MEID " + meid.String()
	}
	return fmt.Sprintf("record type %d", r.Type)
}

var recordCodec = codec[Record]{
	octets: 2,
	decode: func(b []byte) (Record, error) {
		if int(b[1]) > len(b[2:]) {
			return Record{}, fmt.Errorf("it announces %d octets, but %d follow", b[1], len(b[2:]))
		}
		return Record{b[0], b[2:][:b[1]]}, nil
	},
	encode: func(r Record) ([]byte, error) {
		if len(r.Contents) > 0xFF {
			return nil, fmt.Errorf("it has %d octets, and the limit is 255", len(r.Contents))
		}
		return append([]byte{r.Type, byte(len(r.Contents))}, r.Contents...), nil
	},
	value: func(r Record) any {
		return struct {
			Type   uint8  `json:"record_type"`
			Record string `json:"record"`
		}{r.Type, hex.EncodeToString(r.Contents)}
	},
}
