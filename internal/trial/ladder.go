package trial

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/event"
)

const (
	maxRows     = 1500
	columnWidth = 76 // pixels, as in report.css
)

// ladder is a run's happenings, laid out between the nodes that took part.
type ladder struct {
	Nodes    []string
	Width    int
	Rows     []row
	Omitted  int // rows, at the start
	Handsets bool

	ids map[*happening]string
}

// row is one happening. An arrow runs from From to To; anything else is a dot at From.
type row struct {
	ID, Class           string
	Time, Handset, Text string
	Label, Mark, Hex    string
	From, To            int
	Fields              []fieldRow
}

type fieldRow struct {
	Name, Bits, Value, Meaning string
	Class                      string
}

// Middle is where an arrow's label stands.
func (r row) Middle() int { return (r.From + r.To) / 2 }

// Barb is where its head begins.
func (r row) Barb() int { return r.To + 7*(r.From-r.To)/max(r.From-r.To, r.To-r.From) }

func newLadder(id string, result *Result) *ladder {
	r := result.record
	marks := map[*happening][]*pattern{}
	for p, h := range r.met {
		marks[h] = append(marks[h], p)
	}
	var suspects []*happening
	if result.Failure != nil {
		suspects = slices.Collect(maps.Values(result.Failure.suspects))
	}
	// A sign repeats what the handset has just said, so it is shown only where it counted.
	shown := slices.DeleteFunc(slices.Clone(r.happenings), func(h *happening) bool {
		return h.names[anObservation] != "" && marks[h] == nil && !slices.Contains(suspects, h)
	})
	l := &ladder{Omitted: max(len(shown)-maxRows, 0), Handsets: len(r.cast) > 1, ids: map[*happening]string{}}
	shown = shown[l.Omitted:]
	l.placeNodes(shown)
	for i, h := range shown {
		l.ids[h] = fmt.Sprint(id, "-", i)
		row := l.newRow(h, r)
		if patterns := marks[h]; patterns != nil {
			first := slices.MinFunc(patterns, func(a, b *pattern) int { return a.line - b.line })
			row.Class, row.Mark = "met", fmt.Sprint("✓ line ", first.line)
			row.markFields(first, h, r.cast)
		}
		if slices.Contains(suspects, h) {
			row.Class, row.Mark = "suspect", "seen instead"
			row.markFields(result.Failure.pattern, h, r.cast)
		}
		l.Rows = append(l.Rows, row)
	}
	return l
}

func (l *ladder) placeNodes(happenings []*happening) {
	for _, node := range nodes {
		if node == string(event.Handset) || node == string(event.BSC) || slices.ContainsFunc(happenings, func(h *happening) bool {
			return string(h.Node) == node || h.Message != nil && string(h.Message.To) == node
		}) {
			l.Nodes = append(l.Nodes, node)
		}
	}
	l.Width = l.x(event.Node(l.Nodes[len(l.Nodes)-1])) + columnWidth/2
}

// x gives the air three columns' room, since its messages have long names. It is 0 for a node with no column.
func (l *ladder) x(node event.Node) int {
	switch i := slices.Index(l.Nodes, string(node)); i {
	case -1:
		return 0
	case 0:
		return columnWidth / 2
	default:
		return (i+2)*columnWidth + columnWidth/2
	}
}

// Columns returns where each of the Nodes stands.
func (l *ladder) Columns() (columns []int) {
	for _, node := range l.Nodes {
		columns = append(columns, l.x(event.Node(node)))
	}
	return columns
}

func (l *ladder) newRow(h *happening, r *record) row {
	row := row{ID: l.ids[h], Class: string(h.Level), Time: fmt.Sprintf("%.2f", max(r.seconds(h.TimeChips), 0)), Handset: h.handset, Text: h.summary(), From: l.x(h.Node)}
	if h.Kind == stepBegan {
		row.Class = "step"
	}
	if m := h.Message; m != nil {
		row.Text, row.Label, row.To, row.Hex = h.Text, m.Name, l.x(m.To), m.Protocol+" "+m.Hex
		if order := h.names[anOrder]; order != "" {
			row.Label = order
		}
		if row.To == row.From || row.From == 0 {
			row.To = 0
		}
	}
	for _, f := range h.fields {
		if formsOfWords[f.name].kind != wordsForm {
			row.Fields = append(row.Fields, fieldRow{Name: f.name, Bits: strings.TrimPrefix(fmt.Sprint(f.bits), "0"), Value: f.text, Meaning: f.meaning})
		}
	}
	return row
}

// markFields picks out those that the pattern asked about.
func (r *row) markFields(p *pattern, h *happening, c cast) {
	if p == nil || !p.isAbout(h) {
		return
	}
	for _, k := range p.conditions {
		for i := range r.Fields {
			if f := &r.Fields[i]; f.Name == k.field && k.holds(h, c) {
				f.Class = "met"
			} else if f.Name == k.field {
				f.Class, f.Meaning = "broken", strings.TrimPrefix(f.Meaning+" — expected "+k.describe(c), " — ")
			}
		}
	}
}
