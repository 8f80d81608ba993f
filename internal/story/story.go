// Package story tells events to a person at a terminal, one to a line.
package story

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Teller writes the lines. Times count from the first event that it is given.
type Teller struct {
	Out     io.Writer
	Colour  bool
	Verbose bool // also tell events of the Detail level

	start   systime.Chips
	started bool
}

// Select Graphic Rendition codes.
const (
	dim    = "2"
	red    = "1;31"
	green  = "1;32"
	yellow = "33"
)

// Tell writes the line for one event.
func (t *Teller) Tell(e event.Event) error {
	if !t.started {
		t.start, t.started = systime.Chips(e.TimeChips), true
	}
	if e.Level == event.Detail && !t.Verbose {
		return nil
	}
	route := string(e.Node)
	if e.Message != nil {
		route = fmt.Sprintf("%-3s > %s", e.Node, e.Message.To)
	}
	text := e.Text
	if e.Reason != "" && !strings.Contains(text, e.Reason) {
		text += ": " + e.Reason
	}
	if e.Level == event.Warning && e.Kind != event.Denied {
		text = "warning: " + text
	}
	elapsed := (systime.Chips(e.TimeChips) - t.start).Duration().Seconds()
	who := cmp.Or(e.MIN.String(), e.ESN.String(), e.TMSI.String())
	_, err := fmt.Fprintf(t.Out, "%s  %-10s  %s  %s\n",
		t.paint(dim, fmt.Sprintf("%7.2f s", elapsed)), who,
		t.paint(dim, fmt.Sprintf("%-9s", route)), t.paint(colourOf(e), Printable(text)))
	return err
}

func colourOf(e event.Event) string {
	switch {
	case e.Kind == event.Registered:
		return green
	case e.Kind == event.Denied:
		return red
	case e.Level == event.Warning:
		return yellow
	case e.Level == event.Detail:
		return dim
	default:
		return ""
	}
}

func (t *Teller) paint(code, text string) string {
	if !t.Colour || code == "" {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// Printable spells out every character that a terminal would act on.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
