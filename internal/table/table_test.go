package table

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var layout = Options{Columns: []Column{{Names: []string{"id", "serial"}, Required: true}, {Names: []string{"name"}}}}

// rows shows a file as "number:id:name", or its faults.
func rows(data []byte, options Options) string {
	t, err := Read(bytes.NewReader(data), options)
	if err != nil {
		return err.Error()
	}
	var shown []string
	for row := range t.Rows() {
		if row.Fault != nil {
			row.Cells = []string{row.Fault.Error()}
		}
		shown = append(shown, fmt.Sprint(row.Number, ":", strings.Join(row.Cells, ":")))
	}
	return strings.Join(shown, " ")
}

func TestCSVHoweverItWasSaved(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("id\tname\r\n1\tZoë\r\n")
	for text, want := range map[string]string{
		"id,name\n1,Zoë":              "2:1:Zoë",
		wide:                          "2:1:Zoë",
		"ID;Name\r\n1;Zo\xeb, B\r\n":  "2:1:Zoë, B",
		"\ufeffsep=:\nid:name\n1:a;b": "2:1:a;b",
		"Our \"lab, 2026\n\n, NAME ,Id\n,,\n\n,a, 1 ": "6:1:a",
		"id,name\n1,\"a\nb\"\n# c\nID,NAME\n2":        "2:1:a\nb 5:2:",
		"id,serial,name\n,7,5\" screen\n8,9,,,":       "2:7:5\" screen 3:8:",
		"id,name\n1,Smith, John":                      "2:it has 3 cells",
		"id,name\n1,\"open\n2,b":                      "2:a cell that starts with a quote",
		"id,ID\n1,2":                                  "two columns are headed",
		"1,2":                                         "no header was found",
		"\xd0\xcf\x11\xe0":                            "this is an old xls",
		"PK\x03\x04":                                  "the file cannot be read as an xlsx",
		strings.Repeat(",", maxLineBytes+1):           "a line is longer than the limit",
	} {
		if got := rows([]byte(text), layout); got != want && (len(want) < 16 || !strings.HasPrefix(got, want)) {
			t.Errorf("%.60q: %q, want %q", text, got, want)
		}
	}
}

func TestACodePageIsNamedOrWarnedOf(t *testing.T) {
	data, _ := charmap.Windows1251.NewEncoder().Bytes([]byte("id,name\n1,Юля"))
	if got := rows(data, Options{Columns: layout.Columns, CodePage: "windows-1251"}); got != "2:1:Юля" {
		t.Error(got)
	}
	if table, err := Read(bytes.NewReader(data), layout); err != nil || len(table.Warnings) != 1 {
		t.Errorf("%+v, %v", table, err)
	}
}

func TestAnEndlessFileIsRefused(t *testing.T) {
	if _, err := Read(rand.NewChaCha8([32]byte{}), layout); err == nil || !strings.Contains(err.Error(), "limit of 128 MiB") {
		t.Error(err)
	}
}

func workbookWith(sheet string) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, contents := range map[string]string{
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="Old" state="hidden" r:id="c"/><sheet name="Cover" r:id="a"/><sheet name="Data" r:id="b"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="cover.xml"/><Relationship Id="b" Target="/xl/data.xml"/>
			<Relationship Id="c" Target="old.xml"/></Relationships>`,
		"xl/sharedStrings.xml": `<sst><si><t>ID</t></si><si><r><t>Zo</t></r><r><t>ë &amp; co</t></r><rPh><t>zoe</t></rPh></si></sst>`,
		"xl/styles.xml":        `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
		"xl/old.xml":           `<worksheet><sheetData><row><c t="s"><v>0</v></c></row><row><c><v>9</v></c></row></sheetData></worksheet>`,
		"xl/cover.xml":         `<worksheet><sheetData/></worksheet>`,
		"xl/data.xml":          `<worksheet><sheetData><row r="3"><c r="B3" t="s"><v>0</v></c><c r="D3" t="inlineStr"><is><t>Name</t></is></c></row>` + sheet,
	} {
		part, _ := archive.Create(name)
		_, _ = io.WriteString(part, contents)
	}
	_ = archive.Close()
	return file.Bytes()
}

func TestWorkbook(t *testing.T) {
	for cells, want := range map[string]string{
		`<c r="B5"><v>3.5209900176148E13</v></c><c r="D5" t="s"><v>1</v></c>`: "5:35209900176148:Zoë & co",
		`<c/><c s="1"><f>6*7</f><v>42</v></c>`:                                "5:00042:",
		`<c r="B5"><v>2.9360873650070298E+17</v></c>`:                         "5:2.93609E+17:",
		`<c r="B5"><v>99000400000000</v></c>`:                                 "5:9.90004E+13:",
		`<c r="B5" t="s"><v>2</v></c>`:                                        "a string that is not there",
		`<c r="B5"><f>A1</f></c>`:                                             "has not been worked out",
		`<c r="XFD5"><v>1</v></c>`:                                            "limit of 256 columns",
	} {
		if got := rows(workbookWith(`<row r="5">`+cells+`</row></sheetData></worksheet>`), layout); !strings.Contains(got, want) {
			t.Errorf("%s: %q, want %q", cells, got, want)
		}
	}
	if got := rows(workbookWith(`<row><c/><c><v>1</v></c></row>`), layout); !strings.Contains(got, "unexpected EOF") {
		t.Errorf("a sheet that is cut short: %q", got)
	}
}

func TestAWorkbookThatUnpacksTooLargeIsRefused(t *testing.T) {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	part, _ := archive.Create("xl/workbook.xml")
	_, _ = part.Write(make([]byte, maxIndexBytes+1))
	_ = archive.Close()
	if got := rows(file.Bytes(), layout); !strings.Contains(got, "unpacks to more than the limit") {
		t.Error(got)
	}
}

func checkRoundTrip(t *testing.T, value string) {
	var file bytes.Buffer
	w, _ := NewWriter(&file, "id", "name")
	if err := w.Write("007", value); err != nil || w.Flush() != nil {
		t.Fatal(err)
	}
	for _, delimiter := range ",;\t" {
		reader := csv.NewReader(bytes.NewReader(file.Bytes()))
		reader.Comma, reader.LazyQuotes, reader.FieldsPerRecord = delimiter, true, -1
		records, _ := reader.ReadAll()
		for _, record := range records {
			for _, cell := range record {
				if cell = strings.TrimLeft(cell, " "); cell != "" && strings.ContainsAny(cell[:1], "=+-@\t\r") {
					t.Errorf("%q gives the formula %q when split at %q", value, cell, delimiter)
				}
			}
		}
	}
	table, err := Read(&file, layout)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for row := range table.Rows() {
		got = append(got, row.Cells[0], Text(row.Cells[0]), Text(row.Cells[1]))
	}
	if len(got) != 3 || got[0] != "'007" || got[1] != "007" || got[2] != value {
		t.Errorf("%q came back as %q", value, got)
	}
}

func TestWrittenValuesAreHarmlessAndComeBack(t *testing.T) {
	pieces := []string{"=", "+", "-", "@", "'", `"`, ";", ",", " ", "\t", "\r", "\n", "\x1a", "\u00a0", "\ufeff", "_x", "0041_", "a", "é", "1", "May ", "#"}
	random := rand.New(rand.NewPCG(7, 7))
	for range 3000 {
		var value string
		for range random.IntN(6) {
			value += pieces[random.IntN(len(pieces))]
		}
		checkRoundTrip(t, value)
	}
	for value, want := range map[string]string{"Zoë": "Zoë", "'t Hooft": "'t Hooft", "80123E45": "'80123E45", "TRUE": "'TRUE", "Mar 1": "'Mar 1"} {
		if got := protect(value); got != want {
			t.Errorf("%q is written as %q", value, got)
		}
	}
}

func FuzzCSV(f *testing.F) {
	f.Add([]byte("sep=;\ntitle\nid;name\n1;\"a\"\"\n\"\n=\"2\";b"))
	f.Fuzz(func(_ *testing.T, data []byte) { rows(data, Options{Columns: layout.Columns, Bare: "id"}) })
}

func FuzzSheet(f *testing.F) {
	f.Add(`<row r="5"><c r="B5" s="1"><v>1E3</v></c><c t="s"><v>1</v></c></row></sheetData></worksheet>`)
	f.Fuzz(func(_ *testing.T, sheet string) { rows(workbookWith(sheet), layout) })
}
