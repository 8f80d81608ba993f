package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"
)

// exactDigits is how many digits of a number a spreadsheet keeps.
const exactDigits = 15

// records yields the rows of a sheet that come after a given one.
func (b *workbook) records(s sheet, after int) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		decoder, err := b.part(s.part, maxPartBytes)
		var row record
		for depth := 0; err == nil; {
			var token xml.Token
			token, err = decoder.RawToken()
			switch element := token.(type) {
			case xml.StartElement:
				if element.Name.Local == "c" {
					err = b.readCell(decoder, element, &row)
					continue
				}
				if depth++; element.Name.Local == "row" {
					number, _ := strconv.Atoi(attribute(element, "r")) // it may be left out
					row = record{max(number, row.number+1), row.cells[:0]}
				}
			case xml.EndElement:
				if element.Name.Local == "row" && row.number > after && !yield(row, nil) {
					return
				}
				if depth--; depth == 0 {
					return
				}
			}
		}
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		yield(row, unreadable(err))
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (b *workbook) readCell(decoder *xml.Decoder, element xml.StartElement, row *record) error {
	place := len(row.cells)
	if letters := strings.TrimRight(attribute(element, "r"), "0123456789"); letters != "" {
		column := 0
		for _, letter := range letters {
			column = min(26*column+int(letter&0x1F), maxColumns+1)
		}
		place = max(place, column-1)
	}
	value, isFormula, err := readValue(decoder, "c")
	switch kind := attribute(element, "t"); {
	case err != nil:
		return err
	case value == "" && isFormula && kind != "str":
		return errors.New("a formula has not been worked out")
	case value == "" && place >= maxColumns:
		return nil
	case place >= maxColumns:
		return fmt.Errorf("it has more than the limit of %d columns", maxColumns)
	case value == "":
	case kind == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(b.strings) {
			return errors.New("a cell names a string that is not there")
		}
		value = b.strings[index]
	case kind == "b":
		value = strings.ToUpper(strconv.FormatBool(value == "1"))
	case kind == "" || kind == "n":
		width := 0
		if style, _ := strconv.Atoi(attribute(element, "s")); style >= 0 && style < len(b.widths) {
			width = b.widths[style]
		}
		value = showNumber(value, width)
	}
	row.cells = append(append(row.cells, make([]string, place-len(row.cells))...), value)
	return nil
}

// showNumber writes a whole number out in full, unless it has been rounded. One of 12 digits or more that
// has no more than the 6 that a spreadsheet shows of it is taken as rounded too.
func showNumber(value string, width int) string {
	number, err := strconv.ParseFloat(value, 64)
	if err != nil || number < 0 || number != math.Trunc(number) {
		return value
	}
	digits := strconv.FormatFloat(number, 'f', 0, 64)
	if len(digits) > exactDigits || len(digits) >= 12 && len(strings.TrimRight(digits, "0")) <= 6 {
		return strconv.FormatFloat(number, 'E', 5, 64)
	}
	return strings.Repeat("0", max(width-len(digits), 0)) + digits
}

// readValue joins the text of a cell or a shared string, up to its end. It leaves out phonetic hints.
func readValue(decoder *xml.Decoder, end string) (value string, isFormula bool, err error) {
	var text []byte
	inText, inHint := false, false
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return "", false, fmt.Errorf("a cell is cut short: %s", err.Error()) // not wrapped: this is no proper end
		}
		switch element := token.(type) {
		case xml.StartElement:
			name := element.Name.Local
			inText, inHint, isFormula = name == "v" || name == "t", inHint || name == "rPh", isFormula || name == "f"
		case xml.CharData:
			if inText && !inHint {
				text = append(text, element...)
			}
		case xml.EndElement:
			if element.Name.Local == end {
				if len(text) > maxLineBytes {
					return "", false, fmt.Errorf("a cell is longer than the limit of %d KiB", maxLineBytes>>10)
				}
				return string(text), isFormula, nil
			}
			inText, inHint = false, inHint && element.Name.Local != "rPh"
		}
	}
}
