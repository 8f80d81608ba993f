package main

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/sdr/isa"
)

func TestBenchReportsInEveryForm(t *testing.T) {
	folder := t.TempDir()
	times, plots := filepath.Join(folder, "times.txt"), filepath.Join(folder, "new", "plots")
	output := mustCLI(t, "bench", "--json", "--benchstat", times, "--plots", plots, "kernels/dot", "capacity/decode", "sensitivity/access/white")
	type point struct{ Sent, Errors int }
	var report struct {
		Kernels []struct{ Timings []struct{ Name string } }
		Loads   []struct{ Sent, Decoded int }
		Curves  []struct{ Receiver, Textbook, Limit []point }
		Targets []struct{ Name, Verdict string }
	}
	if err := json.Unmarshal([]byte(output), &report); err != nil || len(report.Kernels) != 1 || len(report.Loads) != 1 || len(report.Curves) != 1 {
		t.Fatalf("%v in %s", err, output)
	}
	if load := report.Loads[0]; load.Sent == 0 || load.Decoded != load.Sent {
		t.Errorf("%+v", load)
	}
	if curve := report.Curves[0]; curve.Receiver[0].Errors < curve.Receiver[0].Sent/2 || len(curve.Textbook) == 0 || len(curve.Limit) == 0 {
		t.Errorf("%+v", curve)
	}
	verdicts := map[string]string{}
	for _, target := range report.Targets {
		verdicts[target.Name] = target.Verdict
	}
	if verdicts["sensitivity/access/white"] != "met" || verdicts["sensitivity/rc1/white"] != "not run" {
		t.Errorf("%v", verdicts)
	}

	text, _ := os.ReadFile(times)
	for _, set := range isa.Available() {
		if lines := regexp.MustCompile(`(?m)^BenchmarkKernels/dot/by=`+set.String()+` 1 [\d.]+ ns/op$`).FindAll(text, -1); len(lines) != 10 {
			t.Errorf("%d samples on %v in\n%s", len(lines), set, text)
		}
	}
	var picture struct {
		Text []string `xml:"g>text"`
	}
	text, _ = os.ReadFile(filepath.Join(plots, "access-white.svg"))
	if err := xml.Unmarshal(text, &picture); err != nil || !strings.Contains(strings.Join(picture.Text, " "), "receiver textbook limit") {
		t.Errorf("%v; the plot says %q", err, picture.Text)
	}
}

func TestBenchShowsTargetsBesideWhatItMeasured(t *testing.T) {
	table := mustCLI(t, "bench", "kernels/fir", "capacity/cell/rc3/speech")
	for _, want := range []string{
		`kernels/fir +sample +go +[\d.]+ ns`, `kernels/fir +2 times the best`,
		`rc3/speech +61 calls in half a core +[\d.]+%`, `no allocation +\d+ MB; 0 a frame +met`,
	} {
		if !regexp.MustCompile(want).MatchString(table) {
			t.Errorf("no %s in\n%s", want, table)
		}
	}
}

func TestBenchListsByPath(t *testing.T) {
	for args, want := range map[string]string{
		"capacity/held/rc1/":           "capacity/held/rc1/50\n",
		"--thorough capacity/held/rc1": "capacity/held/rc1/50\ncapacity/held/rc1/61\n",
		"--json capacity/held/rc1/61":  "[\"capacity/held/rc1/61\"]\n",
	} {
		if got := mustCLI(t, strings.Fields("bench --list "+args)...); got != want {
			t.Errorf("%s: got %q", args, got)
		}
	}
}

func TestBenchRefusesBadInputBeforeItRuns(t *testing.T) {
	for want, args := range map[string][]string{
		`nothing is named "kernel"`: {"kernels", "kernel"},
		`nothing is named ""`:       {""},
		"only a thorough run":       {"sensitivity/rc2"},
		"--benchstat":               {"--benchstat", t.TempDir()},
		"--plots":                   {"--plots", filepath.Join(os.DevNull, "plots")},
	} {
		if got := cli(t, append([]string{"bench"}, args...)...); got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("%q: %+v", args, got)
		}
	}
}

func TestAnInterruptedBenchFails(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stdout strings.Builder
	if status := execute(ctx, []string{"bench", "--thorough"}, strings.NewReader(""), &stdout, io.Discard); status != exitFailed || stdout.Len() > 0 {
		t.Errorf("exit %d, and %q", status, stdout.String())
	}
}
