// Package transfer imports and exports subscribers and equipment as tables.
package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/table"
	"github.com/cdma1x/cdma1x/l3/ident"
)

const (
	// maxFaults is how many bad rows are found before the rest of a file is left unread.
	maxFaults   = 20
	maxWarnings = 1000
)

// Options says how to import a file.
type Options struct {
	// DryRun checks everything, and changes nothing.
	DryRun bool
	// CodePage names the encoding of a file that is not Unicode.
	CodePage string

	// Update lets a row change a subscriber who is there already.
	Update bool
	// IMSIPrefix is the MCC and IMSI_11_12 of the cell. An IMSI of that network, or
	// of the test network, is refused if it has lost its leading zeros.
	IMSIPrefix string

	// List is for equipment whose row names none.
	List store.EquipmentList
}

// Report says what an import did, or in a dry run would do.
type Report struct {
	DryRun bool `json:"dry_run"`
	Rows   int  `json:"rows"`
	// Added includes equipment that was listed already, and has a new note.
	Added     int    `json:"added"`
	Updated   int    `json:"updated"`
	Unchanged int    `json:"unchanged"`
	Warnings  []Note `json:"warnings"`
	// WarningCount includes those that were too many to keep.
	WarningCount int `json:"warning_count"`
}

// Note is a remark on one row or, with Row 0, on the file.
type Note struct {
	Row  int    `json:"row,omitempty"`
	Text string `json:"text"`
}

func (n Note) String() string {
	if n.Row == 0 {
		return n.Text
	}
	return fmt.Sprintf("row %d: %s", n.Row, n.Text)
}

// Refusal is the error for a file that cannot be imported as it is. It is a store.ErrInvalid.
type Refusal struct{ Faults []Note }

func (r *Refusal) Error() string {
	lines := []string{"nothing was imported:"}
	for _, fault := range r.Faults {
		lines = append(lines, fault.String())
	}
	if len(r.Faults) == 1 {
		return strings.Join(lines, " ")
	}
	if len(r.Faults) >= maxFaults {
		lines = append(lines, "and there may be more")
	}
	return strings.Join(lines, "\n  ")
}

func (r *Refusal) Unwrap() error { return store.ErrInvalid }

func refuse(cause error) error { return &Refusal{[]Note{{Text: cause.Error()}}} }

// importer gathers what is said of one file.
type importer struct {
	Options
	report Report
	faults []Note
	row    int // the one in hand
}

func newImporter(options Options, t *table.Table) *importer {
	im := &importer{Options: options, report: Report{DryRun: options.DryRun, Warnings: []Note{}}}
	for _, warning := range t.Warnings {
		im.warn("%s", warning)
	}
	return im
}

func (im *importer) warn(format string, args ...any) {
	if im.report.WarningCount++; im.report.WarningCount <= maxWarnings {
		im.report.Warnings = append(im.report.Warnings, Note{im.row, fmt.Sprintf(format, args...)})
	}
}

func (im *importer) fail(cause error) {
	if cause != nil && len(im.faults) < maxFaults {
		im.faults = append(im.faults, Note{im.row, cause.Error()})
	}
}

func (im *importer) refusal() error {
	if len(im.faults) == 0 {
		return nil
	}
	slices.SortStableFunc(im.faults, func(a, b Note) int { return cmp.Compare(a.Row, b.Row) })
	return &Refusal{im.faults}
}

// eachRow gives read the cells of every row, until too many have failed.
func (im *importer) eachRow(t *table.Table, read func(cells []string) error) {
	for row := range t.Rows() {
		im.row, im.report.Rows = row.Number, im.report.Rows+1
		if row.Fault == nil {
			row.Fault = read(row.Cells)
		}
		if im.fail(row.Fault); len(im.faults) == maxFaults {
			return
		}
	}
}

func isDecimal(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// identity hands the value of a cell to set, unless it is empty or a spreadsheet has damaged it.
func identity(column, cell string, set func(value string, marked bool) error) error {
	value, marked, err := table.Digits(cell)
	if err != nil {
		return fmt.Errorf("%s %.40s: %w", column, value, err)
	}
	if value == "" {
		return nil
	}
	err = set(value, marked)
	if fault, ok := errors.AsType[*ident.ParseError](err); ok && !fault.NearMiss && !marked && isDecimal(value) && value[0] != '0' {
		return fmt.Errorf("%w; if a spreadsheet dropped its leading zeros, format the column as text and enter it again", err)
	}
	return err
}

// doubtMEID warns of damage that leaves a valid MEID, though another one.
func (im *importer) doubtMEID(value string, marked bool) {
	const imeiDigits, decimalDigits = 14, 18
	switch {
	case marked || !isDecimal(value):
	case len(value) >= decimalDigits && strings.Trim(value[15:], "0") == "":
		im.warn("%s ends in zeros, as it would if a spreadsheet had kept only 15 of its digits", value)
	case len(value) == imeiDigits && value[0] == '1': // many IMEIs start with 01
		if _, err := ident.ParseMEID("0" + value); err == nil {
			im.warn("%s may be the IMEI 0%[1]s, whose leading zero a spreadsheet dropped", value)
		}
	}
}
