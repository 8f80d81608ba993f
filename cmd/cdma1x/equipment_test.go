package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEquipmentCommands(t *testing.T) {
	state, exported := t.TempDir(), filepath.Join(t.TempDir(), "lists.csv")
	for _, step := range []struct {
		line   string
		status int
		want   string
	}{
		{"list --json", exitDone, "[]\n"},
		{"check AF0123450ABCDE --json", exitDone, `{"status":"normal"}`},
		{"add track AF012345000000..AF012345FFFFFF --note \x1b[2J", exitDone, "on the track list"},
		{"check 293608736500703710 --json", exitDone, `{"status":"track"}`},
		{"add allow A1000000000001", exitDone, "puts the allow list in use"},
		{"check AF0123450ABCDE --json", exitDone, `{"status":"no-entry"}`},
		{"add block AF 012345 0ABCDE C", exitDone, "Put AF0123450ABCDE on the block list"},
		{"check AF0123450ABCDE", exitDone, "AF0123450ABCDE: block"},
		{"add block 35209900176148 --software-version 7", exitDone, "software version 07"},
		{"check 3520990017614807", exitDone, ": block"},
		{"list track", exitDone, `any       \x1b[2J`},
		{"export " + exported, exitDone, "4 written"},
		{"remove track AF0123450ABCDE", exitBadInput, "no such entry"},
		{"remove AF0123450ABCDE", exitDone, "off the block list"},
		{"import --dry-run " + exported, exitDone, "1 added, 0 updated, 3 unchanged. That was a dry run"},
		{"import --json " + exported, exitDone, `"added":1`},
		{"remove allow A1000000000001", exitDone, "not in use"},
		{"add pink AF0123450ABCDE", exitBadInput, "not a list"},
		{"add block 9.90004E+13", exitBadInput, "rounded"},
		{"check A1000000000001..A1000000000002", exitBadInput, "cannot be checked"},
		{"import " + state, exitBadInput, "nothing was imported"},
		{"export " + filepath.Join(state, "cdma1x.db"), exitBadInput, "name of the database"},
	} {
		got := cli(t, append([]string{"--state", state, "equipment"}, strings.Fields(step.line)...)...)
		if got.status != step.status || !strings.Contains(got.stdout+got.stderr, step.want) {
			t.Errorf("%s: %+v", step.line, got)
		}
	}
}

func TestSubscribersImportAndExport(t *testing.T) {
	state, file := t.TempDir(), filepath.Join(t.TempDir(), "in.csv")
	if err := os.WriteFile(file, []byte("IMSI;MDN;A-key\n001012025550123;101;0123456789ABCDEF\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	mustCLI(t, "--state", state, "subscriber", "import", file)
	if got := mustCLI(t, "--state", state, "subscriber", "export"); got != "\ufeffimsi,mdn,meid,esn,name\r\n'001012025550123,'101,,,\r\n" {
		t.Errorf("%q", got)
	}
	if got := mustCLI(t, "--state", state, "--json", "subscriber", "list"); !strings.Contains(got, `"has_a_key":true`) {
		t.Error(got)
	}
}
