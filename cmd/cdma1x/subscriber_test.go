package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// subscriberCLI runs `subscriber` on one state folder, with a line's words and then any that have spaces.
func subscriberCLI(t *testing.T, dir string) func(line string, more ...string) outcome {
	return func(line string, more ...string) outcome {
		t.Helper()
		return cli(t, append(append([]string{"--state", dir, "subscriber"}, strings.Fields(line)...), more...)...)
	}
}

func TestSubscriberAddSetListRemove(t *testing.T) {
	run := subscriberCLI(t, t.TempDir())
	for _, step := range []struct {
		got  outcome
		want string
	}{
		{run("list --json"), "[]"},
		{run("add --imsi 001-01-2025550123 --meid af0123450abcde --a-key 0123456789abcdef --mdn", "+1 (202) 555-0145"),
			"Added subscriber 001012025550123, MDN 12025550145, MEID AF0123450ABCDE (pESN 8016B128)"},
		{run("add --imsi 0000001234 --mdn 2 --esn 0x1234abcd --name Bench"), "Added subscriber 0000001234, MDN 2, ESN 1234ABCD"},
		{run("set --imsi 001012025550123 --name Zoë --json"),
			`{"imsi":"001012025550123","mdn":"12025550145","meid":"AF0123450ABCDE","esn":"","name":"Zoë","has_a_key":true}`},
		{run("set 2 --imsi 001010000001234 --mdn 3 --name= --esn 1234ABCE"), "Changed subscriber 001010000001234, MDN 3, ESN 1234ABCE"},
		{run("remove 2025550123"), "Removed subscriber 001012025550123, MDN 12025550145, MEID AF0123450ABCDE (pESN 8016B128)"},
		{run("list --json"), `[{"imsi":"001010000001234","mdn":"3","meid":"","esn":"1234ABCE","name":"","has_a_key":false,"registered":false}]`},
	} {
		if step.got != (outcome{exitDone, step.want + "\n", ""}) {
			t.Errorf("got %+v\nwant %s", step.got, step.want)
		}
	}
}

func TestSubscriberBadInputChangesNothingAndHidesTheKey(t *testing.T) {
	run := subscriberCLI(t, t.TempDir())
	run("add --imsi 001012025550123 --mdn 1")
	run("add --imsi 2025550123 --mdn 2")
	before := run("list --json")
	for line, says := range map[string]string{
		"add --mdn 3":                                        "imsi",
		"add --imsi 12x --mdn 3":                             "--imsi",
		"add --imsi 2025550999 --mdn call-me":                "not an MDN",
		"add --imsi 2025550999 --mdn 3 --meid AF01":          "--meid",
		"add --imsi 2025550999 --mdn 3 --a-key C0FFEE":       "16 hex digits",
		"add --imsi 2025550999 --mdn 3 --a-key 00 C0FFEE 11": "quotes",
		"add --imsi 2025550999 --mdn 1":                      "already belongs",
		"add --imsi 001012025550123 --mdn 3":                 "already a subscriber",
		"set 1":                                              "nothing to change",
		"set --name x":                                       "name the subscriber",
		"set 1 --mdn=":                                       "not an MDN",
		"remove 999":                                         "no subscriber",
		"remove 2025550123":                                  "mdn:1 (001012025550123) or mdn:2",
	} {
		got := run(line)
		if got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, says) || strings.Contains(strings.ToUpper(got.stderr), "C0FFEE") {
			t.Errorf("%s: %+v", line, got)
		}
	}
	if after := run("list --json"); after != before {
		t.Errorf("%s became %s", before.stdout, after.stdout)
	}
	if got := run("remove mdn:2"); got.status != exitDone {
		t.Errorf("%+v", got)
	}
}

func TestSubscriberWarnings(t *testing.T) {
	run := subscriberCLI(t, t.TempDir())
	run("add --imsi 001012025550123 --mdn 1 --meid AF0123450ABCDE")
	for line, says := range map[string]string{
		"add --imsi 2025550001 --mdn 2 --esn 8016B128":                       "pESN 8016B128 is shared with subscriber 001012025550123",
		"add --imsi 2025550123 --mdn 3 --esn 12345678":                       "MIN 2025550123 is shared with subscriber 001012025550123",
		"add --imsi 2025550002 --mdn 4":                                      "any handset",
		"add --imsi 2025550003 --mdn 5 --esn 12345679 --meid A0000000002329": "R-UIM",
	} {
		if got := run(line); got.status != exitDone || !strings.Contains(got.stderr, says) || strings.Count(got.stderr, "\n") != 1 {
			t.Errorf("%s: %+v", line, got)
		}
	}
}

func TestSubscriberTableShowsRegistrationAndKeepsNamesHarmless(t *testing.T) {
	dir := t.TempDir()
	run := subscriberCLI(t, dir)
	run("add --imsi 2025550123 --mdn 1 --esn 12345678 --a-key 0123456789abcdef --name", "a\x1b[2J\n\t\u009b\u202eé")
	db, err := store.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	number, _ := ident.ParseMIN("2025550123")
	location := store.Location{Key: a1.Key{MIN: number, ESN: ident.NewESN(0x12345678)}, SubscriberID: 1, Registered: time.Date(2026, 12, 21, 9, 0, 0, 0, time.UTC)}
	if err := db.SaveLocation(location); err != nil {
		t.Fatal(err)
	}
	want := `IMSI OR MIN  MDN  MEID  ESN       A-KEY  REGISTERED               NAME
2025550123   1    -     12345678  set    2026-12-21 09:00:00 UTC  a\x1b[2J\n\t\u009b\u202eé
`
	if got := run("list").stdout; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestSubscriberDefaultStateFolder(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	for xdg, dir := range map[string]string{"": home + "/.local/state/cdma1x", home + "/xdg": home + "/xdg/cdma1x"} {
		t.Setenv("XDG_STATE_HOME", xdg)
		got := cli(t, "subscriber", "list", "--json")
		if got.stdout != "[]\n" || !strings.Contains(got.stderr, "run --state "+dir) {
			t.Errorf("%+v", got)
		}
		if err := os.WriteFile(filepath.Join(dir, store.FileName), []byte("not a database"), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := cli(t, "subscriber", "list"); got.status != exitBadInput || !strings.Contains(got.stderr, "damaged") {
			t.Errorf("%+v", got)
		}
	}
}
