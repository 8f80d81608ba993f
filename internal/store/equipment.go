package store

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cdma1x/cdma1x/l3/ident"
)

const maxNoteCharacters = 200

// EquipmentList is one of the EIR's three lists (GSM 02.16 clause 4).
type EquipmentList string

// The lists, which GSM 02.16 calls white, black and grey.
const (
	AllowList EquipmentList = "allow"
	BlockList EquipmentList = "block"
	TrackList EquipmentList = "track"
)

// ParseEquipmentList reads the name of a list, or its colour in GSM 02.16.
func ParseEquipmentList(text string) (EquipmentList, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "allow", "white":
		return AllowList, nil
	case "block", "black":
		return BlockList, nil
	case "track", "grey", "gray":
		return TrackList, nil
	}
	return "", invalid("%.40q is not a list: give allow, block or track", text)
}

// SoftwareVersion is the SVN of an IMEISV. The zero value means absent: in an
// entry, every version; in a check, one that is not known.
type SoftwareVersion struct{ marked uint8 }

// NewSoftwareVersion returns the version with that number, 0 to 99.
func NewSoftwareVersion(number uint8) SoftwareVersion { return SoftwareVersion{min(number, 99) + 1} }

// ParseSoftwareVersion reads one or two digits, or empty text for no version.
func ParseSoftwareVersion(text string) (SoftwareVersion, error) {
	if text = strings.TrimSpace(text); text == "" {
		return SoftwareVersion{}, nil
	}
	number, err := strconv.ParseUint(text, 10, 8)
	if err != nil || number > 99 {
		return SoftwareVersion{}, invalid("%.40q is not a software version: give a number from 00 to 99", text)
	}
	return NewSoftwareVersion(uint8(number)), nil
}

// IsZero reports whether the version is absent.
func (v SoftwareVersion) IsZero() bool { return v.marked == 0 }

// String returns the two digits, or nothing if the version is absent.
func (v SoftwareVersion) String() string {
	if v.IsZero() {
		return ""
	}
	return fmt.Sprintf("%02d", v.column())
}

func (v SoftwareVersion) column() int64 { return int64(v.marked) - 1 }

// EquipmentEntry puts one MEID or IMEI, or a range of them, on a list. Ranges may overlap.
type EquipmentEntry struct {
	List EquipmentList
	// First and Last are both included, and are the same for one handset.
	First, Last ident.MEID
	// Version limits an entry of the block or track list to one version of the software.
	Version SoftwareVersion
	Note    string
}

// SetID sets First and Last from typed text: an MEID or IMEI in any form, or
// FIRST..LAST. An IMEISV sets Version too.
func (e *EquipmentEntry) SetID(text string) error {
	firstText, lastText, isRange := strings.Cut(strings.Replace(text, "…", "..", 1), "..")
	first, version, err := ParseEquipmentID(firstText)
	if err != nil {
		return err
	}
	last := first
	if isRange {
		var lastVersion SoftwareVersion
		if last, lastVersion, err = ParseEquipmentID(lastText); err != nil {
			return err
		}
		if lastVersion != version {
			return invalid("the ends of %.60q differ in their software versions: give both the same one, or none", text)
		}
	}
	e.First, e.Last, e.Version = first, last, cmp.Or(version, e.Version)
	return nil
}

// ParseEquipmentID reads an MEID or IMEI in any typed form, or an IMEISV, which has a version.
func ParseEquipmentID(text string) (ident.MEID, SoftwareVersion, error) {
	const plainLength = 14
	if len(text) == plainLength { // as in a file of millions
		if value, err := strconv.ParseUint(text, 16, 64); err == nil {
			return ident.NewMEID(value), SoftwareVersion{}, nil
		}
	}
	if imeisv, err := ident.ParseIMEISV(text); err == nil {
		return imeisv.IMEI, NewSoftwareVersion(imeisv.SoftwareVersion), nil
	}
	meid, err := ident.ParseMEID(text)
	if err != nil {
		return meid, SoftwareVersion{}, invalid("%w", err)
	}
	return meid, SoftwareVersion{}, nil
}

// ID returns the identity, or FIRST..LAST for a range.
func (e EquipmentEntry) ID() string {
	if e.First == e.Last {
		return e.First.String()
	}
	return e.First.String() + ".." + e.Last.String()
}

// Validate reports what would keep the entry off any list.
func (e EquipmentEntry) Validate() error {
	switch {
	case e.List != AllowList && e.List != BlockList && e.List != TrackList:
		return invalid("%.40q is not a list: give allow, block or track", e.List)
	case e.First.IsZero() || e.Last.IsZero():
		return invalid("an entry needs an MEID, an IMEI or a range FIRST..LAST")
	case e.First.Uint64() > e.Last.Uint64():
		return invalid("the range %s ends before it starts: give the lower end first", e.ID())
	case e.List == AllowList && !e.Version.IsZero():
		return invalid("only block and track entries may name a software version: give the 14 digits of the IMEI alone")
	case !utf8.ValidString(e.Note) || strings.ContainsRune(e.Note, 0):
		return invalid("the note %.40q is not UTF-8 text", e.Note)
	case utf8.RuneCountInString(e.Note) > maxNoteCharacters:
		return invalid("the note has %d characters, and the limit is %d", utf8.RuneCountInString(e.Note), maxNoteCharacters)
	}
	return nil
}
