package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/table"
)

const (
	listColumn = iota
	idColumn
	lastColumn
	versionColumn
	noteColumn
)

var equipmentColumns = []table.Column{
	listColumn:    {Names: []string{"list", "status"}, Required: true},
	idColumn:      {Names: []string{"meid", "meidhex", "meiddec", "imei", "imeisv", "first", "range", "id"}, Required: true},
	lastColumn:    {Names: []string{"last"}},
	versionColumn: {Names: []string{"softwareversion", "svn"}},
	noteColumn:    {Names: []string{"note", "notes", "comment", "reason"}},
}

// ExportEquipment writes the entries of the given lists, or of all, as CSV, and returns how many.
func ExportEquipment(db *store.DB, w io.Writer, lists ...store.EquipmentList) (count int, err error) {
	out, err := table.NewWriter(w, "list", "id", "software_version", "note")
	if err != nil {
		return 0, err
	}
	for entry, err := range db.Equipment(lists...) {
		if err == nil {
			err = out.Write(string(entry.List), entry.ID(), entry.Version.String(), entry.Note)
		}
		if err != nil {
			return 0, err
		}
		count++
	}
	return count, out.Flush()
}

// ImportEquipment takes in all of a CSV or xlsx file, or none of it. A fault of the file is a *Refusal.
func ImportEquipment(db *store.DB, r io.Reader, options Options) (Report, error) {
	layout := table.Options{Columns: slices.Clone(equipmentColumns), CodePage: options.CodePage}
	if options.List != "" {
		layout.Columns[listColumn].Required, layout.Bare = false, "id"
	}
	t, err := table.Read(r, layout)
	if err != nil {
		return Report{}, refuse(err)
	}
	im := newImporter(options, t)
	var entries []store.EquipmentEntry
	im.eachRow(t, func(cells []string) error {
		entry, err := im.readEquipment(cells)
		entries = append(entries, entry)
		return err
	})
	if err := im.refusal(); err != nil {
		return Report{}, err
	}
	if slices.ContainsFunc(entries, func(e store.EquipmentEntry) bool { return e.List == store.AllowList }) {
		inUse, err := db.HasAllowList()
		if err != nil {
			return Report{}, err
		}
		if im.row = 0; !inUse {
			im.warn("%s", AllowListWarning)
		}
	}
	add := db.AddEquipment
	if options.DryRun {
		add = db.TryEquipment
	}
	if im.report.Added, err = add(entries...); err != nil {
		return Report{}, err
	}
	im.report.Unchanged = len(entries) - im.report.Added
	return im.report, nil
}

// AllowListWarning is for the first entry of the allow list.
const AllowListWarning = "this puts the allow list in use: every handset outside it becomes No Entry"

func (im *importer) readEquipment(cells []string) (entry store.EquipmentEntry, err error) {
	entry.List, entry.Note = im.List, table.Text(cells[noteColumn])
	if cells[listColumn] != "" || im.List == "" {
		if entry.List, err = store.ParseEquipmentList(cells[listColumn]); err != nil {
			return entry, err
		}
	}
	setVersion := func(version store.SoftwareVersion) error {
		if !version.IsZero() && !entry.Version.IsZero() && version != entry.Version {
			return fmt.Errorf("it gives two software versions, %v and %v: keep one", entry.Version, version)
		}
		entry.Version = cmp.Or(version, entry.Version)
		return nil
	}
	err = cmp.Or(
		identity("id", cells[idColumn], func(value string, marked bool) error {
			im.doubtMEID(value, marked)
			return entry.SetID(value)
		}),
		identity("last", cells[lastColumn], func(value string, marked bool) error {
			if entry.First != entry.Last {
				return errors.New("it gives a range, and a last identity too: keep one")
			}
			im.doubtMEID(value, marked)
			last, version, err := store.ParseEquipmentID(value)
			entry.Last = last
			return cmp.Or(err, setVersion(version))
		}),
		identity("software_version", cells[versionColumn], func(value string, _ bool) error {
			version, err := store.ParseSoftwareVersion(value)
			return cmp.Or(err, setVersion(version))
		}),
	)
	return entry, cmp.Or(err, entry.Validate())
}
