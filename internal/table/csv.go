package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"

	"github.com/cdma1x/cdma1x/internal/textfile"
)

// maxLineBytes bounds the cells of one line, each of which costs memory.
const maxLineBytes = 1 << 16

// sepLine is how a file tells Excel its delimiter.
var sepLine = regexp.MustCompile(`(?i)^"?sep=([^\w"\n])"?\W*$`)

func readCSV(data []byte, options Options) (*Table, error) {
	text, guessed, err := textfile.DecodeWith(data, options.CodePage)
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(text) {
		if len(line) > maxLineBytes {
			return nil, fmt.Errorf("a line is longer than the limit of %d KiB: is this a CSV file?", maxLineBytes>>10)
		}
	}
	t, err := findCSVHeader(text, options)
	if err == nil && guessed {
		t.Warnings = append(t.Warnings, "the file is not Unicode, and was read as Windows-1252: if its letters come out wrong, name its encoding")
	}
	return t, err
}

func findCSVHeader(text string, options Options) (*Table, error) {
	delimiters, rest, number := ",;\t|", text, 0
	for ; rest != "" && number < maxTitleRows; number++ {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		if named := sepLine.FindStringSubmatch(line); named != nil {
			delimiters = named[1] + delimiters
			number-- // a spreadsheet does not show it
			if len(delimiters) > maxTitleRows {
				break
			}
			continue
		}
		var header []string
		var best rune
		most := 0
		for _, delimiter := range delimiters {
			cells := splitLine(line, delimiter)
			if _, found := options.match(cells); found > most {
				header, best, most = cells, delimiter, found
			}
		}
		if most > 0 {
			return options.newTable(header, csvRecords(rest, best, number+1))
		}
	}
	if options.Bare != "" {
		return options.newTable([]string{options.Bare}, csvRecords(text, ',', 0))
	}
	return nil, options.noHeader()
}

func newCSVReader(text string, delimiter rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = delimiter, -1, true
	reader.TrimLeadingSpace = !isBlank(delimiter)
	return reader
}

// splitLine forgives stray quotes, which is safe since they cannot swallow the next line.
func splitLine(line string, delimiter rune) []string {
	reader := newCSVReader(line, delimiter)
	reader.LazyQuotes = true
	cells, _ := reader.Read() // an empty line has none
	return cells
}

// csvRecords yields the rows of text, which comes after so many others.
func csvRecords(text string, delimiter rune, rowsBefore int) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		reader, offset := newCSVReader(text, delimiter), rowsBefore
		for {
			start := reader.InputOffset()
			cells, err := reader.Read()
			if errors.Is(err, io.EOF) {
				return
			}
			source, line := strings.Trim(text[start:reader.InputOffset()], "\n"), 0
			if fault, ok := errors.AsType[*csv.ParseError](err); ok {
				line = fault.StartLine
				if errors.Is(err, csv.ErrBareQuote) { // as in: 5" screen, or ="0123"
					cells, err = splitLine(source, delimiter), nil
				} else {
					err = errors.New(`a cell that starts with a quote must end with one, and any quote inside it must be doubled ("")`)
				}
			} else if err == nil {
				line, _ = reader.FieldPos(0)
			}
			if !yield(record{offset + line, cells}, err) || err != nil {
				return
			}
			offset -= strings.Count(source, "\n") // a cell of several lines is in one row
		}
	}
}

// Writer writes CSV for a spreadsheet. Text gives each of its values back.
type Writer struct {
	csv   *csv.Writer
	cells []string
}

// NewWriter writes the header, after the byte-order mark by which Excel knows UTF-8.
func NewWriter(w io.Writer, header ...string) (*Writer, error) {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return nil, err
	}
	writer := &Writer{csv: csv.NewWriter(w)}
	writer.csv.UseCRLF = true
	return writer, writer.Write(header...)
}

// Write adds a row.
func (w *Writer) Write(values ...string) error {
	w.cells = w.cells[:0]
	for _, value := range values {
		w.cells = append(w.cells, protect(value))
	}
	return w.csv.Write(w.cells)
}

// Flush writes what is left.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}
