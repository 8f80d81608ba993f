package explain

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cdma1x/cdma1x/l3/ident"
)

// Identity is every way in which one piece of text can be read. No two readings share a key.
type Identity struct {
	// Kinds lists the readings: "meid", "esn" and "imsi".
	Kinds []string `json:"kinds"`
	// Notes says why text of the right length for another kind is not one.
	Notes []string `json:"notes,omitempty"`
	*meidReading
	*esnReading
	*imsiReading
}

type meidReading struct {
	MEID              ident.MEID `json:"meid"`
	Decimal           string     `json:"meid_decimal"`
	CheckDigit        string     `json:"check_digit"`
	DecimalCheckDigit string     `json:"decimal_check_digit"`
	PseudoESN         ident.ESN  `json:"pesn"`
	IMEI              string     `json:"imei,omitempty"` // with its check digit
	SoftwareVersion   string     `json:"software_version,omitempty"`
}

type esnReading struct {
	ESN     ident.ESN `json:"esn"`
	Decimal string    `json:"esn_decimal"`
	Pseudo  bool      `json:"pseudo"`
}

type imsiReading struct {
	IMSI     ident.IMSI     `json:"imsi"`
	MIN      ident.MIN      `json:"imsi_s"`
	PGSLOT   int            `json:"pgslot"`
	Class    uint8          `json:"imsi_class"`
	MCC      ident.MCC      `json:"mcc"`
	IMSI1112 ident.IMSI1112 `json:"imsi_11_12"`
}

// kinds are tried in this order.
var kinds = []struct {
	name string
	read func(*Identity, string) error
}{
	{"meid", (*Identity).readMEID},
	{"esn", (*Identity).readESN},
	{"imsi", (*Identity).readIMSI},
}

// ID reads text as the kind "meid", "esn" or "imsi", or if kind is empty as each that it can be.
func ID(text, kind string) (Identity, error) {
	var id Identity
	var refusals []error
	for _, k := range kinds {
		if kind != "" && !strings.EqualFold(kind, k.name) {
			continue
		}
		if err := k.read(&id, text); err != nil {
			refusals = append(refusals, err)
		} else {
			id.Kinds = append(id.Kinds, k.name)
		}
	}
	switch {
	case len(id.Kinds) == 0 && len(refusals) == 0:
		return Identity{}, fmt.Errorf("%q is not a kind of identity: use meid, esn or imsi", kind)
	case len(id.Kinds) == 0:
		return Identity{}, refusal(refusals)
	}
	for _, err := range refusals {
		if cause := causeOf(err); cause != nil && cause.NearMiss {
			id.Notes = append(id.Notes, err.Error())
		}
	}
	return id, nil
}

func causeOf(err error) *ident.ParseError {
	cause, _ := errors.AsType[*ident.ParseError](err)
	return cause
}

// refusal makes one error of the reasons why text is none of several kinds.
func refusal(refusals []error) error {
	first := causeOf(refusals[0])
	alike := true
	var causes strings.Builder
	for _, err := range refusals {
		cause := causeOf(err)
		if cause.NearMiss || len(refusals) == 1 {
			return err
		}
		alike = alike && cause.Cause == first.Cause
		fmt.Fprintf(&causes, "\n  as an %s, %s", cause.Kind, cause.Cause)
	}
	if alike {
		return fmt.Errorf("%q is not an MEID, ESN or IMSI: %s", first.Text, first.Cause)
	}
	return fmt.Errorf("%q is not an MEID, ESN or IMSI:%s", first.Text, &causes)
}

func (id *Identity) readMEID(text string) error {
	var version string
	meid, err := ident.ParseMEID(text)
	if imeisv, svErr := ident.ParseIMEISV(text); svErr == nil {
		meid, version = imeisv.IMEI, fmt.Sprintf("%02d", imeisv.SoftwareVersion)
	} else if err != nil {
		return err
	}
	id.meidReading = &meidReading{
		MEID: meid, Decimal: meid.Decimal(), CheckDigit: meid.CheckDigit(), DecimalCheckDigit: meid.DecimalCheckDigit(),
		PseudoESN: meid.PseudoESN(), SoftwareVersion: version,
	}
	if meid.IsIMEI() {
		id.IMEI = meid.String() + meid.CheckDigit()
	}
	return nil
}

func (id *Identity) readESN(text string) error {
	esn, err := ident.ParseESN(text)
	if err == nil {
		id.esnReading = &esnReading{esn, esn.Decimal(), esn.IsPseudo()}
	}
	return err
}

func (id *Identity) readIMSI(text string) error {
	if digits, err := ident.ParseMIN(text); err == nil {
		text = digits.String()
	}
	imsi, err := ident.ParseIMSI(text)
	if err == nil {
		id.imsiReading = &imsiReading{imsi, imsi.MIN(), imsi.MIN().PGSLOT(), imsi.Class(), imsi.MCC(), imsi.IMSI1112()}
	}
	return err
}

// Listing returns each reading as a short table.
func (id Identity) Listing() string {
	var text strings.Builder
	row := func(name, format string, args ...any) {
		fmt.Fprintf(&text, "%-12s%s\n", name, fmt.Sprintf(format, args...))
	}
	paragraph := func() {
		if text.Len() > 0 {
			text.WriteString("\n")
		}
	}
	if len(id.Kinds) > 1 {
		fmt.Fprintf(&text, "This can be read in %d ways. Choose one with --as %s.\n", len(id.Kinds), strings.Join(id.Kinds, "|"))
	}
	if r := id.meidReading; r != nil {
		paragraph()
		row("MEID", "%s      check digit %s", r.MEID, r.CheckDigit)
		row("  decimal", "%s  check digit %s", r.Decimal, r.DecimalCheckDigit)
		row("  parts", "manufacturer code %08X, serial number %06X", r.MEID.ManufacturerCode(), r.MEID.SerialNumber())
		row("  pESN", "%s (decimal %s)", r.PseudoESN, r.PseudoESN.Decimal())
		if r.IMEI != "" {
			row("  IMEI", "%s", r.IMEI)
		}
		if r.SoftwareVersion != "" {
			row("  software", "version %s", r.SoftwareVersion)
		}
	}
	if r := id.esnReading; r != nil {
		paragraph()
		row("ESN", "%s", r.ESN)
		row("  decimal", "%s", r.Decimal)
		if r.Pseudo {
			row("  pseudo", "a hash that is not unique; the MEID cannot be worked out from it")
		}
	}
	if r := id.imsiReading; r != nil {
		paragraph()
		if r.IMSI.String() == r.MIN.String() {
			row("MIN", "%s (or a class 1 IMSI of ten digits)", r.MIN)
		} else {
			row("IMSI", "%s (class %d)", r.IMSI, r.Class)
			row("  MCC", "%s (coded %d)", r.MCC, uint16(r.MCC))
			row("  11_12", "%s (coded %d)", r.IMSI1112, uint8(r.IMSI1112))
		}
		row("  IMSI_S", "%s (coded %d)", r.MIN, r.MIN.IMSIS())
		row("  PGSLOT", "%d", r.PGSLOT)
	}
	for _, note := range id.Notes {
		fmt.Fprintf(&text, "\nNote: %s.\n", note)
	}
	return text.String()
}
