package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

type trialLine struct {
	Name    string
	Passed  bool
	Error   string
	Failure struct {
		Line int
		Seen []string
	}
}

func trialFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestEveryBuiltInTrialPasses(t *testing.T) {
	dir := t.TempDir()
	junit, html := filepath.Join(dir, "junit.xml"), filepath.Join(dir, "report.html")
	ran := testenv.JSONLines[trialLine](t, []byte(mustCLI(t, "trial", "--all", "--json", "--junit", junit, "--html", html)))
	listed := testenv.JSONLines[trialLine](t, []byte(mustCLI(t, "trial", "--list", "--json")))
	if len(ran) < 20 || !slices.EqualFunc(ran, listed, func(ran, listed trialLine) bool { return ran.Passed && ran.Name == listed.Name }) {
		t.Errorf("ran %v\nlisted %v", ran, listed)
	}
	var report struct {
		Cases []struct{} `xml:"testsuite>testcase"`
	}
	if err := xml.Unmarshal([]byte(trialFile(t, junit)), &report); err != nil || len(report.Cases) != len(ran) {
		t.Errorf("%d cases: %v", len(report.Cases), err)
	}
	if count := strings.Count(trialFile(t, html), `class="verdict passed"`); count != len(ran) {
		t.Errorf("the page shows %d", count)
	}
}

func TestPrintedTrialWithAWrongExpectationFails(t *testing.T) {
	dir := t.TempDir()
	path, html := filepath.Join(dir, "mine.toml"), filepath.Join(dir, "report.html")
	text := strings.Replace(mustCLI(t, "trial", "--print", "registration"), "REG_TYPE = 1,", "REG_TYPE = 2, within_s = 2,", 1)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	got := cli(t, "trial", path, "registration", "--html", html)
	for _, want := range []string{"FAILED  mine", "mine.toml:14, in step 1", "REG_TYPE was 1 (power-up)", "passed  registration"} {
		if got.status != exitFailed || !strings.Contains(got.stdout, want) || !strings.Contains(got.stderr, "1 passed, 1 failed") {
			t.Fatalf("no %q in %+v", want, got)
		}
	}
	if page := trialFile(t, html); !strings.Contains(page, "mine.toml, line 14") || !strings.Contains(page, "REG_TYPE was 1") {
		t.Error("the page does not say where and why")
	}
	got = cli(t, "trial", path, "--json")
	if line := testenv.JSONLines[trialLine](t, []byte(got.stdout))[0]; got.status != exitFailed || line.Passed || line.Failure.Line != 14 || len(line.Failure.Seen) != 1 {
		t.Errorf("%+v", got)
	}
	if got = cli(t, "trial", path, "--junit", path); got.status != exitBadInput || trialFile(t, path) != text {
		t.Errorf("%+v", got)
	}
}

func TestBadTrialsAndUsageRunNothing(t *testing.T) {
	dir := t.TempDir()
	bad := filepath.Join(dir, "bad.toml")
	if err := os.WriteFile(bad, []byte("titel = 'x'"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{
		"--list shows":                  {},
		`the nearest is "registration"`: {"registraton"},
		`the nearest is "sms"`:          {"--print", "smss"},
		`line 1: unknown key "titel"`:   {"registration", bad},
		"no such file":                  {filepath.Join(dir, "absent.toml")},
		"cannot write the report":       {"registration", "--html", filepath.Join(dir, "absent", "r.html")},
		"would overwrite":               {"registration", "--html", filepath.Join(dir, "r"), "--junit", filepath.Join(dir, "r")},
		"add --live":                    {"registration", "--handset", "2025550101"},
		`no handset is named "carol"`:   {"registration", "--live", "--handset", "carol=2025550101"},
		"take no other name":            {"--list", "sms"},
	} {
		if got := cli(t, append([]string{"trial"}, args...)...); got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("%q: %+v", args, got)
		}
	}
	if got := cli(t, "trial", "registration", "--live", "--state", dir); got.status != exitFailed || !strings.Contains(got.stderr, "no network is running") {
		t.Errorf("%+v", got)
	}
}
