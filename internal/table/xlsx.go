package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
)

const (
	// maxPartBytes bounds a sheet, or the strings of a workbook, once unpacked.
	maxPartBytes = 256 << 20
	// maxIndexBytes bounds the parts that are read whole.
	maxIndexBytes = 16 << 20
	maxSheets     = 64
)

// workbook is an xlsx file (ECMA-376).
type workbook struct {
	archive *zip.Reader
	strings []string
	// widths has, for each style, how many digits its format pads a number to.
	widths []int
}

type sheet struct{ name, part string }

func readWorkbook(data []byte, options Options) (*Table, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, unreadable(err)
	}
	book := &workbook{archive: archive}
	sheets, err := book.open()
	if err != nil {
		return nil, unreadable(err)
	}
	var t *Table
	for _, s := range sheets {
		header, err := book.findHeader(s, options)
		switch {
		case err != nil:
			return nil, err
		case header.cells == nil:
		case t != nil:
			t.Warnings = append(t.Warnings, fmt.Sprintf("the sheet %.40q is ignored: only the first that has the columns is read", s.name))
		default:
			if t, err = options.newTable(header.cells, book.records(s, header.number)); err != nil {
				return nil, err
			}
		}
	}
	switch {
	case t != nil:
		return t, nil
	case options.Bare != "" && len(sheets) > 0:
		return options.newTable([]string{options.Bare}, book.records(sheets[0], 0))
	}
	return nil, options.noHeader()
}

func unreadable(cause error) error {
	return fmt.Errorf("the file cannot be read as an xlsx workbook (%w): save it again as xlsx, or as CSV", cause)
}

func (b *workbook) findHeader(s sheet, options Options) (record, error) {
	rows := 0
	for r, err := range b.records(s, 0) {
		if rows++; err != nil || rows > maxTitleRows {
			return record{}, err
		}
		if _, found := options.match(r.cells); found > 0 {
			return record{r.number, slices.Clone(r.cells)}, nil
		}
	}
	return record{}, nil
}

// part returns a decoder for one part. Package zip holds a part to the size that it declares.
func (b *workbook) part(name string, limit uint64) (*xml.Decoder, error) {
	for _, file := range b.archive.File {
		if !strings.EqualFold(strings.ReplaceAll(file.Name, `\`, "/"), name) {
			continue
		}
		if file.UncompressedSize64 > limit {
			return nil, fmt.Errorf("%.60q unpacks to more than the limit of %d MiB", name, limit>>20)
		}
		contents, err := file.Open() // it holds nothing but memory
		return xml.NewDecoder(contents), err
	}
	return nil, fmt.Errorf("%.60q: %w", name, fs.ErrNotExist)
}

func (b *workbook) decode(name string, into any) error {
	decoder, err := b.part(name, maxIndexBytes)
	if err != nil {
		return err
	}
	return decoder.Decode(into)
}

// open reads the strings and styles, and returns the sheets that are not hidden.
func (b *workbook) open() (sheets []sheet, err error) {
	var index struct {
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var relations struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := b.decode("xl/workbook.xml", &index); err != nil {
		return nil, err
	}
	if err := b.decode("xl/_rels/workbook.xml.rels", &relations); err != nil {
		return nil, err
	}
	byID, byType := map[string]string{}, map[string]string{"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
	for _, relation := range relations.All {
		part, absolute := strings.CutPrefix(relation.Target, "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		byID[relation.ID], byType[path.Base(relation.Type)] = part, part
	}
	for _, s := range index.Sheets {
		if s.State == "" || s.State == "visible" {
			sheets = append(sheets, sheet{s.Name, byID[s.ID]})
		}
	}
	if len(sheets) > maxSheets {
		return nil, fmt.Errorf("it has more than the limit of %d sheets", maxSheets)
	}
	for _, err := range []error{b.readStrings(byType["sharedStrings"]), b.readStyles(byType["styles"])} {
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return sheets, nil
}

func (b *workbook) readStrings(name string) error {
	decoder, err := b.part(name, maxPartBytes)
	for err == nil {
		var token xml.Token
		token, err = decoder.RawToken()
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			var text string
			text, _, err = readValue(decoder, "si")
			b.strings = append(b.strings, text)
		}
		if len(b.strings) > 4*MaxRows {
			return fmt.Errorf("it has more than the limit of %d strings", 4*MaxRows)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (b *workbook) readStyles(name string) error {
	type format struct {
		ID   string `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	err := b.decode(name, &styles)
	widths := map[string]int{}
	for _, f := range styles.Formats {
		if strings.Trim(f.Code, "0") == "" {
			widths[f.ID] = min(len(f.Code), exactDigits)
		}
	}
	for _, style := range styles.Cells {
		b.widths = append(b.widths, widths[style.ID])
	}
	return err
}
