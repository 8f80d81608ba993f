package trial

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/story"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Time     string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	File    string        `xml:"file,attr"`
	Line    int           `xml:"line,attr,omitempty"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes the results as JUnit XML. A trial that did not pass has its events as its output.
func WriteJUnit(w io.Writer, results []*Result) error {
	seconds := func(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }
	counts := tally(results)
	suite := junitSuite{Name: "cdma1x trials", Tests: len(results), Failures: counts["failed"], Errors: counts["error"], Skipped: counts["skipped"]}
	var total time.Duration
	for _, r := range results {
		c := junitCase{Name: r.Name, Class: "cdma1x.trial", Time: seconds(r.elapsed), File: r.trial.File}
		problem := &junitProblem{Message: r.Skipped + r.Error, Text: strings.Join(r.Explanation(), "\n")}
		switch r.Verdict() {
		case "failed":
			c.Failure, c.Line, problem.Message = problem, r.Failure.Line, r.Failure.Error()
		case "skipped":
			c.Skipped = problem
		case "error":
			c.Error = problem
		}
		if !r.Passed {
			var output strings.Builder
			teller := story.Teller{Out: &output}
			for _, e := range r.Events() {
				_ = teller.Tell(e) // a Builder does not fail
			}
			c.Output = output.String()
		}
		suite.Cases, total = append(suite.Cases, c), total+r.elapsed
	}
	suite.Time = seconds(total)
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
