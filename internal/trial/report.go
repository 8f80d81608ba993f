package trial

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/story"
)

var (
	//go:embed report.html
	reportHTML string
	//go:embed report.css
	reportCSS string
)

// WriteHTML writes the results as one page that has no script, and needs no other file.
func WriteHTML(w io.Writer, results []*Result, version string, written time.Time) error {
	page, err := template.New("report").Funcs(template.FuncMap{"printable": story.Printable}).Parse(reportHTML)
	if err != nil {
		return err
	}
	var chapters []chapter
	for i, r := range results {
		chapters = append(chapters, newChapter(fmt.Sprint("t", i+1), r, len(results) == 1))
	}
	slices.SortStableFunc(chapters, func(a, b chapter) int { return rank(a.Result) - rank(b.Result) })
	return page.Execute(w, struct {
		Style                   template.CSS
		Tally, Version, Written string
		Passed                  bool
		Chapters                []chapter
	}{template.CSS(reportCSS), Tally(results), version, written.Format("2006-01-02 15:04 MST"), tally(results)["passed"] == len(results), chapters})
}

// rank puts first what needs reading.
func rank(r *Result) int {
	return slices.Index([]string{"failed", "error", "skipped", "passed"}, r.Verdict())
}

// chapter is one trial's part of the page.
type chapter struct {
	*Result
	ID, File        string
	Open            bool
	Met, Expected   int
	Source, Excerpt []sourceLine
	Seen            []sighted
	Ladder          *ladder
	Plots           []plot
}

// sourceLine is a line of the file, with what became of it.
type sourceLine struct {
	Number           int
	Text, Class      string
	Remark, LadderID string
}

// sighted is a line of Failure.Seen, and its row in the ladder if it has one.
type sighted struct{ Text, LadderID string }

func newChapter(id string, r *Result, alone bool) chapter {
	c := chapter{Result: r, ID: id, File: r.trial.File, Open: alone || !r.Passed}
	for i, text := range r.trial.lines {
		c.Source = append(c.Source, sourceLine{Number: i + 1, Text: text})
	}
	seen := cmp.Or(r.record, &record{})
	if r.record != nil {
		c.Ladder, c.Plots = newLadder(id, r), plotsOf(seen, r.AirSeconds)
	}
	for _, s := range r.trial.steps {
		for _, p := range slices.Concat(s.ladders...) {
			c.Expected++
			h, met := seen.met[p]
			if !met {
				continue
			}
			c.Met++
			line := &c.Source[p.line-1]
			if line.Class, line.Remark = "met", "✓ operator"; h != nil {
				line.Remark, line.LadderID = fmt.Sprintf("✓ %.2f s", seen.seconds(h.TimeChips)), c.Ladder.ids[h]
			}
		}
	}
	if f := r.Failure; f != nil {
		const around = 3
		line := &c.Source[f.Line-1]
		line.Class, line.Remark, line.LadderID = "broken", "✗ failed", id+"-end"
		c.Excerpt = c.Source[max(f.Line-1-around, 0):min(f.Line+around, len(c.Source))]
		for i, text := range f.Seen {
			c.Seen = append(c.Seen, sighted{text, c.Ladder.ids[f.suspects[i]]})
		}
	}
	return c
}
