package table

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// escapePattern is the notation of xlsx for a character that cannot stand as itself.
var escapePattern = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// wordValue matches the words that a spreadsheet takes for a truth value or a date.
var wordValue = regexp.MustCompile(`(?i)^(true$|false$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]*\d)`)

// needsMark reports whether a spreadsheet might take text for a formula, a number or a date, or Text take a mark off it.
func needsMark(text string) bool {
	bare := strings.TrimLeft(text, "'")
	first, _ := utf8.DecodeRuneInString(bare)
	return bare != "" && (!unicode.IsLetter(first) || wordValue.MatchString(bare))
}

// protect returns a cell that any spreadsheet takes as text. One that could be
// taken otherwise starts with an apostrophe. A character is escaped if it would
// be lost, or start a formula in a spreadsheet that splits at semicolons.
func protect(value string) string {
	var cell strings.Builder
	couldStartCell := false
	for i, r := range value {
		atEdge := i == 0 || i+utf8.RuneLen(r) == len(value)
		if unicode.IsControl(r) && r != '\n' || atEdge && isBlank(r) || couldStartCell && strings.ContainsRune("=+-@", r) ||
			strings.HasPrefix(value[i:], "_x") {
			fmt.Fprintf(&cell, "_x%04X_", r)
		} else {
			cell.WriteRune(r)
		}
		couldStartCell = r == ';' || r == '\n' || couldStartCell && (r == ' ' || r == '"')
	}
	if needsMark(cell.String()) {
		return "'" + cell.String()
	}
	return cell.String()
}

// Text returns the value of a cell of free text.
func Text(cell string) string {
	if bare, marked := strings.CutPrefix(cell, "'"); marked && needsMark(bare) {
		cell = bare
	}
	if !strings.Contains(cell, "_x") {
		return cell
	}
	return escapePattern.ReplaceAllStringFunc(cell, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern has checked it
		return string(rune(code))
	})
}

var (
	roundedNumber = regexp.MustCompile(`(?i)^(\d[.,]\d+E\+?|\d+E\+)\d{1,3}$`)
	decimalNumber = regexp.MustCompile(`^\d+[.,]00?$`)
)

// Digits returns the value of a cell that holds an identity or a number, and
// whether it was marked as text: '0123 or ="0123". It refuses what a spreadsheet
// has damaged, with an error that does not repeat the cell.
func Digits(cell string) (value string, marked bool, err error) {
	value, marked = strings.CutPrefix(cell, "'")
	if strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell[2:], `"`) {
		value, marked = cell[2:len(cell)-1], true
	}
	if !strings.ContainsAny(value, ".,+") {
		return value, marked, nil
	}
	if roundedNumber.MatchString(value) {
		err = errors.New("a spreadsheet rounded the number, and its last digits are lost: format the column as text and enter it again")
	} else if decimalNumber.MatchString(value) {
		err = errors.New("a spreadsheet took it for a number and gave it decimal places: format the column as text and enter it again")
	}
	return value, marked, err
}
