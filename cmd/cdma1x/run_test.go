package main

import (
	"encoding/hex"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/systime"
)

type runEvent struct {
	TimeChips                      int64 `json:"time_chips"`
	Event, IMSI, ESN, MEID, Reason string
	Message                        struct{ Name, Hex string }
}

func runEvents(t *testing.T, args ...string) []runEvent {
	t.Helper()
	return testenv.JSONLines[runEvent](t, []byte(mustCLI(t, append([]string{"run", "--fast", "--json"}, args...)...)))
}

func configFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "cell.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestDefaultRunTellsItsStoryWithinTwentySeconds(t *testing.T) {
	story := mustCLI(t, "run", "--fast", "--duration", "20s")
	rest := story
	for _, line := range []string{
		"Status Request for the MEID",
		"REGNOT IMSI 001012025550101 ESN 80E7B3C2 MEID A0000A1B2C3D4E",
		"registered as 2025550101, MEID validated",
		"registered as 2025550102\n",
		"denied: wrong MEID",
		"warning: Order: Mobile Station Reject",
		"when the handset wakes (PGSLOT 1614",
		"page answered",
		"shows a text from 2025550102: Call me",
		"call from 2025550101 to 2025550102 answered",
		"the caller hung up",
		"20.00 s",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, line); !found {
			t.Fatalf("no %q, or not in its place, in\n%s", line, story)
		}
	}
	if strings.Contains(story, "\x1b") || strings.Count(story, "warning") != 1 {
		t.Errorf("colour or another warning in\n%s", story)
	}
}

func TestRunJSONAndState(t *testing.T) {
	state := t.TempDir()
	outcomes := func() (lines []string) {
		for _, e := range runEvents(t, "--duration", "7s", "--state", state) {
			if age := time.Since(systime.Chips(e.TimeChips).Time()); age < -time.Minute || age > 25*time.Hour {
				t.Fatalf("%+v is not of today", e)
			}
			if e.Event == "registered" || e.Event == "denied" {
				cause, _, _ := strings.Cut(e.Reason, ":")
				lines = append(lines, strings.Join(strings.Fields(fmt.Sprintln(e.Event, e.IMSI, e.ESN, e.MEID, cause)), " "))
			}
		}
		return lines
	}
	want := []string{
		"registered 001012025550101 80E7B3C2 A0000A1B2C3D4E",
		"registered 001012025550102 5A3C0F12",
		"denied 001012025550103 803B1AF6 A0000A1B9F8E7D wrong MEID",
	}
	if got := outcomes(); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	mustCLI(t, "subscriber", "remove", "001012025550102", "--state", state)
	mustCLI(t, "subscriber", "set", "001012025550103", "--meid", "A0000A1B9F8E7D", "--state", state)
	want[1], want[2] = "denied 001012025550102 5A3C0F12 unknown subscriber", "registered 001012025550103 803B1AF6 A0000A1B9F8E7D"
	if got := outcomes(); !slices.Equal(got, want) {
		t.Errorf("after the changes, got %q", got)
	}
}

func TestTsharkReadsTheTrace(t *testing.T) {
	tshark, trace := testenv.Tool(t, "tshark", "tshark"), filepath.Join(t.TempDir(), "trace.pcap")
	runEvents(t, "--duration", "20s", "--pcap", trace)
	if marked := testenv.Run(t, tshark, "-r", trace, "-Y", "_ws.expert || _ws.malformed"); len(marked) > 0 {
		t.Errorf("marked frames:\n%s", marked)
	}
	fields := string(testenv.Run(t, tshark, "-r", trace, "-T", "fields", "-E", "separator=,", "-e", "ansi_tcap.private",
		"-e", "ansi_map.meid", "-e", "ansi_map.meidValidated_element", "-e", "ansi_map.authorizationDenied"))
	for _, line := range []string{"2317,a0000a1b2c3d4e,,\n", "2317,,1,\n", "2317,,,2\n"} {
		if !strings.Contains(fields, line) {
			t.Errorf("no %q in\n%s", line, fields)
		}
	}
}

type heardLine struct {
	Channel, Hex string
	LateByChips  *float64 `json:"late_by_chips"`
	PilotPN      int      `json:"pilot_pn"`
}

// referenceHears returns the paging messages that the reference handset reads. Any fault fails the test.
func referenceHears(t *testing.T, dir string, pilotPN int) (heard []lac.PagingPDU) {
	t.Helper()
	timed := false
	for _, line := range testenv.JSONLines[heardLine](t, testenv.ReferenceAir(t, "listen", filepath.Join(dir, "forward"))) {
		switch line.Channel {
		case "timing":
			timed = line.LateByChips != nil && math.Abs(*line.LateByChips) <= 1
		case "sync":
			if line.PilotPN != pilotPN {
				t.Errorf("PILOT_PN %d", line.PilotPN)
			}
		case "paging":
			octets, _ := hex.DecodeString(line.Hex)
			pdu, err := lac.DecodePaging(octets, lac.DefaultCell())
			if err != nil {
				t.Fatal(err)
			}
			heard = append(heard, pdu)
		}
	}
	if !timed {
		t.Error("the forward link is more than a chip from its stated time")
	}
	return heard
}

func TestReferenceHandsetReadsOurForwardLink(t *testing.T) {
	testenv.Shared(t, "reference/air.py")
	for pilotPN, cell := range map[int]string{168: "", 301: "cell = {pilot_pn = 301, paging_rate = 4800, band_class = 1, channel = 25, p_rev = 11}"} {
		dir := t.TempDir()
		runEvents(t, "--duration", "2.5s", "--start", time.Now().Format(time.RFC3339Nano), "--record", dir, "--config", configFile(t, cell))
		var names string
		for _, pdu := range referenceHears(t, dir, pilotPN) {
			names += "," + pdu.First().Name()
		}
		for _, name := range []string{",System Parameters", ",Access Parameters", "Neighbor List", ",CDMA Channel List", ",Extended System Parameters", ",General Page"} {
			if !strings.Contains(names, name) {
				t.Errorf("%q: no %s in %s", cell, name, names)
			}
		}
	}
}

func TestRealRegistrationDrawsAStatusRequest(t *testing.T) {
	var vectors []struct{ Name, Hex string }
	testenv.Vectors(t, "common-channel-pdus.json", &vectors)
	sprint := vectors[slices.IndexFunc(vectors, func(v struct{ Name, Hex string }) bool { return v.Name == "sprint-registration-meid-handset-1" })]
	dir := t.TempDir()
	probe := filepath.Join(dir, "probe")
	testenv.ReferenceAir(t, "probe", probe, "--pilot-pn", "78", "--base-id", "8544", "--pam-sz", "2", "--max-cap-sz", "4", "--acn", "1",
		"--time", fmt.Sprint(systime.FromTime(time.Now())), "--rate", "2.5e6", "--ebn0", "12", "--delay", "37.3", "--probe", sprint.Hex+",slot=2")

	if events := runEvents(t, "--replay", probe, "--record", dir); !slices.ContainsFunc(events, func(e runEvent) bool {
		return e.Message.Name == "Status Request" && e.ESN == "80BC26A9"
	}) {
		t.Errorf("no Status Request in %+v", events)
	}
	for _, pdu := range referenceHears(t, dir, 78) {
		if request, ok := pdu.First().(*message.StatusRequest); ok {
			d := pdu.Directed[0]
			if !slices.Equal(request.RecordTypes, []message.RecordType{0x27}) || !d.AckReq || !d.ValidAck || d.AckSeq != 0 || d.Address.IMSI.IMSIS != 5627652109 {
				t.Errorf("sent %+v, %+v", d, request)
			}
			return
		}
	}
	t.Error("no Status Request on the air")
}

func TestOwnRecordingReplays(t *testing.T) {
	dir := t.TempDir()
	runEvents(t, "--duration", "2.5s", "--record", dir, "--config", configFile(t, "cell = {pilot_pn = 7, base_id = 9}\naccess.pam_sz = 1"))
	reverse := filepath.Join(dir, "reverse.sigmf-meta")
	if got := cli(t, "run", "--replay", reverse, "--record", dir); got.status != exitBadInput || !strings.Contains(got.stderr, "overwrite") {
		t.Errorf("recording over the replay: %+v", got)
	}
	if story := mustCLI(t, "run", "--fast", "--replay", reverse); !strings.Contains(story, "MEID A0000A1B2C3D4E") || !strings.Contains(story, "unknown subscriber") {
		t.Errorf("replayed as\n%s", story)
	}
}

func TestRunRefusesBadInput(t *testing.T) {
	for want, args := range map[string][]string{
		`line 2: unknown key "cell.chanel"; the nearest is "cell.channel"`: {"--config", configFile(t, "[cell]\nchanel = 1")},
		"no such file": {"--config", filepath.Join(t.TempDir(), "absent")},
		"absent":       {"--replay", filepath.Join(t.TempDir(), "absent")},
		"negative":     {"--duration", "-1s"},
		"missing unit": {"--duration", "20"},
		"--start":      {"--start", "noon"},
	} {
		if got := cli(t, append([]string{"run"}, args...)...); got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("%q: %+v", args, got)
		}
	}
}

func TestInitWritesAFileThatRunsAndReplacesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	mustCLI(t, "init")
	mustCLI(t, "run", "--fast", "--duration", "100ms", "--config", "cdma1x.toml")
	mine := configFile(t, "# mine")
	if got := cli(t, "init", mine); got.status != exitBadInput {
		t.Errorf("%+v", got)
	}
	if kept, _ := os.ReadFile(mine); string(kept) != "# mine" {
		t.Errorf("the file became %q", kept)
	}
}
