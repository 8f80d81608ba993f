// Package table reads CSV and xlsx files however they were saved, and writes
// CSV that a spreadsheet opens without harm to itself or to the values.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode"
)

// The limits of a file.
const (
	MaxBytes   = 128 << 20
	MaxRows    = 2_000_000
	maxColumns = 256
	// maxTitleRows is how far down the header is looked for.
	maxTitleRows = 100
)

// Column is a field that a file may give.
type Column struct {
	// Names are the headers that mean it, in lower case with only their letters and
	// digits. If a file has several, a row takes the first of them that it fills.
	Names    []string
	Required bool
}

// Options says what to look for in a file.
type Options struct {
	Columns []Column
	// Bare, if set, is the header to assume for a file that has none and one value to a row.
	Bare string
	// CodePage names the encoding of a file that is not Unicode.
	CodePage string
}

// Row is one row below the header.
type Row struct {
	Number int // as a spreadsheet shows it
	// Cells follow Options.Columns, with no space around them. They last until the next row.
	Cells []string
	Fault error
}

// record is a row as the file has it.
type record struct {
	number int
	cells  []string
}

// Table is a file whose header has been found.
type Table struct {
	// Warnings say what was ignored or guessed.
	Warnings []string

	header  []string
	sources [][]int // for each column, the places of its cells
	records iter.Seq2[record, error]
}

// Read finds the header of a CSV or xlsx file, which it tells apart by their contents.
func Read(r io.Reader, options Options) (*Table, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) > MaxBytes:
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB: split it", MaxBytes>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(data, options)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old xls workbook, or one with a password: save it as plain xlsx or as CSV")
	}
	return readCSV(data, options)
}

func headerName(cell string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
}

// match returns where each column is among the cells of a header, and how many were found: 0 if a required one is not.
func (o Options) match(header []string) (sources [][]int, found int) {
	places := map[string][]int{}
	for place, cell := range header[:min(len(header), maxColumns)] {
		name := headerName(cell)
		places[name] = append(places[name], place)
	}
	sources = make([][]int, len(o.Columns))
	for i, column := range o.Columns {
		for _, name := range column.Names {
			sources[i] = append(sources[i], places[name]...)
		}
		if len(sources[i]) > 0 {
			found++
		} else if column.Required {
			return nil, 0
		}
	}
	return sources, found
}

func (o Options) noHeader() error {
	var required []string
	for _, column := range o.Columns {
		if column.Required {
			required = append(required, column.Names[0])
		}
	}
	return fmt.Errorf("no header was found: one of the first %d rows must name the columns, among them %s", maxTitleRows, strings.Join(required, " and "))
}

func (o Options) newTable(header []string, records iter.Seq2[record, error]) (*Table, error) {
	t := &Table{header: slices.Clone(header), records: records}
	t.sources, _ = o.match(header)
	used, seen := slices.Concat(t.sources...), map[string]bool{}
	var ignored []string
	for place, cell := range header {
		switch name := headerName(cell); {
		case !slices.Contains(used, place):
			if name != "" {
				ignored = append(ignored, fmt.Sprintf("%.30q", trim(cell)))
			}
		case seen[name]:
			return nil, fmt.Errorf("two columns are headed %.30q: rename or remove one", trim(cell))
		default:
			seen[name] = true
		}
	}
	if len(ignored) > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("these columns are ignored: %.300s", strings.Join(ignored, ", ")))
	}
	return t, nil
}

// Has reports whether the file has a column, by its place in Options.Columns.
func (t *Table) Has(column int) bool { return len(t.sources[column]) > 0 }

// Rows yields the rows, but for blank ones, comments and repeats of the header.
// Where the file cannot be read on, the last has the Fault.
func (t *Table) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		cells, count := make([]string, len(t.sources)), 0
		for r, err := range t.records {
			filled := withoutBlankEnd(r.cells)
			if err == nil && (len(filled) == 0 || len(filled) == 1 && strings.HasPrefix(filled[0], "#") || t.isHeader(filled)) {
				continue
			}
			if count++; err == nil && count > MaxRows {
				err = fmt.Errorf("the file has more than the limit of %d rows: split it", MaxRows)
			}
			if err != nil {
				yield(Row{Number: r.number, Fault: err})
				return
			}
			row := Row{Number: r.number, Cells: cells}
			if len(filled) > len(t.header) {
				row.Fault = fmt.Errorf("it has %d cells, and the header %d: put text that holds the delimiter in quotes", len(filled), len(t.header))
			}
			for i, places := range t.sources {
				cells[i] = ""
				for _, place := range places {
					if place < len(filled) && cells[i] == "" {
						cells[i] = trim(filled[place])
					}
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}

func (t *Table) isHeader(filled []string) bool {
	return slices.EqualFunc(filled, withoutBlankEnd(t.header), func(a, b string) bool { return strings.EqualFold(trim(a), trim(b)) })
}

func withoutBlankEnd(cells []string) []string {
	for len(cells) > 0 && trim(cells[len(cells)-1]) == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func trim(cell string) string { return strings.TrimFunc(cell, isBlank) }
