package trial

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"
)

const (
	markup = `</td><script>alert(1)</script>&amp;]]>`
	aKey   = "C442F56BE9E17158"
)

// results holds one of each verdict. The one that fails does so at line 14.
var results = sync.OnceValue(func() []*Result {
	wrong := must(Parse("<i>wrong.toml", `title = "`+markup+`\u001b[2J"`+"\n"+alice+"a_key = '"+aKey+"'\n"+`[[step]]
do = "power_on"
expect = [{ order = "Registration Accepted" }]
[[step]]
do = "deliver_sms"
text = "`+markup+`"
within_s = 2
expect = [{ message = "Data Burst", sms_text = "something else" }]
`))
	right := must(Builtin("registration"))
	return []*Result{
		right.Run(context.Background(), 1), wrong.Run(context.Background(), 1),
		{Name: "unsuited", Skipped: "no such handset", trial: right}, {Name: "cut short", Error: "interrupted", trial: right},
	}
})

func TestJUnitParsesAndTellsEachVerdict(t *testing.T) {
	var text strings.Builder
	if err := WriteJUnit(&text, results()); err != nil {
		t.Fatal(err)
	}
	type problem struct {
		Message string `xml:"message,attr"`
		Text    string `xml:",chardata"`
	}
	var got struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   struct {
			Tests    int `xml:"tests,attr"`
			Failures int `xml:"failures,attr"`
			Errors   int `xml:"errors,attr"`
			Skipped  int `xml:"skipped,attr"`
			Cases    []struct {
				Name    string   `xml:"name,attr"`
				Failure *problem `xml:"failure"`
				Error   *problem `xml:"error"`
				Skipped *problem `xml:"skipped"`
			} `xml:"testcase"`
		} `xml:"testsuite"`
	}
	if err := xml.Unmarshal([]byte(text.String()), &got); err != nil {
		t.Fatal(err)
	}
	s := got.Suite
	if [4]int{s.Tests, s.Failures, s.Errors, s.Skipped} != [4]int{4, 1, 1, 1} || s.Cases[0].Failure != nil || s.Cases[2].Skipped == nil || s.Cases[3].Error == nil {
		t.Fatal(text.String())
	}
	if c := s.Cases[1]; c.Name != "<i>wrong" || !strings.HasPrefix(c.Failure.Message, "<i>wrong.toml:14: expected Data Burst") || !strings.Contains(c.Failure.Text, "sms_text was "+markup) {
		t.Errorf("%q: %+v", c.Name, c.Failure)
	}
}

func writtenPage(t *testing.T) string {
	var text strings.Builder
	if err := WriteHTML(&text, results(), "1.2.3", time.Now()); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestPageShowsWhereAndWhyFirst(t *testing.T) {
	text := writtenPage(t)
	want := []string{
		"1 passed, 1 failed, 1 skipped, 1 not completed", `id="t2" open`, "1 of 2 met", "&lt;i&gt;wrong.toml, line 14, in step 2",
		`<tr class="broken"><td class="number">14<`, "Expected<dd>Data Burst message with sms_text = &#34;something else&#34;", "sms_text was &lt;/td&gt;",
		"Step 1: Switch alice on", ">REGNOT</text>", "✓ line 9", `class="suspect" open`, `<tr class="broken"><td>sms_text`, "✗ Line 14",
		"Reverse Eb/N0", `class="curve c0 dots" d="M`, "interrupted", "no such handset", `id="t1">`,
	}
	for i := range want {
		if !inOrder(text, want[:i+1]...) {
			t.Fatalf("no %q in its place", want[i])
		}
	}
	for _, link := range regexp.MustCompile(`(?:href|src)="([^"]*)"`).FindAllStringSubmatch(text, -1) {
		if id, local := strings.CutPrefix(link[1], "#"); !local || strings.Count(text, ` id="`+id+`"`) != 1 {
			t.Errorf("the link to %q leads nowhere in the page", link[1])
		}
	}
}

func TestUsersTextStaysTextAndKeysStayOut(t *testing.T) {
	text := writtenPage(t)
	for _, unwanted := range []string{"<script", "<i>", "\x1b", "ZgotmplZ", "NaN", "url(", "@import"} {
		if strings.Contains(text, unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
	var junit strings.Builder
	if err := WriteJUnit(&junit, results()); err != nil {
		t.Fatal(err)
	}
	if all := text + junit.String() + string(must(json.Marshal(results()))) + strings.Join(results()[1].trial.needs, ""); strings.Contains(strings.ToUpper(all), aKey) {
		t.Error("the A-key is shown")
	}
}

func TestAxesSpanTheirDataInRoundSteps(t *testing.T) {
	for _, span := range [][2]float64{{0, 1}, {0, 4}, {7.3, 12.1}, {-23.5, 9}, {0, 3600}, {0, 251}} {
		a := newAxis(span[0], span[1], 0, 100)
		if ticks := a.ticks(""); a.low > span[0] || a.high < span[1] || len(ticks) < 3 || len(ticks) > 10 || ticks[0].At != "0.0" || ticks[len(ticks)-1].At != "100.0" {
			t.Errorf("%v: %v", span, ticks)
		}
	}
}
