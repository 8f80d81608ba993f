package transfer

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/table"
	"github.com/cdma1x/cdma1x/l3/ident"
)

const (
	imsiColumn = iota
	mdnColumn
	meidColumn
	esnColumn
	nameColumn
	aKeyColumn
)

var subscriberColumns = []table.Column{
	imsiColumn: {Names: []string{"imsi", "imsiormin", "msid", "min"}, Required: true},
	mdnColumn:  {Names: []string{"mdn", "msisdn", "phonenumber", "phone", "number"}, Required: true},
	meidColumn: {Names: []string{"meid", "meidhex", "meiddec", "imei"}},
	esnColumn:  {Names: []string{"esn", "esnhex", "esndec", "uimid"}},
	nameColumn: {Names: []string{"name"}},
	aKeyColumn: {Names: []string{"akey"}},
}

const (
	testNetwork = "00101"
	imsiDigits  = 15
	minDigits   = 10
)

// ExportSubscribers writes every subscriber as CSV, and returns how many. A-keys are left out.
func ExportSubscribers(db *store.DB, w io.Writer) (int, error) {
	subscribers, err := db.Subscribers()
	if err != nil {
		return 0, err
	}
	out, err := table.NewWriter(w, "imsi", "mdn", "meid", "esn", "name")
	for i := 0; err == nil && i < len(subscribers); i++ {
		s := subscribers[i]
		err = out.Write(s.MSID(), s.MDN, s.MEID.String(), s.ESN.String(), s.Name)
	}
	if err != nil {
		return 0, err
	}
	return len(subscribers), out.Flush()
}

// subscriberRow is a subscriber, and where the file has it. Row 0 is one who is only in the store.
type subscriberRow struct {
	store.Subscriber
	row int
}

// ImportSubscribers takes in all of a CSV or xlsx file, or none of it. A fault of the file is a *Refusal.
func ImportSubscribers(db *store.DB, r io.Reader, options Options) (Report, error) {
	t, err := table.Read(r, table.Options{Columns: subscriberColumns, CodePage: options.CodePage})
	if err != nil {
		return Report{}, refuse(err)
	}
	im := newImporter(options, t)
	var rows []subscriberRow
	im.eachRow(t, func(cells []string) error {
		s, err := im.readSubscriber(cells)
		if err == nil {
			rows = append(rows, subscriberRow{s, im.row})
		}
		return err
	})
	err = db.ImportSubscribers(options.DryRun, func(present []store.Subscriber) (added, changed []store.Subscriber, err error) {
		added, changed = im.merge(t, present, rows)
		return added, changed, im.refusal()
	})
	if err != nil {
		return Report{}, err
	}
	return im.report, nil
}

func (im *importer) readSubscriber(cells []string) (s store.Subscriber, err error) {
	s.Name = table.Text(cells[nameColumn])
	err = cmp.Or(
		identity("imsi", cells[imsiColumn], func(value string, marked bool) error {
			if !marked {
				if err := im.checkZeros(value); err != nil {
					return err
				}
			}
			return s.SetMSID(value)
		}),
		identity("mdn", cells[mdnColumn], func(value string, _ bool) (err error) {
			s.MDN, err = store.ParseMDN(value)
			return err
		}),
		identity("meid", cells[meidColumn], func(value string, marked bool) (err error) {
			if s.MEID, err = ident.ParseMEID(value); err == nil {
				im.doubtMEID(value, marked)
			}
			return err
		}),
		identity("esn", cells[esnColumn], func(value string, _ bool) (err error) {
			s.ESN, err = ident.ParseESN(value)
			return err
		}),
	)
	if err != nil {
		return s, err
	}
	return s, cmp.Or(s.Validate(), setAKey(&s, cells[aKeyColumn]))
}

// setAKey never repeats the cell.
func setAKey(s *store.Subscriber, cell string) error {
	value, _, err := table.Digits(cell)
	switch {
	case err != nil:
		return fmt.Errorf("the A-key: %w", err)
	case store.IsKeypadAKey(value):
		return s.SetKeypadAKey(value)
	case value != "":
		s.AKey, err = store.ParseAKey(value)
	}
	return err
}

var thousands = strings.NewReplacer(",", "", ".", "", " ", "", "\u00a0", "", "\u202f", "")

// checkZeros looks at an IMSI that is too short, which a class 1 IMSI also is.
func (im *importer) checkZeros(value string) error {
	if value = thousands.Replace(value); !isDecimal(value) || value[0] == '0' || len(value) >= imsiDigits || len(value) == minDigits {
		return nil
	}
	for _, prefix := range []string{im.IMSIPrefix, testNetwork} {
		zeros := prefix[:len(prefix)-len(strings.TrimLeft(prefix, "0"))]
		if whole := zeros + value; zeros != "" && len(whole) <= imsiDigits && strings.HasPrefix(whole, prefix) {
			return fmt.Errorf("imsi %s has lost its leading zeros, as in a spreadsheet: format the column as text and enter %s", value, whole)
		}
	}
	im.warn("imsi %s has %d digits, not 15 or the 10 of a MIN: did a spreadsheet drop leading zeros?", value, len(value))
	return nil
}
